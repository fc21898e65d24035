package programs_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	gonum "gonum.org/v1/gonum/graph"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregeltest"
	"github.com/superstep/superstep/programs/bfs"
	"github.com/superstep/superstep/programs/cdlp"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/lcc"
	"github.com/superstep/superstep/programs/pagerank"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
	"github.com/superstep/superstep/programs/spinner"
	"github.com/superstep/superstep/programs/sssp"
	"github.com/superstep/superstep/programs/wcc"
)

var allModes = []pregel.Mode{pregel.Sync, pregel.Async, pregel.Barrierless}

func toGonum(g *graph.Graph, weighted bool) *simple.WeightedDirectedGraph {
	h, out := simple.NewWeightedDirectedGraph(0, math.Inf(1)), g.View(graph.Out)
	for v := range g.Len() {
		h.AddNode(simple.Node(v))
	}
	for v := range g.Len() {
		for i := out.Offsets[v]; i < out.Offsets[v+1]; i++ {
			w := 1.0
			if weighted {
				w = out.Weight(i)
			}
			if int(out.Targets[i]) != v {
				h.SetWeightedEdge(h.NewWeightedEdge(simple.Node(v), simple.Node(out.Targets[i]), w))
			}
		}
	}
	return h
}

// check tests a program in the given modes against a reference for each vertex.
func check[S comparable, M any, P pregel.Program[S, M]](t *testing.T, modes []pregel.Mode, newProgram func() P, reference func(*graph.Graph) func(v int) S, extra ...*graph.Graph) {
	t.Parallel()
	wanted := map[*graph.Graph][]S{}
	err := pregeltest.Check(newProgram, pregeltest.Options[S]{Graphs: extra, Modes: modes, Verify: func(g *graph.Graph, states []S) error {
		if wanted[g] == nil {
			want := reference(g)
			for v := range states {
				wanted[g] = append(wanted[g], want(v))
			}
		}
		for v, got := range states {
			if got != wanted[g][v] {
				return fmt.Errorf("vertex %d is %v, want %v", v, got, wanted[g][v])
			}
		}
		return nil
	}})
	if err != nil {
		t.Error(err)
	}
}

func TestBFS(t *testing.T) {
	check(t, allModes, func() *bfs.Program { return &bfs.Program{} }, func(g *graph.Graph) func(int) uint32 {
		paths := path.DijkstraFrom(simple.Node(0), toGonum(g, false))
		return func(v int) uint32 { return uint32(min(paths.WeightTo(int64(v)), bfs.Unreached)) }
	})
}

func TestSSSP(t *testing.T) {
	check(t, allModes, func() *sssp.Program { return &sssp.Program{} }, func(g *graph.Graph) func(int) float64 {
		paths := path.DijkstraFrom(simple.Node(0), toGonum(g, true))
		return func(v int) float64 { return paths.WeightTo(int64(v)) }
	})
}

func TestWCC(t *testing.T) {
	check(t, allModes, func() *wcc.Program { return &wcc.Program{} }, func(g *graph.Graph) func(int) uint32 {
		least := make([]uint32, g.Len())
		for _, component := range topo.ConnectedComponents(gonum.Undirect{G: toGonum(g, false)}) {
			first := slices.MinFunc(component, func(a, b gonum.Node) int { return int(a.ID() - b.ID()) })
			for _, node := range component {
				least[node.ID()] = uint32(first.ID())
			}
		}
		return func(v int) uint32 { return least[v] }
	})
}

func TestLCC(t *testing.T) {
	check(t, allModes[:2], func() *lcc.Program { return &lcc.Program{} }, func(g *graph.Graph) func(int) float64 {
		return func(v int) (arcs float64) {
			around := g.View(graph.Both).Row(uint32(v))
			for _, a := range around {
				for _, b := range g.View(graph.Out).Row(a) {
					if slices.Contains(around, b) {
						arcs++
					}
				}
			}
			return arcs / float64(max(1, len(around)*(len(around)-1)))
		}
	})
}

