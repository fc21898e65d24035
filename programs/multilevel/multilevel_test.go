package multilevel

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/multilevel/internal/cluster"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
	"github.com/superstep/superstep/programs/partition"
)

func problem(g *graph.Graph, k int) *partition.Problem {
	return testgraph.Must(partition.NewProblem(g, partition.Spec{K: k, Epsilon: 0.05, Balance: partition.ByVertices}))
}

// The best cut of this grid in four is two straight lines, 120 edges.
func TestGridIsCutNearlyAtItsBest(t *testing.T) {
	defer func(large int64) { largeEntries = large }(largeEntries)
	p := problem(testgraph.Grid(60), 4)
	for _, largeEntries = range []int64{largeEntries, 2000, 0} {
		for preset, most := range map[Preset]float64{Fast: 190, Default: 160, Strong: 132} {
			r := testgraph.Must(Multilevel{Preset: preset}.Partition(context.Background(), p, partition.Options{}))
			if m := testgraph.Must(p.Evaluate(r.Labels)); m.EdgeCut > most || !m.Balanced {
				t.Errorf("%s, sparing memory from %d entries: got %+v", preset, largeEntries, m)
			}
		}
	}
}

func TestStarShrinks(t *testing.T) {
	g := testgraph.Awkward()["star"]
	h := testgraph.Must(newHierarchy(problem(g, 2), 1))
	m := testgraph.Must(cluster.Task{Level: h.levels[0], MaxLoad: 10, Shrink: 2.5, Rounds: 1, Tallies: h.tallies}.Run(g, pregel.Options{}))
	if heaviest := slices.Max(testgraph.Must(h.levels[0].Contract(m, 3, false)).Loads); m.Coarse > 150 || heaviest > 10 {
		t.Errorf("300 vertices became %d, with loads up to %d", m.Coarse, heaviest)
	}
}

func TestContractionEqualsAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SampledFrom([]int{1, 10, 60, 60, 60, 1500}).Draw(t, "n")
		g := testgraph.Skewed(rapid.Uint64Range(0, 1).Draw(t, "kind"), n, n*min(n, 14))
		h := testgraph.Must(newHierarchy(problem(g, 1), 3))
		m := level.Map{To: make([]uint32, n), Coarse: rapid.IntRange(1, n).Draw(t, "coarse")}
		for v := range m.To {
			m.To[v] = uint32((n - v) % m.Coarse)
		}
		want, both := map[[2]uint32]float64{}, g.View(graph.Both)
		for v, from := range m.To {
			for i := both.Offsets[v]; i < both.Offsets[v+1]; i++ {
				if to := m.To[both.Targets[i]]; to != from {
					want[[2]uint32{from, to}] += both.Weight(i)
				}
			}
		}
		c := testgraph.Must(h.levels[0].Contract(m, 3, false))
		if len(c.Targets) != len(want) || c.TotalLoad() != int64(n) {
			t.Fatalf("%d edges and a load of %d, want %d and %d", len(c.Targets), c.TotalLoad(), len(want), n)
		}
		for from := range uint32(c.Len()) {
			for i := c.Offsets[from]; i < c.Offsets[from+1]; i++ {
				if c.Weights[i] != want[[2]uint32{from, c.Targets[i]}] {
					t.Fatalf("the edge from %d to %d weighs %v", from, c.Targets[i], c.Weights[i])
				}
			}
		}
	})
}

// The refiner keeps its score up to date from moves alone, and goes back to its best state.
func TestRefinerReturnsTheStateThatItScored(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := testgraph.Skewed(1+6*rapid.Uint64Range(0, 99).Draw(t, "graph"), 300, 900)
		p := problem(g, rapid.IntRange(2, 9).Draw(t, "k"))
		labels := testgraph.Must(partition.Hash{}.Partition(context.Background(), p, partition.Options{})).Labels
		before := testgraph.Must(p.Evaluate(labels))
		task := jet.Task{Level: testgraph.Must(newHierarchy(p, 1)).levels[0], Bounds: budget.Single(p.Shares(), p.Limits()), Temperatures: []float64{0.75}, Patience: 3, MaxIterations: 12}
		score := testgraph.Must(task.Run(context.Background(), g, labels, pregel.Options{Mode: pregel.Mode(rapid.IntRange(0, 1).Draw(t, "mode"))}))
		if m := testgraph.Must(p.Evaluate(labels)); float64(score.Cut) != 2*m.EdgeCut || m.EdgeCut >= before.EdgeCut || slices.Max(m.Loads) > p.Limits()[0] {
			t.Fatalf("scored %+v, but is %+v, from a cut of %v", score, m, before.EdgeCut)
		}
	})
}
