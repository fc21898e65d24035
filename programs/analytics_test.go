package programs_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregeltest"
	"github.com/superstep/superstep/programs/betweenness"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/kcore"
	"github.com/superstep/superstep/programs/leiden"
	"github.com/superstep/superstep/programs/msf"
	"github.com/superstep/superstep/programs/pagerank"
	"github.com/superstep/superstep/programs/scc"
	"github.com/superstep/superstep/programs/triangles"
)

// checkJob tests a job on random graphs and on ranks, with one check of its results.
func checkJob[R any, J pregel.Job[R]](t *testing.T, o pregeltest.Options[R], newJob func() J) {
	t.Parallel()
	if o.Ranks = []int{3}; testing.Short() {
		o.RandomGraphs, o.Workers = cmp.Or(o.RandomGraphs, 8), []int{3}
	}
	if err := pregeltest.CheckJob(func(*graph.Graph) J { return newJob() }, o); err != nil {
		t.Error(err)
	}
}

var looped = testgraph.Of(40, 200, graph.BuildOptions{KeepLoops: true}, func(i int) (int, int) { return i * i % 37, i * 7 % 40 })

// around returns a vertex's neighbours in either direction, without itself.
func around(g *graph.Graph, v int) []uint32 {
	return slices.DeleteFunc(slices.Clone(g.View(graph.Both).Row(uint32(v))), func(u uint32) bool { return int(u) == v })
}

func TestSCC(t *testing.T) {
	checkJob(t, pregeltest.Options[uint32]{Graphs: []*graph.Graph{looped}, Verify: func(g *graph.Graph, labels []uint32) error {
		for _, component := range topo.TarjanSCC(toGonum(g, false)) {
			label := labels[component[0].ID()]
			if !slices.ContainsFunc(component, func(n gonum.Node) bool { return n.ID() == int64(label) }) ||
				slices.ContainsFunc(component, func(n gonum.Node) bool { return labels[n.ID()] != label }) {
				return fmt.Errorf("the component %v is not named by one of its own", component)
			}
		}
		return nil
	}}, func() scc.Job { return scc.Job{} })
}

func TestKCore(t *testing.T) {
	check(t, allModes, func() kcore.Program { return kcore.Program{} }, func(g *graph.Graph) func(int) int32 {
		cores, gone := make([]int32, g.Len()), make([]bool, g.Len())
		for k, left := int32(0), g.Len(); left > 0; k++ {
			for before := 0; before != left; {
				before = left
				for v := range cores {
					if !gone[v] && len(slices.DeleteFunc(around(g, v), func(u uint32) bool { return gone[u] })) <= int(k) {
						cores[v], gone[v], left = k, true, left-1
					}
				}
			}
		}
		return func(v int) int32 { return cores[v] }
	}, looped)
}

func TestTriangles(t *testing.T) {
	check(t, allModes[:2], func() *triangles.Program { return &triangles.Program{} }, func(g *graph.Graph) func(int) int64 {
		return func(v int) (count int64) {
			own := around(g, v)
			for _, a := range own {
				for _, b := range around(g, int(a)) {
					if a < b && slices.Contains(own, b) {
						count++
					}
				}
			}
			return count
		}
	}, looped)
}

func TestMSFEqualsKruskal(t *testing.T) {
	checkJob(t, pregeltest.Options[pregel.Arc[float64]]{Graphs: []*graph.Graph{looped}, Verify: func(g *graph.Graph, forest []pregel.Arc[float64]) error {
		var edges, want []pregel.Arc[float64]
		out, trees := g.View(graph.Out), g.Indexes()
		for v := range uint32(g.Len()) {
			for i, u := range out.Row(v) {
				edges = append(edges, pregel.Arc[float64]{From: min(u, v), To: max(u, v), Value: out.Weight(out.Offsets[v] + int64(i))})
			}
		}
		byEnds := func(a, b pregel.Arc[float64]) int {
			return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
		}
		slices.SortFunc(edges, func(a, b pregel.Arc[float64]) int { return cmp.Or(cmp.Compare(a.Value, b.Value), byEnds(a, b)) })
		root := func(v uint32) uint32 {
			for trees[v] != v {
				v = trees[v]
			}
			return v
		}
		for _, e := range edges {
			if a, b := root(e.From), root(e.To); a != b {
				trees[max(a, b)], want = min(a, b), append(want, e)
			}
		}
		if slices.SortFunc(want, byEnds); !slices.Equal(forest, want) {
			return fmt.Errorf("got %v, want %v", forest, want)
		}
		return nil
	}}, func() msf.Job { return msf.Job{} })
}

func TestBetweennessEqualsGonums(t *testing.T) {
	checkJob(t, pregeltest.Options[float64]{Graphs: []*graph.Graph{looped}, RandomGraphs: 6, Verify: func(g *graph.Graph, sums []float64) error {
		want := network.Betweenness(toGonum(g, false))
		for v, got := range sums {
			if g.Undirected() {
				got *= 2
			}
			if math.Abs(got-want[int64(v)]) > 1e-9*got {
				return fmt.Errorf("vertex %d has %v, want %v", v, got, want[int64(v)])
			}
		}
		return nil
	}}, func() betweenness.Job { return betweenness.Job{} })
}

