package catalog_test

import (
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
)

func TestSeveralLoadsAreAllBalanced(t *testing.T) {
	const n, k = 1200, 6
	g, train := testgraph.Planted(1, n, k, 8), make([]int64, n)
	for v := range train {
		train[v] = int64(max(0, 1-v%k) * (v / k % 2)) // Half of one community, which must be split up.
	}
	for _, name := range []string{"revolver", "spinner", "multilevel"} {
		for _, mode := range []pregel.Mode{pregel.Sync, pregel.Async} {
			o := pregel.Options{Seed: 1, Mode: mode, Workers: 1}
			_, _, m := solve(configured(name, nil), g, partition.Spec{K: k, Balance: "vertices", Weights: []partition.Weight{{Name: "train", Values: train}}}, o)
			if !m.Balanced || len(m.AllLoads) != 2 || slices.Max(m.AllLoads[1].Parts) > 17 || m.LocalEdges < 0.7 {
				t.Errorf("%s in %s: got %+v", name, mode, m)
			}
			if _, _, m := solve(configured(name, nil), testgraph.Skewed(1, n, 6000), partition.Spec{K: k, Balance: "edges,vertices"}, o); !m.Balanced {
				t.Errorf("%s in %s, with hubs: got %+v", name, mode, m)
			}
		}
	}
}

func TestNoPartIsUnderItsLeastShare(t *testing.T) {
	each(t, "20", func(t *testing.T, a partition.Partitioner, o pregel.Options) {
		spec := partition.Spec{K: 2, Targets: []float64{0.96, 0.04}, MinShare: 0.9, Balance: "vertices"}
		if _, _, m := solve(a, testgraph.Skewed(1, 1000, 4000), spec, o); !m.Balanced || m.Sizes[1] < 36 {
			t.Errorf("got %+v, want 36 of the small part's 40", m)
		}
	})
}

func TestConnectedPartsAreOnePieceEach(t *testing.T) {
	ring := testgraph.Of(600, 600, testgraph.Undirected, func(i int) (int, int) { return i, (i + 1) % 600 })
	for _, name := range []string{"revolver", "multilevel"} {
		for i, g := range []*graph.Graph{testgraph.Grid(30), ring, testgraph.Planted(1, 600, 4, 6)} {
			p, labels, m := solve(configured(name, nil), g, partition.Spec{K: 7, Balance: "vertices", Connected: true}, pregel.Options{Seed: 1})
			if pieces := testgraph.Must(p.Structure(labels)).Pieces; !m.Balanced || slices.Max(pieces) > 1 {
				t.Errorf("%s on graph %d: pieces %v, %+v", name, i, pieces, m)
			}
		}
		// No star can be split so, and the balance comes first.
		if _, _, m := solve(configured(name, nil), testgraph.Awkward()["star"], partition.Spec{K: 3, Balance: "vertices", Connected: true}, pregel.Options{}); !m.Balanced {
			t.Errorf("%s on a star: %+v", name, m)
		}
	}
}
