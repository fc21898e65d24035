package flat

import (
	"math"

	"github.com/superstep/superstep/pregel"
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
	perLoad  []float64 // what a unit of load takes off each part's term
	lightest uint32
	uses     int // until the next refresh
	_        [128]byte
}

// Balance returns a worker's table.
func (c *Core) Balance(w pregel.Worker) *Balance {
	b := &c.balances[w]
	if b.uses--; b.uses < 0 {
		b.refresh(c)
	}
	return b
}

func (b *Balance) refresh(c *Core) {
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
	slope *= c.balanceWeight()
	// The margin is for parts that fill up before the next refresh.
	b.Offset = slope * (fullest + 1 - top)
	for part, fill := range fills {
		b.Bonus[part], b.perLoad[part] = slope*(fullest+1-fill), slope/c.caps[part]
	}
	if b.uses = math.MaxInt; c.live && c.moving {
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
		// A loose cap is there to be used, so the pull towards even loads weakens.
		tightness := min(1, 1.25/(1+c.problem.Spec().Epsilon))
		return (3 - 2*c.T) * tightness * tightness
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
func (b *Balance) shift(from, to uint32, load int64) {
	b.Bonus[from] += b.perLoad[from] * float64(load)
	if b.Bonus[to] -= b.perLoad[to] * float64(load); b.Bonus[to] < 0 {
		b.Bonus[to] = 0
	}
	if b.Bonus[from] > b.Bonus[b.lightest] {
		b.lightest = from
	}
}

// Choose returns the part with the best τ plus balance term, adds the vertex to
// the score that halting watches, and clears the tally, which has the given
// total. A tie keeps the vertex's own part. Of the parts with no neighbour, only
// the lightest can win.
func (c *Core) Choose(w pregel.Worker, total int64, b *Balance, slot, own uint32) uint32 {
	// Scores are compared at total times their size, to spare a division.
	t, size := &c.Tallies[w], float64(max(total, 1))
	local, bonus := float64(t.Weight[own]), b.Bonus[own]
	if c.Tuned { // Its own load is left out of its own part.
		bonus += b.perLoad[own] * float64(c.loads[slot])
	}
	stay := local + bonus*size
	best, score := t.Best(b.Bonus, size, b.lightest)
	if !c.Tuned {
		c.addScore(w, (max(stay, score)/size-b.Offset)*c.ScoreFactor)
	} else if c.T >= Calm {
		c.addScore(w, local/size)
	}
	if math.Float64bits(stay) >= math.Float64bits(score) {
		best = own
	}
	return best
}
