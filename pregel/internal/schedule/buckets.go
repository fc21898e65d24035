package schedule

import (
	"math"
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// A Sieve looks at the messages of some vertices of a block, and returns those
// whose priority is above a limit, with the least of these priorities.
type Sieve func(at uint32, vertices uint64, limit float64) (above uint64, least float64)

// Buckets holds back the messages whose priority is past the current bucket, as
// delta-stepping does. A bucket starts at the least priority that waits.
//
// The messages stay in their slots. A tree above the blocks, 64 wide, has a bit
// for each child with one and a lower bound on their priorities.
type Buckets struct {
	Width

	sieve   Sieve
	has     []uint64
	levels  []level
	offsets []int64
	// computed has a bit for each vertex that has had a message in this phase.
	computed []uint64
	woken    []uint32
}

// A level's nodes are the blocks, or groups of 64 nodes of the level below.
type level struct {
	children []uint64
	least    []float64
}

// NewBuckets takes the mail's bits of messages that are due and that wait, the
// view along which vertices send, and their number on all ranks.
func NewBuckets(sieve Sieve, has, later []uint64, view *graph.View, vertices int) *Buckets {
	b := &Buckets{sieve: sieve, has: has, offsets: view.Offsets, computed: make([]uint64, len(has))}
	b.Free = freeWaste(vertices)
	b.Restart()
	for children := later; ; children = make([]uint64, block.Count(len(children))) {
		b.levels = append(b.levels, level{children, slices.Repeat([]float64{math.Inf(1)}, len(children))})
		if len(children) <= 1 {
			return b
		}
	}
}

// Restart forgets what the buckets have learnt, for a new phase.
func (b *Buckets) Restart() {
	b.Width = Width{Start: math.Inf(-1), Free: b.Free}
	clear(b.computed)
}

// Sift holds back the mail of some blocks that is not due. It appends to due the
// blocks that have any left, and to held those that must be given to Hold. Several
// workers may sift their own blocks at once.
func (b *Buckets) Sift(blocks, due, held []uint32) (_, _ []uint32) {
	later, least, limit := b.levels[0].children, b.levels[0].least, b.limit()
	for _, at := range blocks {
		mail := b.has[at]
		if mail == 0 {
			continue
		}
		above, bound := b.sieve(at, mail, limit)
		if later[at] = later[at]&^mail | above; above != 0 {
			b.has[at], least[at], held = mail&^above, min(least[at], bound), append(held, at)
		}
		if mail != above {
			due = append(due, at)
		}
	}
	return due, held
}

// Hold enters in the tree the blocks in which Sift has held mail back.
func (b *Buckets) Hold(blocks []uint32) {
	for _, at := range blocks {
		least := b.levels[0].least[at]
		for _, l := range b.levels[1:] {
			parent, bit := at/64, uint64(1)<<(at%64)
			if l.children[parent]&bit != 0 && l.least[parent] <= least {
				break
			}
			l.children[parent], l.least[parent], at = l.children[parent]|bit, min(l.least[parent], least), parent
		}
	}
}

// Least returns the least priority that waits, if any does.
func (b *Buckets) Least() (least float64, waits bool) {
	top := len(b.levels) - 1
	if len(b.has) == 0 {
		return 0, false
	}
	least = math.Inf(1)
	b.tighten(top, 0, &least)
	return least, b.levels[top].children[0] != 0
}

// tighten lowers best to the least priority under a node. It looks only where the
// bounds allow a better one, and makes them exact there.
func (b *Buckets) tighten(height int, node uint32, best *float64) {
	l := &b.levels[height]
	if height == 0 {
		_, l.least[node] = b.sieve(node, l.children[node], math.Inf(-1))
		*best = min(*best, l.least[node])
		return
	}
	b.visit(height, node, func(child uint32, bound float64) {
		if bound < *best || math.IsInf(*best, 1) {
			b.tighten(height-1, child, best)
		}
	})
}

// visit calls f for each child of a node, and then brings the node up to date.
func (b *Buckets) visit(height int, node uint32, f func(child uint32, bound float64)) {
	l, below, least := &b.levels[height], &b.levels[height-1], math.Inf(1)
	for rest := l.children[node]; rest != 0; rest &= rest - 1 {
		child := node*64 + uint32(bits.TrailingZeros64(rest))
		if below.children[child] != 0 {
			f(child, below.least[child])
		}
		if below.children[child] == 0 {
			l.children[node], below.least[child] = l.children[node]&^(rest&-rest), math.Inf(1)
		} else if below.least[child] < least {
			least = below.least[child]
		}
	}
	l.least[node] = least
}

// Advance starts the next bucket at a priority, and releases the mail of the blocks
// that may have any in it. It returns them, to be sifted.
func (b *Buckets) Advance(start float64) []uint32 {
	b.next(start)
	if b.woken = b.woken[:0]; len(b.has) > 0 {
		b.release(len(b.levels)-1, 0, b.limit())
	}
	return b.woken
}

func (b *Buckets) release(height int, node uint32, limit float64) {
	if l := &b.levels[height]; height == 0 {
		b.has[node], b.woken = b.has[node]|l.children[node], append(b.woken, node)
		l.children[node], l.least[node] = 0, math.Inf(1)
		return
	}
	b.visit(height, node, func(child uint32, bound float64) {
		if bound <= limit {
			b.release(height-1, child, limit)
		}
	})
}

// Visit notes that some vertices of a block get their mail, and returns the cost
// of those that have had some before.
func (b *Buckets) Visit(at uint32, mail uint64) (waste int64) {
	for rest := b.computed[at] & mail; rest != 0; rest &= rest - 1 {
		slot := at*64 + uint32(bits.TrailingZeros64(rest))
		waste += b.offsets[slot+1] - b.offsets[slot] + VertexCost
	}
	b.computed[at] |= mail
	return waste
}

// Save writes, at a barrier, what the mail does not tell.
func (b *Buckets) Save(w *codec.Writer) {
	codec.Write(w, b.Width)
	codec.WriteSlice(w, b.computed)
}

// Load reads what Save wrote.
func (b *Buckets) Load(s *piece.Source) {
	b.Width = piece.Common[Width](s)
	s.Bits(b.computed, piece.OfSlots)
}
