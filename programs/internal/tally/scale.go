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

// Total returns the weight of all edges as a tally with the given scale counts
// them, from both their ends, and the number of those ends. It is the same for
// any spread over ranks, all of which must call it.
func Total(g *graph.Graph, scale float64) (weight, ends float64, err error) {
	type sums struct{ high, low, ends int64 } // The weight is split so that it cannot overflow.
	both, t := g.View(graph.Both), Tally{Scale: scale}
	own := sums{ends: int64(len(both.Targets))}
	switch {
	case both.Weights != nil:
		for _, w := range both.Weights {
			own.high, own.low = own.high+t.Scaled(w)>>16, own.low+t.Scaled(w)&0xffff
		}
	case both.Multiplicities != nil:
		for _, w := range both.Multiplicities {
			own.low += int64(w)
		}
	default:
		own.low = own.ends
	}
	ranks, err := graph.Gather(g, []sums{own})
	var all sums
	for _, s := range ranks {
		all = sums{all.high + s.high, all.low + s.low, all.ends + s.ends}
	}
	return float64(all.high)*(1<<16) + float64(all.low), float64(all.ends), err
}