func TestCDLP(t *testing.T) {
	check(t, allModes[:1], func() *cdlp.Program { return &cdlp.Program{Iterations: 4} }, func(g *graph.Graph) func(int) uint32 {
		labels := make([]uint32, g.Len())
		for v := range labels {
			labels[v] = uint32(v)
		}
		for range 4 {
			old := slices.Clone(labels)
			for v := range uint32(g.Len()) {
				counts := make([]int, g.Len())
				for _, u := range slices.Concat(g.View(graph.In).Row(v), g.View(graph.Out).Row(v)) {
					counts[old[u]]++
				}
				if most := slices.Max(counts); most > 0 {
					labels[v] = uint32(slices.Index(counts, most))
				}
			}
		}
		return func(v int) uint32 { return labels[v] }
	})
}

func TestPageRankConvergesToGonumsInEveryMode(t *testing.T) {
	for seed := range uint64(4) {
		g := testgraph.Skewed(seed, 300, 1000)
		want := network.PageRank(toGonum(g, false), 0.85, 1e-13)
		for _, mode := range allModes {
			r := testgraph.Must(pagerank.New().Run(context.Background(), g, pregel.Options{Mode: mode, Workers: 3}))
			for v, rank := range r.States {
				if math.Abs(rank/want[int64(v)]-1) > 1e-6 || r.Reason == pregel.StepLimit {
					t.Fatalf("graph %d, %s (%s): vertex %d has %v, want %v", seed, mode, r.Reason, v, rank, want[int64(v)])
				}
			}
		}
	}
}

// An iterator that fails to inline allocates for each vertex, and is several times slower.
func TestStepsDoNotAllocateForEachVertex(t *testing.T) {
	g := testgraph.Skewed(0, 5000, 30000)
	p := testgraph.Must(partition.NewProblem(g, partition.Spec{K: 8, Epsilon: 0.05}))
	ctx := context.Background()
	for name, run := range map[string]func(o pregel.Options){
		"pagerank": func(o pregel.Options) { pagerank.PageRank{Damping: 0.85, Iterations: 10}.Run(ctx, g, o) },
		"cdlp":     func(o pregel.Options) { pregel.Run(ctx, g, &cdlp.Program{Iterations: 10}, o) },
		"wcc":      func(o pregel.Options) { pregel.Run(ctx, g, &wcc.Program{}, o) },
		"revolver": func(o pregel.Options) { revolver.New(partition.Tuned).Partition(ctx, p, partition.Options{Engine: o}) },
		"annealed": func(o pregel.Options) {
			revolver.New(partition.Annealed).Partition(ctx, p, partition.Options{Engine: o})
		},
		"spinner": func(o pregel.Options) { spinner.New(partition.Paper).Partition(ctx, p, partition.Options{Engine: o}) },
	} {
		for _, mode := range allModes[:2] {
			if n := testing.AllocsPerRun(1, func() { run(pregel.Options{Mode: mode, MaxSupersteps: 12}) }); n > 1000 {
				t.Errorf("%s, %s: %v allocations for 5000 vertices", name, mode, n)
			}
		}
	}
}

// A function of the engine's inner packages inlines into a program only if package
// pregel has inlined it too, and as a call it would slow every edge.
func TestEngineInlinesIntoPrograms(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles a program")
	}
	t.Parallel()
	assembly, err := exec.Command("go", "build", "-pgo=off", "-gcflags=-S", "./pagerank", "./wcc").CombinedOutput()
	if err != nil || !bytes.Contains(assembly, []byte("relax")) {
		t.Fatalf("%v: %.500s", err, assembly)
	}
	small := regexp.MustCompile(`CALL\t\S*(block\.One|Buckets\)\.Visit|Frontier\)\.Owned|board\.LoadNarrow|\)\.Broadcast|View\)\.Row|pregel\.NeighborSums)\b.*`)
	for _, call := range small.FindAll(assembly, 5) {
		t.Errorf("not inlined: %s", call)
	}
}
