package revolver

import (
	"math"
	"math/bits"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A pair is what a vertex publishes: its label in the low half, λ in the high.
type pair interface{ uint16 | uint32 }

func half[P pair]() int { return bits.Len64(uint64(^P(0))) / 2 }

type state[T table] struct {
	label, action, best uint16 // best is λ
	automaton[T]
}

type program[P pair, T table] struct {
	core        flat.Core
	alpha, beta float64
	learners    []learner
}

func (p *program[P, T]) Setup(s *pregel.Setup[P]) {
	c := &p.core
	flat.Setup(c, s, "revolver", func(fills []float64) (slope, top float64) { return normalizedPenalty(fills, c.Tuned) })
	s.Setting("alpha", p.alpha)
	s.Setting("beta", p.beta)
	for range s.Workers() {
		p.learners = append(p.learners, newLearner(c.K(), p.alpha, p.beta, c.Tuned))
	}
}

// normalizedPenalty is π(l) of eq. 12, as slope·(top − b(l)/C): 1 − b(l)/C,
// shifted up where any is negative, over its sum. A uniform π changes no
// choice, so it is left at 0.
//
// When tuned, the divisor is at least 1. Otherwise π is so steep at k=2 that a
// synchronous run swings for ever.
func normalizedPenalty(fills []float64, tuned bool) (slope, top float64) {
	top, filled := 1.0, 0.0
	for _, fill := range fills {
		if filled += fill; fill > top {
			top = fill
		}
	}
	switch sum := float64(len(fills))*top - filled; {
	case tuned:
		return 1 / max(1, sum), top
	case sum > 1e-12:
		return 1 / sum, top
	}
	return 0, top
}

// greed is the chance that a tuned vertex asks for its λ, whatever it has learnt.
// Otherwise automata that agree on a random split would never leave it.
const greed = 0.15

func (p *program[P, T]) Compute(v *pregel.Vertex[state[T], P]) {
	c, s, w := &p.core, v.State(), v.Worker()
	switch {
	case v.Superstep() == 0:
		s.label = uint16(c.FirstLabel(w, v.Slot(), v.Rand()))
		s.action, s.best = s.label, s.label
		if c.Warm {
			s.settle(s.label)
		}
		v.Publish(P(s.label) | P(s.best)<<half[P]())

	case flat.Asking(v.Superstep()):
		if c.Pinned(v.Slot()) {
			return
		}
		if v.Superstep() > 1 && !(p.rests(v) && s.best == s.label) {
			p.learn(v, s)
		}
		s.action = s.draw(c.K(), v.Rand())
		if s.best != s.label && c.Tuned && v.Rand() < greed {
			s.action = s.best
		}
		if s.action != s.label {
			c.Ask(w, v.Slot(), uint32(s.action))
		}

	default:
		// Halved, this is the score of eq. 10; τ is eq. 11.
		total := tally.Count(&c.Tallies[w], v, ^P(0)>>half[P]())
		label, best := s.label, s.best
		if choice := c.Choose(w, total, c.Balance(w), v.Slot(), uint32(label)); !c.Pinned(v.Slot()) {
			s.best = uint16(choice)
		}
		if s.action != s.label && c.Move(w, v.Slot(), uint32(s.label), uint32(s.action), v.Rand()) {
			s.label = s.action
		}
		if s.label != label || s.best != best {
			v.Publish(P(s.label) | P(s.best)<<half[P]())
		}
	}
}

// rests reports whether a vertex that is in its best part draws from its
// automaton as it stands. In a tuned run it does so in three steps of four,
// which saves time and hardly changes the result. Runs of 64 vertices rest
// together, to keep the branch predictable.
func (p *program[P, T]) rests(v *pregel.Vertex[state[T], P]) bool {
	return (v.Index()/64+uint32(v.Superstep()/2))%4 != 0 && p.core.Tuned && p.core.T < flat.Calm
}

// learn updates a vertex's automaton from its neighbours' λ.
func (p *program[P, T]) learn(v *pregel.Vertex[state[T], P], s *state[T]) {
	c, w := &p.core, v.Worker()
	t, l := &c.Tallies[w], &p.learners[w]
	own := s.action
	if c.Tuned {
		own = s.label
	}
	tally.CountVotes(t, v)
	l.collect(t, c.Balance(w).Room, uint32(own))
	switch {
	case c.Warm:
		l.add(uint32(s.best), max(1, warmVote*l.total))
	case c.Tuned:
		l.add(uint32(s.best), ownVote(c.T, l.total))
	default:
		l.boostHeaviest(boost(c.T, c.K()))
	}
	s.update(l)
}

// ownVote is the weight of a tuned vertex's vote for its own λ. It grows like a
// cooling schedule: the neighbours lead early, the vertex's best part wins late.
func ownVote(t float64, neighbours float32) float32 {
	if w := float32(4*t*t*t) * neighbours; w > 1 {
		return w
	}
	return 1
}

// warmVote is so many times the neighbours' votes that a run which starts from
// an earlier partition hardly explores.
const warmVote = 1000

// boost is the factor on the heaviest vote in the authors' program.
func boost(t float64, k int) float32 { return float32(1 + 0.5*t*math.Sqrt(float64(k))) }
