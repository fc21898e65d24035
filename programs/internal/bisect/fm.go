package bisect

import (
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
)

// An fm improves a bisection by the method of Fiduccia and Mattheyses: move the
// vertex with the best gain, even at a loss, each at most once in a pass, and
// go back to the best state that the pass saw.
type fm struct {
	level *level.Level
	budget.Ledger
	sides []uint8
	cut   float64

	gains  []float64 // by how much moving each vertex would shrink the cut
	totals []float64 // each vertex's edge weight
	locked []bool
	// Each side has a queue for each kind of load, with the vertices that have most of it.
	kinds  []uint8
	queues level.Queues
	moves  []uint32
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (f *fm) start(l *level.Level, goal budget.Bounds, sides []uint8) {
	n := l.Len()
	f.level, f.Bounds, f.Held, f.sides, f.cut = l, goal, resized(f.Held, len(goal.Most)), sides, 0
	f.gains, f.totals, f.locked, f.kinds = resized(f.gains, n), resized(f.totals, n), resized(f.locked, n), resized(f.kinds, n)
	clear(f.Held)
	for v, side := range sides {
		var total, across float64
		weights := l.Weights[l.Offsets[v]:]
		for i, u := range l.Row(uint32(v)) {
			total += weights[i]
			across += weights[i] * float64(sides[u]^side)
		}
		load, most := l.Load(uint32(v)), 0
		for kind := 1; kind < len(load); kind++ {
			if float64(load[kind])*f.Units[kind] > float64(load[most])*f.Units[most] {
				most = kind
			}
		}
		f.gains[v], f.totals[v], f.kinds[v] = 2*across-total, total, uint8(most)
		f.Add(load, uint32(side), 1)
		f.cut += across / 2
	}
}

func (f *fm) score() score { return score{f.Strain(0) + f.Strain(1), f.cut} }

func (f *fm) queue(v uint32) { f.queues.Set(int(f.sides[v])*f.Kinds+int(f.kinds[v]), v, f.gains[v]) }

// flip moves v to the other side. If queueing, its free neighbours are queued
// with their new gains.
func (f *fm) flip(v uint32, queueing bool) {
	l, gains, sides, from := f.level, f.gains, f.sides, f.sides[v]
	sides[v] ^= 1
	f.Move(l.Load(v), uint32(from), uint32(from^1))
	f.cut -= gains[v]
	gains[v] = -gains[v]
	weights, factor := l.Weights[l.Offsets[v]:], [2]float64{2, -2}
	for i, u := range l.Row(v) {
		gains[u] += weights[i] * factor[(sides[u]^from)&1]
		if queueing && !f.locked[u] {
			f.queue(u)
		}
	}
}

// unlock begins a pass: it queues the free vertices on the boundary, and all
// of a side that is over its limit.
func (f *fm) unlock() {
	f.queues.Reset(len(f.Held), len(f.sides))
	over := [2]bool{f.Over(0), f.Over(1)}
	for v, side := range f.sides {
		f.locked[v] = f.level.Pinned(uint32(v))
		if !f.locked[v] && (f.gains[v] > -f.totals[v] || f.totals[v] == 0 || over[side]) {
			f.queue(uint32(v))
		}
	}
}

// surplus is how far a side's load of a kind is above its share. They are given as
// an index of the ledger, which is also that of their queue.
func (f *fm) surplus(i int) float64 { return (float64(f.Held[i]) - f.Shares[i]) * f.Units[i%f.Kinds] }

// heaviest returns the side's queue with the greatest surplus, of those that are not empty.
func (f *fm) heaviest(side int) (best int, ok bool) {
	for i := side * f.Kinds; i < (side+1)*f.Kinds; i++ {
		if !f.queues.Empty(i) && (!ok || f.surplus(i) > f.surplus(best)) {
			best, ok = i, true
		}
	}
	return best, ok
}

// grow puts everything but its pins on one side, and grows the other from a
// random vertex, by the best gain, up to its share.
func (f *fm) grow(l *level.Level, goal budget.Bounds, sides []uint8, growing uint8, random *rand.Rand) {
	rest := growing ^ 1
	for v := range sides {
		if sides[v] = rest; l.Pinned(uint32(v)) {
			sides[v] = uint8(l.Pins[v])
		}
	}
	f.start(l, goal, sides)
	f.queues.Reset(len(f.Held), len(sides))
	for v := range sides {
		if f.locked[v] = l.Pinned(uint32(v)); !f.locked[v] && sides[v] == rest && f.gains[v] > -f.totals[v] {
			f.queue(uint32(v))
		}
	}
	short := func() bool {
		total := 0.0
		for kind := range f.Kinds {
			total += f.surplus(int(growing)*f.Kinds + kind)
		}
		return total < 0
	}
	first := random.IntN(len(sides))
	for seeds := 0; short() && seeds < len(sides); {
		v := uint32((first + seeds) % len(sides))
		if queue, ok := f.heaviest(int(rest)); ok {
			v = f.queues.Pop(queue)
		} else {
			seeds++
		}
		if !f.locked[v] {
			if f.locked[v] = true; f.Takes(l.Load(v), uint32(growing)) {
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
			queue, ok := f.pick()
			if !ok {
				break
			}
			v := f.queues.Pop(queue)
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

// pick returns the queue to move a vertex from: that of the load which is furthest
// over its limit, or else the one with the best gain. So a move may overfill a side,
// and the next must then make up for it, which swaps vertices that neither could
// move alone.
func (f *fm) pick() (best int, ok bool) {
	q, worst := &f.queues, 0.0
	for i, held := range f.Held {
		if over := float64(held-f.Most[i]) * f.Units[i%f.Kinds]; over > worst {
			best, worst = i, over
		}
	}
	if worst > 0 {
		return f.heaviest(best / f.Kinds)
	}
	for i := range f.Held {
		if !q.Empty(i) && (!ok || q.Top(i) > q.Top(best) || q.Top(i) == q.Top(best) && f.surplus(i) > f.surplus(best)) {
			best, ok = i, true
		}
	}
	return best, ok
}
