package bisect

import (
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/programs/internal/level"
)

// An fm improves a bisection by the method of Fiduccia and Mattheyses: move the
// vertex with the best gain, even at a loss, each at most once in a pass, and
// go back to the best state that the pass saw.
type fm struct {
	level *level.Level
	goal  goal
	sides []uint8
	loads [2]int64
	cut   float64

	gains  []float64 // by how much moving each vertex would shrink the cut
	totals []float64 // each vertex's edge weight
	locked []bool
	queues queues
	moves  []uint32
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (f *fm) start(l *level.Level, g goal, sides []uint8) {
	n := l.Len()
	f.level, f.goal, f.sides, f.loads, f.cut = l, g, sides, [2]int64{}, 0
	f.gains, f.totals, f.locked = resized(f.gains, n), resized(f.totals, n), resized(f.locked, n)
	for v, side := range sides {
		var total, across float64
		weights := l.Weights[l.Offsets[v]:]
		for i, u := range l.Row(uint32(v)) {
			total += weights[i]
			across += weights[i] * float64(sides[u]^side)
		}
		f.gains[v], f.totals[v] = 2*across-total, total
		f.loads[side] += l.Loads[v]
		f.cut += across / 2
	}
}

func (f *fm) score() score {
	return score{max(0, f.loads[0]-f.goal.limit[0], f.loads[1]-f.goal.limit[1]), f.cut}
}

// flip moves v to the other side. If queueing, its free neighbours are queued
// with their new gains.
func (f *fm) flip(v uint32, queueing bool) {
	l, gains, sides, from := f.level, f.gains, f.sides, f.sides[v]
	sides[v] ^= 1
	f.loads[from] -= l.Loads[v]
	f.loads[from^1] += l.Loads[v]
	f.cut -= gains[v]
	gains[v] = -gains[v]
	weights, factor := l.Weights[l.Offsets[v]:], [2]float64{2, -2}
	for i, u := range l.Row(v) {
		gains[u] += weights[i] * factor[(sides[u]^from)&1]
		if queueing && !f.locked[u] {
			f.queues.set(sides[u], u, gains[u])
		}
	}
}

// unlock begins a pass: it queues the free vertices on the boundary, and all
// of a side that is over its limit.
func (f *fm) unlock() {
	f.queues.reset(len(f.sides))
	for v, side := range f.sides {
		f.locked[v] = f.level.Pinned(uint32(v))
		if !f.locked[v] && (f.gains[v] > -f.totals[v] || f.totals[v] == 0 || f.loads[side] > f.goal.limit[side]) {
			f.queues.set(side, uint32(v), f.gains[v])
		}
	}
}

// grow puts everything but its pins on one side, and grows the other from a
// random vertex, by the best gain, up to its share.
func (f *fm) grow(l *level.Level, g goal, sides []uint8, growing uint8, random *rand.Rand) {
	rest := growing ^ 1
	for v := range sides {
		if sides[v] = rest; l.Pinned(uint32(v)) {
			sides[v] = uint8(l.Pins[v])
		}
	}
	f.start(l, g, sides)
	f.queues.reset(len(sides))
	for v := range sides {
		if f.locked[v] = l.Pinned(uint32(v)); !f.locked[v] && sides[v] == rest && f.gains[v] > -f.totals[v] {
			f.queues.set(rest, uint32(v), f.gains[v])
		}
	}
	first := random.IntN(len(sides))
	for seeds := 0; f.loads[growing] < g.share[growing] && seeds < len(sides); {
		v := uint32((first + seeds) % len(sides))
		if f.queues.empty(rest) {
			seeds++
		} else {
			v = f.queues.pop(rest)
		}
		if !f.locked[v] {
			if f.locked[v] = true; f.loads[growing]+l.Loads[v] <= g.limit[growing] {
				f.flip(v, true)
			}
		}
	}
}

// improve makes passes until one gains next to nothing.
func (f *fm) improve() score {
	best := f.score()
	const maxPasses = 5
	patience := max(15, min(100, len(f.sides)/20)) // moves in a row without a new best
	for range maxPasses {
		before := best
		f.unlock()
		f.moves = f.moves[:0]
		for len(f.moves) < patience {
			side, ok := f.pick()
			if !ok {
				break
			}
			v := f.queues.pop(side)
			f.locked[v] = true
			f.flip(v, true)
			if f.moves = append(f.moves, v); f.score().better(best) {
				best, f.moves = f.score(), f.moves[:0]
			}
		}
		for _, v := range f.moves {
			f.flip(v, false)
		}
		if best.overload == before.overload && best.cut >= before.cut*0.998 {
			break
		}
	}
	return best
}

// pick returns the side to move a vertex from: one that is over its limit, or
// else that with the better gain. So a move may overfill a side, and the next
// must then make up for it, which swaps vertices that neither could move alone.
func (f *fm) pick() (side uint8, ok bool) {
	q := &f.queues
	switch {
	case f.loads[0] > f.goal.limit[0]:
		side = 0
	case f.loads[1] > f.goal.limit[1], q.empty(0):
		side = 1
	case q.empty(1):
		side = 0
	case q.top(1) > q.top(0), q.top(1) == q.top(0) && f.loads[1]-f.goal.share[1] > f.loads[0]-f.goal.share[0]:
		side = 1
	}
	return side, !q.empty(side)
}
