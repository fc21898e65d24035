package tally

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// Scale returns the power of two that brings the graph's heaviest arc near
// 2^28: fine enough to lose nothing that matters, and small enough that no
// vertex's total overflows. Every rank of a cluster must call it.
func Scale(g *graph.Graph) (float64, error) {
	if !g.Weighted() {
		return 1, nil
	}
	heaviest := 0.0
	for _, w := range g.View(graph.Out).Weights {
		if w > heaviest {
			heaviest = w
		}
	}
	all, err := graph.Gather(g, []float64{heaviest})
	if err != nil {
		return 0, err
	}
	_, exponent := math.Frexp(slices.Max(all))
	return math.Ldexp(1, min(28-exponent, 1000)), nil
}
