package jet

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel"
)

// An offer is a vertex of an overfull part that could leave it.
type offer struct {
	key      uint64 // its cost above its index, to sort by
	from, to uint16 // to is from if no neighbouring part has room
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

// offer finds the part with room that v has most edges to, and what moving
// there would cost for each unit of load.
func (p *program) offer(v *pregel.Vertex[state, notice], s *state) {
	load := p.Level.Loads[v.Slot()]
	if load == 0 || p.Level.Pinned(v.Slot()) {
		return
	}
	to, gain := s.target, s.gain
	if s.stale || to == s.label || p.room[to] < load {
		t, _ := p.count(v)
		inside, best := t.Weight[s.label], uint64(0)
		for _, part := range t.Labels() {
			key := uint64(math.Float32bits(float32(t.Weight[part])))<<32 | uint64(part)
			if t.Weight[part] = 0; p.room[part] < load {
				key = 0
			}
			best = max(best, key)
		}
		if to, gain = uint16(best), math.Float32frombits(uint32(best>>32))-float32(inside); best == 0 {
			to = s.label
		}
	}
	cost := ordered(-gain / float32(min(load, -p.room[s.label])))
	own := &p.offered[v.Worker()]
	own.list = append(own.list, offer{uint64(cost)<<32 | uint64(v.Slot()), s.label, to})
	s.pending = true
}

// chooseEvictions takes the cheapest offers until no part is overfull, and
// reports whether it took any.
func (p *program) chooseEvictions() (taken bool) {
	roomiest := func() uint16 { return uint16(slices.Index(p.room, slices.Max(p.room))) }
	fallback := roomiest()
	for _, o := range p.cheapestOffers(p.room[fallback]) {
		v, to := uint32(o.key), o.to
		load := p.Level.Loads[v]
		if p.room[o.from] >= 0 {
			continue
		}
		// Where its part has just filled up, it may yet offer a better one.
		if to == o.from || p.room[to] < load && p.rounds > gentleRounds {
			if p.room[fallback] < load {
				fallback = roomiest()
			}
			to = fallback
		}
		if p.room[to] >= load {
			p.room[o.from], p.room[to] = p.room[o.from]+load, p.room[to]-load
			p.orders[v], taken = to, true
		}
	}
	return taken
}

// cheapestOffers returns, in order, enough of each part's offers to cover its
// excess twice. Grading them first saves sorting the rest.
func (p *program) cheapestOffers(mostRoom int64) (cheapest []offer) {
	byGrade := make([]*[grades]int64, len(p.room))
	for part, room := range p.room {
		if room < 0 {
			byGrade[part] = new([grades]int64)
		}
	}
	loads := p.Level.Loads
	for w := range p.offered {
		for _, o := range p.offered[w].list {
			if p.orders[uint32(o.key)] = o.from; loads[uint32(o.key)] <= mostRoom {
				byGrade[o.from][o.grade()] += loads[uint32(o.key)]
			}
		}
	}
	cutoff := make([]int, len(p.room))
	for part, offered := range byGrade {
		for need := -2 * p.room[part]; offered != nil && need > 0 && cutoff[part] < grades; cutoff[part]++ {
			need -= offered[cutoff[part]]
		}
	}
	for w := range p.offered {
		for _, o := range p.offered[w].list {
			if o.grade() < cutoff[o.from] && loads[uint32(o.key)] <= mostRoom {
				cheapest = append(cheapest, o)
			}
		}
		p.offered[w].list = p.offered[w].list[:0]
	}
	slices.SortFunc(cheapest, func(a, b offer) int { return int(one(a.key > b.key) - one(a.key < b.key)) })
	return cheapest
}
