package jet

import (
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
)

// An offer is a move that would lessen the strain.
type offer struct {
	key              uint64 // its cost above its index, to sort by
	relief           float32
	from, to, debtor uint16
	jump             bool
}

type offers struct {
	list []offer
	_    [128]byte
}

// grades is the number of classes that an offer's cost falls in.
const grades = 128

// grade is coarse, and grows with the cost: 0 for any gain, and then two
// grades for each doubling.
func (o offer) grade() int {
	const least = (1<<31 | (127-24)<<23) >> 22
	return max(0, min(grades-1, int(o.key>>54)-least))
}

// offer finds v's cheapest move that lessens the strain, if it has one.
func (p *program) offer(v *pregel.Vertex[state, notice], s *state) {
	load, from := p.Level.Load(v.Index()), uint32(s.label)
	if p.Level.Pinned(v.Index()) || !p.short && p.ledger.Relief(load, from, -1) <= 0 {
		return
	}
	c := budget.Choice{To: uint32(s.target)}
	if !s.stale && c.To != from && p.ledger.Takes(load, c.To) {
		c.Relief = p.ledger.MoveRelief(load, from, c.To)
	}
	if c.Relief > 0 {
		c.Cost = budget.Cost(float64(-s.gain), c.Relief)
	} else {
		t, _ := p.count(v)
		c = p.ledger.Choose(load, from, t.Labels(), p.wanting, t.Weight)
		if t.Clear(); c.To == from {
			return
		}
	}
	own, key := &p.offered[v.Worker()], uint64(ordered(float32(c.Cost)))<<32|uint64(v.Index())
	own.list = append(own.list, offer{key, float32(c.Relief), s.label, uint16(c.To), uint16(p.ledger.Debtor(load, from, c.To)), c.Jump})
	s.pending = true
}

// chooseEvictions takes the cheapest offers until no part is strained, and
// reports whether it took any.
func (p *program) chooseEvictions() (taken bool) {
	dealer := p.ledger.Dealer()
	for _, o := range p.agreeOnOffers() {
		// Where its part has just filled up, it may yet offer a better one.
		v, jump := uint32(o.key), o.jump || p.rounds > gentleRounds
		p.orders[v] = uint16(dealer.Deal(p.Level.Load(v), uint32(o.from), uint32(o.to), float64(o.relief), jump))
		taken = taken || p.orders[v] != o.from
	}
	return taken
}

// agreeOnOffers returns, in order, the cheapest offers of all ranks.
func (p *program) agreeOnOffers() []offer {
	for w := range p.offered {
		for _, o := range p.offered[w].list {
			p.orders[uint32(o.key)] = o.from
		}
	}
	cheapest := p.takeCheapest(p.offered)
	if p.graph.Cluster() != nil {
		all, _ := graph.Gather(p.graph, cheapest) // The engine's next exchange fails in the same way.
		cheapest = p.takeCheapest([]offers{{list: all}})
	}
	slices.SortFunc(cheapest, func(a, b offer) int { return int(one(a.key > b.key) - one(a.key < b.key)) })
	return cheapest
}

// takeCheapest empties the lists, and returns enough offers to cover each part's strain
// twice. Grading them saves sorting the rest.
func (p *program) takeCheapest(lists []offers) (cheapest []offer) {
	byGrade := make([]*[grades]int64, len(p.bonus))
	for w := range lists {
		for _, o := range lists[w].list {
			if byGrade[o.debtor] == nil {
				byGrade[o.debtor] = new([grades]int64)
			}
			byGrade[o.debtor][o.grade()] += int64(o.relief)
		}
	}
	cutoff := make([]int, len(byGrade))
	for part, offered := range byGrade {
		for need := 2 * p.ledger.Strain(uint32(part)); offered != nil && need > 0 && cutoff[part] < grades; cutoff[part]++ {
			need -= float64(offered[cutoff[part]])
		}
	}
	for w := range lists {
		for _, o := range lists[w].list {
			if o.grade() < cutoff[o.debtor] {
				cheapest = append(cheapest, o)
			}
		}
		lists[w].list = lists[w].list[:0]
	}
	return cheapest
}
