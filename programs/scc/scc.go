// Package scc finds the strongly connected components of a graph.
package scc

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
)

// Job gives each vertex the index of one vertex of its component, in any mode.
type Job struct{}

type state struct {
	least   [2]uint64 // key that reaches it each way; a key is a random number and its owner's name
	passed  [2]int32  // trimmed neighbours at the start of each row
	trimmed bool
}

// Run implements [pregel.Job].
func (Job) Run(d *pregel.Driver, g *graph.Graph) []uint32 { return solve(d, g, g.Indexes()) }

// solve settles the vertices whose least key is the same both ways, and the rest by class.
func solve(d *pregel.Driver, g *graph.Graph, names []uint32) []uint32 {
	if g.NumVertices() == 0 {
		return names
	}
	states := pregel.Stage(d, g, trim{graph.Out, names}, nil).States
	pregel.Stage(d, g, trim{graph.In, names}, states)
	pregel.Stage(d, g, flood{graph.Out}, states)
	pregel.Stage(d, g, flood{graph.In}, states)
	edit := reshape.Edit{Groups: g.Indexes(), Classes: make([]uint64, g.Len())}
	for slot, s := range states {
		if edit.Classes[slot] = s.least[0]<<32 | s.least[1]<<32>>32; s.least[0] == s.least[1] {
			names[slot], edit.Groups[slot] = uint32(s.least[0]), reshape.Dropped
		}
	}
	rest := pregel.Must(edit.Apply(g))
	others := solve(d, rest.Graph, pregel.Must(reshape.Forward(rest, names, nil)))
	return pregel.Must(reshape.Back(rest, others, names))
}

// trim finds the vertices whose neighbours one way are all trimmed, and draws the keys.
type trim struct {
	way   graph.Direction
	names []uint32
}

func (t trim) Setup(s *pregel.Setup[bool]) { s.Read, s.WakeReaders = t.way, true }
func (t trim) Compute(v *pregel.Vertex[state, bool]) {
	s, passed, degree := v.State(), &v.State().passed[t.way-graph.Out], int32(v.NumNeighbors())
	if v.VoteToHalt(); v.Superstep() == 0 { // A hub is likely to be in a large component.
		key := uint64(v.RandN(1<<30/(1+v.OutDegree())))<<32 | uint64(t.names[v.Slot()])
		s.least = [2]uint64{key, key}
	}
	for *passed < degree && v.Neighbor(int(*passed)) {
		*passed++
	}
	if *passed == degree {
		*passed, s.trimmed = degree+1, true
		v.Publish(true)
	}
}

type flood struct{ way graph.Direction }

func (f flood) Setup(s *pregel.Setup[uint64]) {
	s.Send, s.Combiner, s.Priority = f.way, pregel.RunningMin[uint64](), pregel.LeastFirst[uint64]()
}
func (f flood) Compute(v *pregel.Vertex[state, uint64]) {
	least := &v.State().least[f.way-graph.Out]
	if v.VoteToHalt(); v.Superstep() == 0 && !v.State().trimmed {
		v.Send(v.Index(), *least) // It waits its turn, so most are flooded before they send.
	} else if !v.State().trimmed {
		*least = v.Messages()[0]
		v.SendAll(*least)
	}
}
