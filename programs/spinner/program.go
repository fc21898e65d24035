package spinner

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A program publishes each vertex's label. In the paper variant, a vertex that
// moves also sends its neighbours a message, without which they may not ask to.
type program[L tally.Word] struct {
	core  flat.Core
	noise float64
}

type state[L tally.Word] struct {
	label, candidate L
	stirred          bool // a neighbour has just moved
}

func (p *program[L]) Setup(s *pregel.Setup[L]) {
	flat.Setup(&p.core, s, "spinner", penalty)
	s.Setting("noise", p.noise)
	if s.Send = graph.Both; !p.core.Tuned {
		s.Combiner = pregel.CombineMax[L]()
	}
}

// penalty is the balance term of eq. 3, −π̂(l) = −b(l)/C (eq. 5).
func penalty([]float64) (slope, top float64) { return 1, 0 }

// noiseAt is the probability of asking at random at time t.
func noiseAt(noise, t float64) float64 { return noise * (1 - t*(1/flat.Calm)) }

func (p *program[L]) Compute(v *pregel.Vertex[state[L], L]) {
	c, s, w := &p.core, v.State(), v.Worker()
	if len(v.Messages()) > 0 {
		s.stirred = true
	}
	switch {
	case flat.Asking(v.Superstep()):
		if v.Rand() < noiseAt(p.noise, c.T) && v.NumNeighbors() > 0 {
			s.candidate = v.Neighbor(v.RandN(v.NumNeighbors()))
		} else {
			total := tally.Count(&c.Tallies[w], v, ^L(0))
			s.candidate = L(c.Choose(w, total, c.Balance(w), v.Slot(), uint32(s.label)))
		}
		if !c.Tuned && !s.stirred || c.Pinned(v.Slot()) {
			s.candidate = s.label
		}
		if s.candidate != s.label {
			c.Ask(w, v.Slot(), uint32(s.candidate))
		} else {
			v.VoteToHalt()
		}
		s.stirred = false
	case v.Superstep() == 0:
		s.label, s.stirred = L(c.FirstLabel(w, v.Slot(), v.Rand())), true
		v.Publish(s.label)
	case s.candidate != s.label && c.Move(w, v.Slot(), uint32(s.label), uint32(s.candidate), v.Rand()):
		s.label = s.candidate
		v.Publish(s.label)
		if !c.Tuned {
			v.SendAll(s.label)
		}
	}
}
