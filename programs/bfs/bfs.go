// Package bfs finds how many arcs lie between a source and every vertex.
package bfs

import (
	"math"

	"github.com/superstep/superstep/pregel"
)

// Unreached is the depth of a vertex that no path leads to.
const Unreached = math.MaxUint32

// Program is breadth-first search. A vertex's state is its depth. It runs in
// every mode.
type Program struct {
	Source uint32 // the index of the vertex to start from

	_ struct{}
}

// Setup is called by the engine.
func (*Program) Setup(s *pregel.Setup[uint32]) {
	s.Combiner, s.Priority = pregel.RunningMin[uint32](), pregel.LeastFirst[uint32]()
}

// Compute implements [pregel.Program].
func (p *Program) Compute(v *pregel.Vertex[uint32, uint32]) {
	depth := v.State()
	if v.Superstep() == 0 {
		if *depth = Unreached; v.Index() == p.Source {
			*depth = 0
			v.SendAll(1)
		}
	}
	for _, offer := range v.Messages() {
		if offer < *depth {
			*depth = offer
			v.SendAll(offer + 1)
		}
	}
	v.VoteToHalt()
}
