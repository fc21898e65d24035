package partition

import (
	"context"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/repair"
	"github.com/superstep/superstep/programs/internal/tally"
)

// Start turns the earlier partition, [Spec.From], into a repaired partition of
// this problem. It returns nil if there is none.
//
// Where there were more parts, whole ones are merged if they fit the caps, and
// the lost ones otherwise go to their neighbours. New parts are split off the fullest.
func (p *Problem) Start() ([]uint32, error) {
	if p.spec.From == nil {
		return nil, nil
	}
	earlier := slices.Clone(p.spec.From)
	if err := repair.Merge(p.pose(), earlier); err != nil {
		return nil, err
	}
	r, err := pregel.Run(context.Background(), p.graph, &spreader{problem: p, earlier: earlier}, pregel.Options{})
	if err != nil {
		return nil, err
	}
	labels := r.States
	for slot, part := range labels {
		if labels[slot] = part - 1; part == 0 { // None of its component has a part.
			labels[slot] = p.graph.Index(uint32(slot)) % uint32(p.K())
		}
	}
	if err := repair.Split(p.pose(), labels); err != nil {
		return nil, err
	}
	return labels, p.Repair(labels)
}

// A spreader is the vertex program that gives each vertex without a part the
// one most of its neighbours have. It counts parts from 1, and 0 is none.
type spreader struct {
	problem *Problem
	earlier []uint32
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
			earlier = s.earlier[v.Slot()]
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
