// Package wcc finds the weakly connected components of a graph.
package wcc

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program floods each component with the least index in it, which ends up as
// the state of all its vertices. A vertex offers its index to itself first, so
// that it waits its turn, and most are flooded before they send anything. It runs
// in every mode.
type Program struct{}

// Setup is called by the engine.
func (*Program) Setup(s *pregel.Setup[uint32]) {
	s.Send, s.Combiner = graph.Both, pregel.RunningMin[uint32]()
	s.Priority = pregel.LeastFirst[uint32]()
}

// Compute implements [pregel.Program].
func (*Program) Compute(v *pregel.Vertex[uint32, uint32]) {
	least := v.State()
	if v.Superstep() == 0 {
		*least = v.Index()
		v.Send(v.Index(), v.Index())
	}
	for _, offer := range v.Messages() {
		if offer <= *least {
			*least = offer
			v.SendAll(offer)
		}
	}
	v.VoteToHalt()
}
