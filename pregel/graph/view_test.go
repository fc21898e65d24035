package graph_test

import (
	"maps"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
)

func TestViewsAndCountsAgainstMaps(t *testing.T) {
	for seed := range uint64(200) {
		n, edges, o := randomCase(seed)
		out, in, both := newModel(edges, o), model{}, model{}
		var arcs, pairs int64
		for arc, w := range out {
			back := [2]uint32{arc[1], arc[0]}
			in[back] = w
			both[arc] += w
			both[back] += w
			if _, mutual := out[back]; arc[0] < arc[1] || arc[0] > arc[1] && !mutual {
				pairs++
			}
			if arc[0] != arc[1] {
				arcs++
			}
		}
		if o.Undirected {
			both = out
		}
		// The counts take another path once the Both view exists.
		early, late := build(t, n, edges, o), build(t, n, edges, o)
		for _, d := range []graph.Direction{graph.Both, graph.In, graph.Out} {
			if !maps.Equal(modelOf(t, late.View(d)), []model{graph.Out: out, graph.In: in, graph.Both: both}[d]) {
				t.Fatalf("seed %d: view %d is wrong", seed, d)
			}
		}
		for _, g := range []*graph.Graph{early, late} {
			if g.NumArcs() != arcs || g.NumEdges() != pairs {
				t.Fatalf("seed %d: %d arcs and %d edges, want %d and %d", seed, g.NumArcs(), g.NumEdges(), arcs, pairs)
			}
		}
	}
}

func TestCheckRefuses(t *testing.T) {
	for name, view := range map[string]graph.View{
		"no offsets":      {},
		"short offsets":   {Offsets: []int64{0, 1}, Targets: []uint32{0, 0}},
		"falling offsets": {Offsets: []int64{0, 2, 1}, Targets: []uint32{0}},
		"repeat":          {Offsets: []int64{0, 2, 2}, Targets: []uint32{1, 1}},
		"unknown vertex":  {Offsets: []int64{0, 1}, Targets: []uint32{1}},
		"few weights":     {Offsets: []int64{0, 1}, Targets: []uint32{0}, Weights: []float64{}},
	} {
		if view.Check() == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestFingerprintSeesEveryChange(t *testing.T) {
	seen := map[uint64]string{}
	view := func(weights ...float64) graph.View {
		return graph.View{Offsets: []int64{0, 1, 2}, Targets: []uint32{1, 0}, Weights: weights}
	}
	for name, c := range map[string]struct {
		graph.View
		graph.Attributes
	}{
		"plain":          {View: view()},
		"weights":        {View: view(1, 1)},
		"other weights":  {View: view(1, 2)},
		"other arcs":     {View: graph.View{Offsets: []int64{0, 2, 2}, Targets: []uint32{0, 1}}},
		"undirected":     {view(), graph.Attributes{Undirected: true}},
		"ids":            {view(), graph.Attributes{IDs: graph.Sequence(1, 2)}},
		"vertex weights": {view(), graph.Attributes{VertexWeights: []int64{1, 1}}},
	} {
		g, err := graph.FromView(c.View, c.Attributes)
		if err != nil {
			t.Fatal(err)
		}
		if other, ok := seen[g.Fingerprint()]; ok {
			t.Errorf("%s and %s have one fingerprint", name, other)
		}
		seen[g.Fingerprint()] = name
	}
}