// Each of these layers of two doubles the paths, to far more than a float holds.
func TestBetweennessWithCountlessPaths(t *testing.T) {
	t.Parallel()
	const layers = 3000
	g := testgraph.Of(2*layers, 4*(layers-1), testgraph.Undirected, func(i int) (int, int) { return i/4*2 + i%2, i/4*2 + 2 + i/2%2 })
	sums := testgraph.Must(pregel.RunJob(t.Context(), g, betweenness.Job{Samples: 40}, pregel.Options{})).States
	// Half of the paths between the layers on either side pass through each of the middle two.
	if got, want := sums[layers], float64(layers*layers)/2; math.Abs(got/want-1) > 0.02 || math.IsNaN(slices.Max(sums)) {
		t.Errorf("the middle has %v, want about %v", got, want)
	}
}

func TestLeiden(t *testing.T) {
	for _, resolution := range []float64{1, 3} {
		t.Run(fmt.Sprint(resolution), func(t *testing.T) {
			checkJob(t, pregeltest.Options[uint32]{Graphs: []*graph.Graph{looped}, Equal: func(a, b uint32) bool { return true }, Verify: func(g *graph.Graph, labels []uint32) error {
				reached := map[uint32]bool{}
				var visit func(v uint32)
				visit = func(v uint32) {
					reached[v] = true
					for _, u := range around(g, int(v)) {
						if !reached[u] && labels[u] == labels[v] {
							visit(u)
						}
					}
				}
				for v, label := range labels {
					if int(label) == v {
						visit(label)
					} else if !reached[uint32(v)] {
						return fmt.Errorf("vertex %d is not connected to %d, which names its community", v, label)
					}
				}
				return nil
			}}, func() *leiden.Job { return &leiden.Job{Resolution: resolution} })
		})
	}
}

func TestLeidenReportsItsModularityAndRivalsLouvain(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		g, resolution := testgraph.Skewed(seed, 400, 1200), 0.5+float64(seed)/3
		h, both := simple.NewWeightedUndirectedGraph(0, 0), g.View(graph.Both)
		for v := range uint32(g.Len()) {
			h.AddNode(simple.Node(v))
		}
		for v := range uint32(g.Len()) {
			for i, u := range both.Row(v) {
				weight := 1.0
				if g.Weighted() {
					weight = both.Weight(both.Offsets[v] + int64(i))
				}
				h.SetWeightedEdge(h.NewWeightedEdge(simple.Node(v), simple.Node(u), weight))
			}
		}
		job, members := &leiden.Job{Resolution: resolution}, make([][]gonum.Node, g.Len())
		for v, label := range testgraph.Must(pregel.RunJob(t.Context(), g, job, pregel.Options{Mode: pregel.Mode(seed % 2), Workers: 1})).States {
			members[label] = append(members[label], simple.Node(v))
		}
		got, rival := community.Q(h, members, resolution), community.Q(h, community.Modularize(h, resolution, rand.NewPCG(1, 2)).Communities(), resolution)
		if math.Abs(got-job.Modularity()) > 1e-6 || got < 0.99*rival {
			t.Errorf("graph %d: it reports %v and has %v, where Louvain finds %v", seed, job.Modularity(), got, rival)
		}
	}
}

func TestBiasedPageRankEqualsAPlainLoop(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		g := testgraph.Skewed(seed, 200, 500)
		p, out := pagerank.Biased{PageRank: pagerank.New(), Weighted: true, Jumps: make([]float64, g.Len())}, g.View(graph.Out)
		p.Jumps[3], p.Jumps[seed*7+4] = 1, 3
		want := make([]float64, g.Len())
		want[0] = 1
		for range 300 {
			next, jumping := make([]float64, g.Len()), 1.0
			for v, rank := range want {
				total := 0.0
				for i := out.Offsets[v]; i < out.Offsets[v+1]; i++ {
					total += out.Weight(i)
				}
				for i := out.Offsets[v]; i < out.Offsets[v+1]; i++ {
					next[out.Targets[i]] += 0.85 * rank * out.Weight(i) / total
					jumping -= 0.85 * rank * out.Weight(i) / total
				}
			}
			for v := range next {
				next[v] += jumping * p.Jumps[v] / 4
			}
			want = next
		}
		for _, mode := range allModes[:2] {
			r := testgraph.Must(p.Run(t.Context(), g, pregel.Options{Mode: mode}))
			for v, rank := range r.States {
				if math.Abs(rank-want[v]) > 1e-8 || r.Reason != pregel.Converged {
					t.Fatalf("graph %d, %s (%s): vertex %d has %v, want %v", seed, mode, r.Reason, v, rank, want[v])
				}
			}
		}
	}
}
