package jet

import (
	"context"
	"math"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A notice is what a vertex publishes. From the low bits up it holds its label,
// the part that it proposes to move to (else its label again), and the
// proposal's priority.
type notice = uint64

func stay(label uint16) notice { return notice(label) | notice(label)<<16 }

// A state keeps the outcome of the last tally, which holds until a neighbour
// moves and says so with a message.
type state struct {
	outside int64   // the weight of its cut edges
	inside  float32 // and of its local ones
	gain    float32 // of moving to target
	savedAt uint32  // the epoch for which saved is its label
	movedAt uint32  // the iteration of its last move
	label   uint16
	target  uint16
	saved   uint16
	stale   bool
	pending bool // it has proposed a move or its eviction
}

type stage uint8

const (
	starting stage = iota
	proposing
	moving
	offering // in an overfull part, to be evicted
	evicting
)

type program struct {
	Task
	ctx     context.Context
	graph   *graph.Graph
	start   []uint32
	tallies []tally.Tally
	loads   *pregel.Counters
	cut     *pregel.Count // twice over
	master
}

func (p *program) Setup(s *pregel.Setup[notice]) {
	s.WeightsOptional = true
	s.Read, s.Send, s.Combiner, s.Master = graph.Both, graph.Both, pregel.CombineMax[notice](), p.steer
	k := p.Bounds.Parts()
	p.tallies = tally.New(s.Workers(), k, p.Level.Scale)
	p.loads, p.cut = s.Counters("loads", k*p.Bounds.Kinds), s.Count("cut", pregel.Persistent)
	p.offered = make([]offers, s.Workers())
	p.ledger, p.bonus, p.orders = budget.NewLedger(p.Bounds), make([]float64, k), make([]uint16, len(p.start))
	p.epoch, p.iteration, p.best = 1, 2, Score{Overload: math.MaxInt64}
	p.slack = int64(overlooked * float64(p.Level.TotalLoad()))
}

func (p *program) Compute(v *pregel.Vertex[state, notice]) {
	s := v.State()
	s.stale = s.stale || len(v.Messages()) > 0
	switch p.stage {
	case starting:
		s.label, s.stale = uint16(p.start[v.Index()]), true
		p.book(v, s.label, 1)
		v.Publish(stay(s.label))
	case proposing:
		if s.stale {
			p.survey(v, s)
		}
		if s.target == s.label {
			v.VoteToHalt()
		} else if s.gain >= -p.temperature*s.inside && s.movedAt+1 != p.iteration && !p.Level.Pinned(v.Index()) {
			s.pending = true
			v.Publish(notice(s.label) | notice(s.target)<<16 | p.priority(v, s)<<32)
		}
	case moving:
		if !s.pending {
			return
		}
		if s.pending = false; p.stillGains(v, s) {
			s.movedAt = p.iteration
			p.move(v, s, s.target)
		} else {
			v.Publish(stay(s.label))
		}
	case offering:
		if p.short || p.ledger.Over(uint32(s.label)) {
			p.offer(v, s)
		}
	case evicting:
		if s.pending && p.orders[v.Index()] != s.label {
			p.move(v, s, p.orders[v.Index()])
		}
		s.pending = false
	}
}

// count tallies v's neighbours by part, and its home as one more.
func (p *program) count(v *pregel.Vertex[state, notice]) (t *tally.Tally, total int64) {
	t = &p.tallies[v.Worker()]
	total = tally.Count(t, v, math.MaxUint16)
	if p.Home != nil && p.Home[v.Index()] < uint32(len(p.bonus)) {
		t.Add(p.Home[v.Index()], p.HomeWeight)
		total += p.HomeWeight
	}
	return t, total
}

// survey finds the other part that v has most edges to, the emptier of equals.
func (p *program) survey(v *pregel.Vertex[state, notice], s *state) {
	t, total := p.count(v)
	inside := t.Weight[s.label]
	outside := total - inside
	if p.Home != nil && p.Home[v.Index()] < uint32(len(p.bonus)) && p.Home[v.Index()] != uint32(s.label) {
		outside += p.HomeWeight // An edge is counted from both its ends.
	}
	p.cut.Add(v.Worker(), outside-s.outside)
	t.Weight[s.label] = 0
	s.outside, s.inside, s.target, s.stale = outside, float32(inside), s.label, false
	if outside > 0 {
		best, score := t.Best(p.bonus, 1, uint32(s.label))
		s.target, s.gain = uint16(best), float32(int64(score)-inside)
	}
}

// ordered returns the bits of a float, flipped so that they order as integers.
func ordered(x float32) uint32 {
	bits := math.Float32bits(x)
	return bits ^ (uint32(int32(bits)>>31) | 1<<31)
}

// priority orders proposals by gain, and equal ones at random.
func (p *program) priority(v *pregel.Vertex[state, notice], s *state) uint64 {
	return uint64(ordered(s.gain)&^0xfff | (v.Index()+p.iteration*0x632be5ab)*0x9e3779b1>>20)
}

// stillGains reports whether v's move loses nothing, supposing that each
// neighbour with a higher priority makes its own.
func (p *program) stillGains(v *pregel.Vertex[state, notice], s *state) bool {
	own, from, to := p.priority(v, s)<<32|math.MaxUint32, s.label, s.target
	sign := func(other notice) int64 {
		part := uint16(other)
		if other > own {
			part = uint16(other >> 16)
		}
		return one(part == to) - one(part == from)
	}
	var gain int64
	if weights := v.Weights(); weights != nil {
		t := &p.tallies[v.Worker()]
		for i, other := range v.Neighbors() {
			gain += sign(other) * t.Scaled(weights[i])
		}
	} else if counts := v.Multiplicities(); counts != nil {
		for i, other := range v.Neighbors() {
			gain += sign(other) * int64(counts[i])
		}
	} else {
		for _, other := range v.Neighbors() {
			gain += sign(other)
		}
	}
	if p.Home != nil {
		home := p.Home[v.Index()]
		gain += p.HomeWeight * (one(home == uint32(to)) - one(home == uint32(from)))
	}
	return gain >= 0
}

func one(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func (p *program) move(v *pregel.Vertex[state, notice], s *state, to uint16) {
	if s.savedAt != p.epoch { // It leaves the best state so far.
		s.saved, s.savedAt = s.label, p.epoch
	}
	p.book(v, s.label, -1)
	p.book(v, to, 1)
	s.label, s.stale = to, true
	v.Publish(stay(to))
	v.SendAll(1)
}

func (p *program) book(v *pregel.Vertex[state, notice], part uint16, sign int64) {
	for kind, load := range p.Level.Load(v.Index()) {
		p.loads.Add(v.Worker(), int(part)*p.Bounds.Kinds+kind, sign*load)
	}
}
