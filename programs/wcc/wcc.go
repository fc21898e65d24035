// Package wcc finds the weakly connected components of a graph.
package wcc

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program floods each component with the least index in it, which ends up as
// the state of all its vertices. It runs in every mode.
type Program struct{}

// Setup is called by the engine.
func (*Program) Setup(s *pregel.Setup[uint32]) {
	s.Send, s.Combiner = graph.Both, pregel.RunningMin[uint32]()
}

// Compute implements [pregel.Program].
func (*Program) Compute(v *pregel.Vertex[uint32, uint32]) {
	least := v.State()
	if v.Superstep() == 0 {
		*least = v.Index()
		v.SendAll(*least)
	}
	for _, offer := range v.Messages() {
		if offer < *least {
			*least = offer
			v.SendAll(offer)
		}
	}
	v.VoteToHalt()
}
