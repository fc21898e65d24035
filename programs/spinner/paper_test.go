package spinner

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
)

// Vertex 0 has one neighbour in its own part 0, and two in part 1. Only it is
// free to move, and the cap leaves it room.
func TestScoreByHand(t *testing.T) {
	for name, c := range map[string]struct {
		arcs  [][2]int
		extra int // vertices without edges in part 1
		want  uint32
	}{
		// C = 8: ⅓ − 2/8 against ⅔ − 2/8.
		"the majority wins (eq. 3)": {[][2]int{{0, 1}, {0, 2}, {3, 0}}, 0, 1},
		// ½ − 2/8 either way.
		"a mutual edge counts twice (eq. 4), and a tie stays": {[][2]int{{0, 1}, {1, 0}, {0, 2}, {3, 0}}, 0, 0},
		// C = 28: ⅓ − 2/28 against ⅔ − 12/28.
		"load outweighs it (eq. 5)": {[][2]int{{0, 1}, {0, 2}, {3, 0}}, 10, 0},
	} {
		from := append([]uint32{0, 0}, slices.Repeat([]uint32{1}, 2+c.extra)...)
		g := testgraph.Of(len(from), len(c.arcs), graph.BuildOptions{}, func(i int) (int, int) { return c.arcs[i][0], c.arcs[i][1] })
		spec := partition.Spec{K: 2, Epsilon: 3, Balance: partition.ByVertices, From: from, Fixed: append([]uint32{partition.Unassigned}, from[1:]...)}
		s := New(partition.Paper)
		s.MaxSteps = 1
		if r := testgraph.Must(s.Partition(context.Background(), testgraph.Must(partition.NewProblem(g, spec)), partition.Options{})); r.Labels[0] != c.want {
			t.Errorf("%s: it went to part %d", name, r.Labels[0])
		}
	}
}

func TestMigrationProbability(t *testing.T) {
	got := []float64{flat.MigrationProbability(10, 6, 16), flat.MigrationProbability(10, 6, 3), flat.MigrationProbability(10, 10, 0), flat.MigrationProbability(10, 9, 0)}
	if want := []float64{0.25, 1, 0, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNoiseFades(t *testing.T) {
	if noiseAt(0.5, 0) != 0.5 || math.Abs(noiseAt(0.5, 0.45)-0.25) > 1e-12 || noiseAt(0.5, 0.91) > 0 {
		t.Error("the noise is not 0.5·(1 − t/0.9)")
	}
}

func TestPaperVertexMovesOnlyAfterANeighbour(t *testing.T) {
	g := testgraph.Skewed(0, 500, 900)
	var older, old []uint32
	moves := 0
	testgraph.Must(New(partition.Paper).Partition(context.Background(), testgraph.Must(partition.NewProblem(g, partition.Spec{K: 4, Epsilon: 0.05})), partition.Options{
		Observer: func(step int, labels func() []uint32) {
			now := labels()
			for v := range older {
				if now[v] != old[v] {
					if moves++; !slices.ContainsFunc(g.View(graph.Both).Row(uint32(v)), func(u uint32) bool { return old[u] != older[u] }) {
						t.Errorf("vertex %d moved in step %d", v, step)
					}
				}
			}
			older, old = old, now
		}}))
	if moves == 0 {
		t.Error("nothing moved")
	}
}

// This graph has no communities to settle in, so some vertex always wants to move.
func TestTunedRunOutlastsItsNoise(t *testing.T) {
	p := testgraph.Must(partition.NewProblem(testgraph.Skewed(0, 3000, 20000), partition.Spec{K: 4, Epsilon: 0.05}))
	if r := testgraph.Must(New(partition.Tuned).Partition(context.Background(), p, partition.Options{})); r.Reason != pregel.Converged || r.Steps < 261 {
		t.Errorf("it ended after %d steps (%s)", r.Steps, r.Reason)
	}
}
