// Package kcore finds each vertex's core number: the largest k for which it is in
// a subgraph where all have at least k neighbours. Directions and self-loops do not count.
package kcore

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program peels the graph: phase k removes the vertices that have at most k
// neighbours left, until there are none. A vertex's state counts those neighbours,
// as a negative number, and then becomes its core number. It runs in every mode.
type Program struct{}

// Setup is called by the engine.
func (Program) Setup(s *pregel.Setup[int32]) {
	s.Send, s.Combiner = graph.Both, pregel.CombineSum[int32]()
}

// Compute implements [pregel.Program].
func (Program) Compute(v *pregel.Vertex[int32, int32]) {
	state := v.State()
	if v.Superstep() == 0 {
		*state = -int32(v.NumEdges())
		if v.HasEdge(v.Index()) {
			*state++
		}
	}
	if v.VoteToHalt(); *state >= 0 {
		return
	}
	left := -*state
	for _, removed := range v.Messages() {
		left -= removed
	}
	if int(left) > v.Phase() {
		*state = -left
		v.SleepUntil(int(left))
	} else {
		*state = int32(v.Phase())
		v.SendAll(1)
	}
}
