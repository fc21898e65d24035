package partition

import (
	"context"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// Start turns the earlier partition, [Spec.From], into a repaired partition of
// this problem. It returns nil if there is none.
func (p *Problem) Start() ([]uint32, error) {
	if p.spec.From == nil {
		return nil, nil
	}
	r, err := pregel.Run(context.Background(), p.graph, &spreader{problem: p}, pregel.Options{})
	if err != nil {
		return nil, err
	}
	labels := r.States
	for slot, part := range labels {
		if labels[slot] = part - 1; part == 0 { // None of its component has a part.
			labels[slot] = p.graph.Index(uint32(slot)) % uint32(p.K())
		}
	}
	return labels, p.Repair(labels)
}

// A spreader is the vertex program that gives each vertex without a part the
// one most of its neighbours have. It counts parts from 1, and 0 is none.
type spreader struct {
	problem *Problem
	tallies []tally.Tally
}

func (s *spreader) Setup(setup *pregel.Setup[uint32]) {
	setup.Read, setup.Send, setup.Combiner = graph.Both, graph.Both, pregel.RunningMax[uint32]()
	s.tallies = tally.New(setup.Workers(), s.problem.K()+1, s.problem.scale)
}

func (s *spreader) Compute(v *pregel.Vertex[uint32, uint32]) {
	part := v.State()
	switch {
	case v.Superstep() == 0:
		earlier, pinned := s.problem.Fixed(v.Slot())
		if !pinned {
			earlier = s.problem.spec.From[v.Slot()]
		}
		if int64(earlier) >= int64(s.problem.K()) {
			return
		}
		*part = earlier + 1
		v.Publish(*part)
	case *part == 0:
		t := &s.tallies[v.Worker()]
		tally.Count(t, v, Unassigned)
		t.Weight[0] = 0
		if *part = t.Heaviest(); *part != 0 {
			v.Publish(*part)
			v.SendAll(1)
		}
	}
	v.VoteToHalt()
}
