package partition_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
)

const none = partition.Unassigned

// kite has the arcs 0⇄1, 1→2, 2→3, 3→0 and 3→4, which weigh 0, ¼, ½ and so on.
func kite(o graph.BuildOptions) *graph.Graph {
	arcs := [][2]int{{0, 1}, {1, 0}, {1, 2}, {2, 3}, {3, 0}, {3, 4}}
	return testgraph.Of(5, len(arcs), o, func(i int) (int, int) { return arcs[i][0], arcs[i][1] })
}

func TestMetricsByHand(t *testing.T) {
	labels := []uint32{0, 1, 1, 0, 1}
	for _, c := range []struct {
		o                graph.BuildOptions
		local, cut, load float64
	}{
		{graph.BuildOptions{}, 2. / 6, 3, 1},
		{graph.BuildOptions{Undirected: true}, 2. / 5, 3, 1},
		{graph.BuildOptions{Weighted: true}, 1.5 / 3.75, 2.25, 1},
		{graph.BuildOptions{Weighted: true, Undirected: true}, 1.5 / 3.75, 2.25, 1},
	} {
		p := testgraph.Must(partition.NewProblem(kite(c.o), partition.Spec{K: 2}))
		if m := testgraph.Must(p.Evaluate(labels)); m.LocalEdges != c.local || m.EdgeCut != c.cut || m.MaxNormalizedLoad != c.load || !m.Balanced {
			t.Errorf("%+v: got %+v", c.o, m)
		}
		if s := testgraph.Must(p.Structure(labels)); s.CommunicationVolume != 5 || !slices.Equal(s.Pieces, []int64{1, 2}) {
			t.Errorf("%+v: got %+v", c.o, s)
		}
	}
	p := testgraph.Must(partition.NewProblem(kite(graph.BuildOptions{}), partition.Spec{K: 2, Epsilon: 0.05}))
	if m := testgraph.Must(p.Evaluate([]uint32{0, 0, 0, 1, 1})); m.MaxNormalizedLoad != 4./3 || m.Balanced || !slices.Equal(m.Sizes, []int64{3, 2}) {
		t.Errorf("got %+v", m)
	}
}

func TestCap(t *testing.T) {
	for _, c := range []struct {
		n    int
		spec partition.Spec
		want []int64
	}{
		{40, partition.Spec{K: 2, Epsilon: 0.05}, []int64{21, 21}},
		{200, partition.Spec{K: 2, Epsilon: 0.15}, []int64{115, 115}},
		{7, partition.Spec{K: 2, Epsilon: 0.05}, []int64{4, 4}},
		{100, partition.Spec{K: 2, Epsilon: 0.1, Targets: []float64{0.7, 0.3}}, []int64{77, 33}},
		{100, partition.Spec{K: 2, Targets: []float64{3, 1}}, []int64{75, 25}},
	} {
		c.spec.Balance = partition.ByVertices
		if got := testgraph.Must(partition.NewProblem(testgraph.Of(c.n, 0, testgraph.Undirected, nil), c.spec)).Limits(); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, want %v", c.spec, got, c.want)
		}
	}
}

func TestImpossibleProblemsAreRefused(t *testing.T) {
	for want, spec := range map[string]partition.Spec{
		"at least 1 part":     {},
		"only 5 vertices":     {K: 6},
		"epsilon is NaN":      {K: 2, Epsilon: math.NaN()},
		"no vertex weights":   {K: 2, Balance: partition.ByWeights},
		"3 targets for 2":     {K: 2, Targets: []float64{1, 1, 1}},
		"add up to 1.2":       {K: 2, Targets: []float64{0.6, 0.6}},
		"no part may be":      {K: 2, Targets: []float64{1, 0}},
		"pinned to part 2":    {K: 2, Fixed: []uint32{2, none, none, none, none}},
		"over its cap of 3":   {K: 2, Fixed: []uint32{none, 0, none, 0, none}},
		"leave 1 parts empty": {K: 3, Epsilon: 9, Fixed: []uint32{0, 0, 1, 1, 1}},
	} {
		if _, err := partition.NewProblem(kite(graph.BuildOptions{}), spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	if _, err := partition.NewProblem(testgraph.WithLoads(testgraph.Grid(2), func(int) int64 { return -1 }), partition.Spec{K: 2}); err == nil {
		t.Error("a negative weight was taken")
	}
}

func TestRepairKeepsItsPromise(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		loads := rapid.SliceOfN(rapid.OneOf(rapid.Int64Range(0, 4), rapid.Int64Range(0, 60)), 1, 60).Draw(t, "loads")
		n := len(loads)
		k := rapid.IntRange(1, n).Draw(t, "k")
		g := testgraph.WithLoads(testgraph.Skewed(uint64(k), n, 2*n), func(v int) int64 { return loads[v] })
		p := testgraph.Must(partition.NewProblem(g, partition.Spec{K: k, Epsilon: rapid.SampledFrom([]float64{0, 0.05, 0.5}).Draw(t, "epsilon")}))
		labels := rapid.SliceOfN(rapid.Uint32Range(0, uint32(k-1)), n, n).Draw(t, "labels")
		if err := p.Repair(labels); err != nil {
			t.Fatal(err)
		}
		m, repaired := testgraph.Must(p.Evaluate(labels)), slices.Clone(labels)
		if limit := testgraph.Promised(loads, k, p.Limits()[0]); slices.Max(m.Loads) > limit || slices.Min(m.Sizes) == 0 {
			t.Fatalf("loads %v over %d, or sizes %v", m.Loads, limit, m.Sizes)
		}
		if p.Repair(labels); m.Balanced && !slices.Equal(labels, repaired) {
			t.Fatal("a sound partition was changed")
		}
	})
}

func TestStartPutsNewVerticesWithTheirNeighbours(t *testing.T) {
	line := testgraph.Of(8, 7, testgraph.Undirected, func(i int) (int, int) { return i, i + 1 })
	p := testgraph.Must(partition.NewProblem(line, partition.Spec{K: 2, From: []uint32{none, none, 7, 1, 0, none, 5, none}}))
	if got, want := testgraph.Must(p.Start()), []uint32{1, 1, 1, 1, 0, 0, 0, 0}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func Example() {
	ring := testgraph.Of(6, 6, testgraph.Undirected, func(i int) (int, int) { return i, (i + 1) % 6 })
	problem, _ := partition.NewProblem(ring, partition.Spec{K: 2, Epsilon: partition.DefaultEpsilon})
	for _, algorithm := range []partition.Partitioner{partition.Hash{}, partition.Range{}} {
		result, _ := algorithm.Partition(context.Background(), problem, partition.Options{})
		metrics, _ := problem.Evaluate(result.Labels)
		fmt.Println(result.Labels, metrics.EdgeCut)
	}
	// Output:
	// [0 1 0 1 0 1] 6
	// [0 0 0 1 1 1] 2
}
