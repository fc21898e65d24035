// Package sssp finds the shortest paths from one source.
package sssp

import (
	"math"

	"github.com/superstep/superstep/pregel"
)

// Program is the Bellman-Ford algorithm, which its priority makes delta-stepping.
// A vertex's state is its distance, +Inf if no path leads to it.
// An arc without a weight has length 1, and no weight
// may be negative. It runs in every mode.
type Program struct {
	Source uint32 // the index of the vertex to start from

	_ struct{}
}

// Setup is called by the engine.
func (*Program) Setup(s *pregel.Setup[float64]) {
	s.Combiner, s.EdgeOp = pregel.RunningMin[float64](), pregel.AddWeight
	s.Priority = pregel.LeastFirst[float64]()
}

// Compute implements [pregel.Program].
func (p *Program) Compute(v *pregel.Vertex[float64, float64]) {
	distance := v.State()
	if v.Superstep() == 0 {
		if *distance = math.Inf(1); v.Index() == p.Source {
			*distance = 0
			v.SendAll(0)
		}
	}
	for _, offer := range v.Messages() {
		if offer < *distance {
			*distance = offer
			v.SendAll(offer)
		}
	}
	v.VoteToHalt()
}
