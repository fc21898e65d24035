package programs_test

import (
	"math/rand/v2"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/betweenness"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/kcore"
	"github.com/superstep/superstep/programs/leiden"
	"github.com/superstep/superstep/programs/msf"
	"github.com/superstep/superstep/programs/scc"
	"github.com/superstep/superstep/programs/sssp"
	"github.com/superstep/superstep/programs/wcc"
)

// Each shape gives the edge that ends at position i, or none.
var shapes = map[string]func(i, n int) (from int, ok bool){
	"chain":        func(i, _ int) (int, bool) { return i - 1, i > 0 },
	"star":         func(i, _ int) (int, bool) { return 0, i > 0 },
	"triples":      func(i, _ int) (int, bool) { return i - 1, i%3 > 0 },
	"short chains": func(i, _ int) (int, bool) { return i - 1, i%200 > 0 },
	// The pairs widen the buckets, and then the chain must narrow them.
	"pairs, then a chain": func(i, n int) (int, bool) { return i - 1, i%2 > 0 || i > n/2 },
}

// Work is counted, and not timed, so that the test is steady.
func TestWorkGrowsWithTheGraph(t *testing.T) {
	t.Parallel()
	const n = 40_000
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(n)
	for name, shape := range shapes {
		for order, id := range []func(int) int{func(i int) int { return i }, func(i int) int { return n - 1 - i }, func(i int) int { return shuffled[i] }} {
			var edges []graph.Edge
			for i := range n {
				if from, ok := shape(i, n); ok {
					edges = append(edges, graph.Edge{From: uint32(id(from)), To: uint32(id(i)), Weight: float64(1 + i%7)})
				}
			}
			g, source := testgraph.Must(graph.FromEdges(n, edges, graph.BuildOptions{Undirected: true, Weighted: true})), uint32(id(n-1))
			for _, mode := range allModes {
				var work [2]pregel.Work
				r := testgraph.Must(pregel.Run(t.Context(), g, &wcc.Program{}, pregel.Options{Mode: mode, Work: &work[0]}))
				testgraph.Must(pregel.Run(t.Context(), g, &sssp.Program{Source: source}, pregel.Options{Mode: mode, Work: &work[1]}))
				if most := max(work[0].Computations, work[1].Computations); most > 30*n || name == "triples" && r.Supersteps > n/10 {
					t.Errorf("%s in order %d, %s: %d computations a vertex, and %d supersteps", name, order, mode, most/n, r.Supersteps)
				}
			}
		}
	}
}

func TestJobsGrowWithTheGraph(t *testing.T) {
	t.Parallel()
	const n = 10_000
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(n)
	for name, shape := range shapes {
		for order, id := range []func(int) int{func(i int) int { return i }, func(i int) int { return n - 1 - i }, func(i int) int { return shuffled[i] }} {
			var edges []graph.Edge
			for i := range n {
				if from, ok := shape(i, n); ok {
					edges = append(edges, graph.Edge{From: uint32(id(from)), To: uint32(id(i)), Weight: float64(i)})
					if i%2 == 1 { // A chain of small cycles cannot be trimmed.
						edges = append(edges, graph.Edge{From: uint32(id(i)), To: uint32(id(from)), Weight: float64(i)})
					}
				}
			}
			g := testgraph.Must(graph.FromEdges(n, edges, graph.BuildOptions{Weighted: true}))
			work := map[string]*pregel.Work{"scc": {}, "msf": {}, "leiden": {}, "kcore": {}, "betweenness": {}}
			o := func(program string) pregel.Options { return pregel.Options{Work: work[program]} }
			testgraph.Must(pregel.RunJob(t.Context(), g, scc.Job{}, o("scc")))
			testgraph.Must(pregel.RunJob(t.Context(), g, msf.Job{}, o("msf")))
			testgraph.Must(pregel.RunJob(t.Context(), g, &leiden.Job{}, o("leiden")))
			testgraph.Must(pregel.Run(t.Context(), g, kcore.Program{}, o("kcore")))
			testgraph.Must(pregel.RunJob(t.Context(), g, betweenness.Job{Samples: 2}, o("betweenness")))
			for program, w := range work {
				if w.Computations > 400*n {
					t.Errorf("%s on %s in order %d: %d computations a vertex", program, name, order, w.Computations/n)
				}
			}
		}
	}
}
