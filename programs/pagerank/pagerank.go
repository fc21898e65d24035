// Package pagerank ranks vertices by PageRank, as LDBC Graphalytics defines it:
// ranks add up to 1, and a vertex with no out-arc spreads its rank over all.
package pagerank

import (
	"context"
	"fmt"
	"math"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// PageRank holds the settings of a run. Start from [New].
type PageRank struct {
	// Damping is the probability of following an arc.
	Damping float64
	// Iterations is the number of steps to take. If it is 0, the run ends when
	// a step changes the ranks by less than Tolerance in all.
	Iterations int
	Tolerance  float64

	_ struct{}
}

// New returns the usual damping, and a run to convergence.
func New() PageRank { return PageRank{Damping: 0.85, Tolerance: 1e-9} }

// Check reports a setting that is out of range, or impossible in the mode.
func (p PageRank) Check(mode pregel.Mode) error {
	switch {
	case !(p.Damping >= 0 && p.Damping <= 1):
		return fmt.Errorf("the damping is %v, but must be from 0 to 1", p.Damping)
	case p.Iterations < 0:
		return fmt.Errorf("the number of iterations is %d, but cannot be negative", p.Iterations)
	case p.Iterations > 0 && mode == pregel.Barrierless:
		return &pregel.ModeError{Reason: "iterations are counted at barriers"}
	case p.Iterations == 0 && !(p.Tolerance > 0):
		return fmt.Errorf("the tolerance is %v, but must be above 0", p.Tolerance)
	case p.Iterations == 0 && p.Damping == 1:
		return fmt.Errorf("with a damping of %v the ranks need not converge: give a number of iterations", p.Damping)
	}
	return nil
}

// stepLimit is the number of iterations, or else twice as many as the tolerance
// can need, so that one below the precision of floats still ends the run.
func (p PageRank) stepLimit() int {
	if p.Iterations > 0 {
		return p.Iterations
	}
	return 10 + 2*int(max(0, min(1e9, math.Log(min(p.Tolerance, 1))/math.Log(p.Damping))))
}

// finestTolerance is above the rounding of a step, which only a master's limit
// on the steps could otherwise end.
const finestTolerance = 1e-14

// Run returns each vertex's rank as its state.
func (p PageRank) Run(ctx context.Context, g *graph.Graph, o pregel.Options) (r pregel.Result[float64], err error) {
	if err := p.Check(o.Mode); err != nil {
		return r, err
	}
	if o.Mode != pregel.Barrierless {
		r, err = pregel.Run(ctx, g, &program{PageRank: p}, o)
	} else {
		p.Tolerance = max(p.Tolerance, finestTolerance)
		r, err = pregel.Run(ctx, g, &masterless{PageRank: p}, o)
	}
	if err == nil && o.Mode != pregel.Sync { // Only synchronous steps keep the total.
		err = normalize(g, r.States)
	}
	return r, err
}

func normalize(g *graph.Graph, ranks []float64) error {
	totals, err := graph.Gather(g, []float64{sum(ranks)})
	total := sum(totals)
	for v := range ranks {
		ranks[v] /= total
	}
	return err
}

func sum(terms []float64) (total float64) {
	for _, x := range terms {
		total += x
	}
	return total
}
