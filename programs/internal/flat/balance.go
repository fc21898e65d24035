package flat

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A BalanceRule gives the balance term of a score, which in both algorithms is
// slope·(top − b(l)/C), from each part's fill b(l)/C.
type BalanceRule func(fills []float64) (slope, top float64)

// A Balance is one worker's table of the balance term, so that scoring a part
// costs one load. With live loads it follows the worker's own moves at once,
// and catches up with the others' every so many vertices.
type Balance struct {
	// Bonus is the balance term of each part, plus Offset so that none is negative.
	Bonus  []float64
	Offset float64
	// Room is 1 for each part that has room, else 0.
	Room []uint8

	rule     BalanceRule
	slope    float64
	lightest uint32
	step     int
	uses     int // until the next refresh
	_        [128]byte
}

// Balance returns a worker's table for a superstep.
func (c *Core) Balance(w pregel.Worker, superstep int) *Balance {
	b := &c.balances[w]
	if b.uses--; b.step != superstep || b.uses == 0 {
		b.refresh(c, superstep)
	}
	return b
}

func (b *Balance) refresh(c *Core, superstep int) {
	fills, fullest := b.Bonus, 0.0
	b.lightest = 0
	for part := range fills {
		load := c.partLoads.Get(part)
		fills[part], b.Room[part] = float64(load)/c.caps[part], c.hasRoom(uint32(part), load)
		if fills[part] < fills[b.lightest] {
			b.lightest = uint32(part)
		}
		if fills[part] > fullest {
			fullest = fills[part]
		}
	}
	slope, top := b.rule(fills)
	b.slope = slope * c.balanceWeight()
	// The margin is for parts that fill up before the next refresh.
	b.Offset = b.slope * (fullest + 1 - top)
	for part, fill := range fills {
		b.Bonus[part] = b.slope * (fullest + 1 - fill)
	}
	b.step, b.uses = superstep, -1
	if c.live && !Asking(superstep) {
		b.uses = 128 + 4*len(fills)
	}
}

// balanceWeight starts high in a tuned run, so that parts do not fill up and
// lock early.
func (c *Core) balanceWeight() float64 {
	switch {
	case c.Warm:
		return 0
	case c.Tuned:
		return 3 - 2*c.T
	}
	return 1
}

func (c *Core) hasRoom(part uint32, load int64) uint8 {
	if float64(load) < c.caps[part] {
		return 1
	}
	return 0
}

// shift follows a move of the worker's own.
func (b *Balance) shift(c *Core, from, to uint32, load int64) {
	b.Bonus[from] += b.slope * float64(load) / c.caps[from]
	if b.Bonus[to] -= b.slope * float64(load) / c.caps[to]; b.Bonus[to] < 0 {
		b.Bonus[to] = 0
	}
	if b.Bonus[from] > b.Bonus[b.lightest] {
		b.lightest = from
	}
}

// A Choice is the outcome of scoring all parts for a vertex.
type Choice struct {
	Best  uint32
	Score float64 // τ plus the balance term, of the best part
	Local float64 // τ of the vertex's own part
}

// Choose finds the part with the best τ plus balance term, and clears the
// tally. A tie keeps the vertex's own part. Of the parts with no neighbour,
// only the lightest can win.
func (c *Core) Choose(t *tally.Tally, total int64, b *Balance, slot, own uint32) Choice {
	unit := 1 / float64(max(total, 1))
	local := float64(float64(t.Weight[own]) * unit)
	stay := local + b.Bonus[own]
	if c.Tuned { // Its own load is left out of its own part.
		stay += b.slope * float64(c.loads[slot]) / c.caps[own]
	}
	best, score := t.Best(unit, b.Bonus, b.lightest)
	if stay >= score {
		best, score = own, stay
	}
	return Choice{best, score - b.Offset, local}
}
