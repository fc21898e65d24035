package catalog_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
)

func line(n int) *graph.Graph {
	id := rand.New(rand.NewPCG(1, 1)).Perm(n)
	return testgraph.Of(n, n-1, testgraph.Undirected, func(i int) (int, int) { return id[i], id[i+1] })
}

// twoBlocks returns two complete bipartite graphs and one edge between them.
func twoBlocks() *graph.Graph {
	return testgraph.Of(120, 1801, testgraph.Undirected, func(i int) (int, int) {
		if i == 1800 {
			return 0, 60
		}
		return i/900*60 + i%30, i/900*60 + 30 + i%900/30
	})
}

// blocks returns a grid of 64 by 64 cut into sixteen squares.
func blocks() []uint32 {
	labels := make([]uint32, 64*64)
	for v := range labels {
		labels[v] = uint32(v/64/16*4 + v%64/16)
	}
	return labels
}

func TestNoPartitionFallsToChance(t *testing.T) {
	tuned, byVertices := settings{"variant": "tuned"}, partition.ByVertices
	r := rand.New(rand.NewPCG(1, 1))
	weighted := testgraph.WithLoads(testgraph.Grid(20), func(int) int64 { return 1 + r.Int64N(100) })
	for name, c := range map[string]struct {
		algorithm string
		settings
		graph     *graph.Graph
		spec      partition.Spec
		mostCut   float64
		mostMoved float64
	}{
		"two blocks":         {"revolver", tuned, twoBlocks(), partition.Spec{K: 2, Epsilon: 0.05}, 1, 0},
		"a grid in two":      {"revolver", tuned, testgraph.Grid(30), partition.Spec{K: 2, Epsilon: 0.05}, 200, 0},
		"revolver, no slack": {"revolver", tuned, testgraph.Planted(1, 800, 2, 8), partition.Spec{K: 2}, 300, 0},
		"spinner, no slack":  {"spinner", tuned, testgraph.Planted(1, 800, 2, 8), partition.Spec{K: 2}, 300, 0},
		"a loose cap":        {"spinner", tuned, testgraph.Grid(64), partition.Spec{K: 16, Epsilon: 5, Balance: byVertices}, 1300, 0},
		"small heavy parts":  {"multilevel", nil, weighted, partition.Spec{K: 80, Epsilon: 0.05}, 400, 0},
		"exact weights":      {"multilevel", nil, weighted, partition.Spec{K: 4}, 75, 0},
		"a path":             {"multilevel", nil, line(1000), partition.Spec{K: 8, Balance: byVertices}, 7, 0},
		"a long path":        {"multilevel", nil, line(30011), partition.Spec{K: 37, Balance: byVertices}, 36, 0},
		"twice the parts":    {"multilevel", nil, testgraph.Grid(64), partition.Spec{K: 32, Epsilon: 0.05, Balance: byVertices, From: blocks()}, 740, 0.52},
		"half the parts":     {"multilevel", nil, testgraph.Grid(64), partition.Spec{K: 8, Epsilon: 0.05, Balance: byVertices, From: blocks()}, 260, 0.85}, // moving half would cut 320
		"twice, annealed":    {"revolver", nil, testgraph.Grid(64), partition.Spec{K: 32, Epsilon: 0.05, Balance: byVertices, From: blocks()}, 740, 0.52},
		"half, annealed":     {"revolver", nil, testgraph.Grid(64), partition.Spec{K: 8, Epsilon: 0.05, Balance: byVertices, From: blocks()}, 320, 0.52},
	} {
		p := testgraph.Must(partition.NewProblem(c.graph, c.spec))
		for _, mode := range []pregel.Mode{pregel.Sync, pregel.Async} {
			o := partition.Options{Engine: pregel.Options{Mode: mode, Workers: 1, Seed: 2}}
			labels := testgraph.Must(configured(c.algorithm, c.settings).Partition(context.Background(), p, o)).Labels
			moved := 0.0
			for v, earlier := range c.spec.From {
				if labels[v] != earlier {
					moved += 1 / float64(len(labels))
				}
			}
			if m := testgraph.Must(p.Evaluate(labels)); m.EdgeCut > c.mostCut || !m.Balanced || moved > c.mostMoved {
				t.Errorf("%s, %s: a cut of %v and a load of %v, having moved %.2f", name, mode, m.EdgeCut, m.MaxNormalizedLoad, moved)
			}
		}
	}
}

func TestACapThatCannotBeMetSparesTheCut(t *testing.T) {
	// Even loads cannot fill an odd cap.
	g := testgraph.WithLoads(testgraph.Grid(21), func(int) int64 { return 2 })
	p := testgraph.Must(partition.NewProblem(g, partition.Spec{K: 2}))
	each(t, "80", func(t *testing.T, a partition.Partitioner, o pregel.Options) {
		m := testgraph.Must(p.Evaluate(testgraph.Must(a.Partition(context.Background(), p, partition.Options{Engine: o})).Labels))
		if m.Balanced || m.LocalEdges < 0.85 || slices.Max(m.Loads) > 456 {
			t.Errorf("got %+v", m)
		}
	})
}

func TestFromAnotherKCutsNearlyLikeAFreshRun(t *testing.T) {
	for name, g := range map[string]*graph.Graph{"grid": testgraph.Grid(48), "planted": testgraph.Planted(1, 1600, 16, 8), "hubs": testgraph.Skewed(1, 2000, 8000)} {
		for _, a := range []partition.Partitioner{configured("multilevel", nil), configured("revolver", nil)} {
			_, earlier, _ := solve(a, g, partition.Spec{K: 12}, pregel.Options{})
			for _, k := range []int{4, 6, 24, 36} {
				_, _, fresh := solve(a, g, partition.Spec{K: k}, pregel.Options{})
				if _, _, m := solve(a, g, partition.Spec{K: k, From: earlier}, pregel.Options{}); m.EdgeCut > 1.3*fresh.EdgeCut || !m.Balanced {
					t.Errorf("%s, %T, k=%d: a cut of %v, and %v afresh", name, a, k, m.EdgeCut, fresh.EdgeCut)
				}
			}
		}
	}
}
