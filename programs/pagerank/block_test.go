package pagerank

import (
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/testgraph"
)

// textbook hides ComputeBlock.
type textbook struct{ p *program }

func (t textbook) Setup(s *pregel.Setup[float64])             { t.p.Setup(s) }
func (t textbook) Compute(v *pregel.Vertex[float64, float64]) { t.p.Compute(v) }

// The larger graph is past the size up to which sums are unrolled.
func TestBlocksEqualSingleVertices(t *testing.T) {
	for _, n := range []int{1, 130, 70_000} {
		g, settings := testgraph.Skewed(1, max(2, n), 5*n), PageRank{Damping: 0.85, Tolerance: 1e-4}
		want := testgraph.Must(pregel.Run(t.Context(), g, textbook{&program{PageRank: settings}}, pregel.Options{}))
		got := testgraph.Must(settings.Run(t.Context(), g, pregel.Options{Workers: 3}))
		if !slices.Equal(got.States, want.States) || got.Stats != want.Stats {
			t.Errorf("%d vertices: the ranks differ", n)
		}
		if async := testgraph.Must(settings.Run(t.Context(), g, pregel.Options{Mode: pregel.Async, Workers: 1})); async.Supersteps > want.Supersteps {
			t.Errorf("%d vertices: async takes %d supersteps, and sync %d", n, async.Supersteps, want.Supersteps)
		}
	}
}
