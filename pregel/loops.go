package pregel

import (
	"math/bits"

	"github.com/superstep/superstep/pregel/graph"
)

// loops are the per-edge loops of a built-in combiner. They are compiled for
// the number type, so that an edge costs no call.
type loops[M any] interface {
	// weigh applies an edge operation.
	weigh(op EdgeOp, m M, weight float64) M
	// improves reports whether a running combiner prefers m to old.
	improves(m, old M) bool
	// push delivers what the senders said to their neighbours in [lo, hi).
	push(b *mailbox[M], senders []marked, lo, hi uint32)
	// pull delivers to one block what its neighbours said, and returns which
	// of its vertices got a message.
	pull(b *mailbox[M], from *graph.View, block uint32) uint64
	// post delivers m at once along entries [lo, hi) of the send view.
	post(s *sender[M], lo, hi int64, m M)
}

type numberLoops[M Number] struct{ fold fold }

func (numberLoops[M]) weigh(op EdgeOp, m M, weight float64) M { return weighed(op, m, weight) }

func (l numberLoops[M]) improves(m, old M) bool { return beats(l.fold, m, old) }

func (l numberLoops[M]) push(b *mailbox[M], senders []marked, lo, hi uint32) {
	view, slots, f, op := b.view, b.combined.slice(), l.fold, b.op
	whole := lo == 0 && int(hi) >= len(slots)
	for _, s := range senders {
		for rest := s.bits; rest != 0; rest &= rest - 1 {
			from := s.block*64 + uint32(bits.TrailingZeros64(rest))
			said, first, end := b.said[from], view.Offsets[from], view.Offsets[from+1]
			if !whole {
				first, end = clip(view, first, end, lo, hi)
			}
			row := view.Targets[first:end]
			if b.running && op == 0 && f == foldMin {
				for _, to := range row {
					if said < slots[to] {
						slots[to] = said
						b.flag(to)
					}
				}
				continue
			}
			for i, to := range row {
				m := said
				if op != 0 {
					m = weighed(op, m, view.Weight(first+int64(i)))
				}
				if !b.running || beats(f, m, slots[to]) {
					slots[to] = folded(f, slots[to], m)
					b.flag(to)
				}
			}
		}
	}
}

func (l numberLoops[M]) pull(b *mailbox[M], from *graph.View, block uint32) (got uint64) {
	slots, said := b.combined.slice(), b.said
	for to := block * 64; to < min(block*64+64, uint32(len(slots))); to++ {
		row, old := from.Row(to), slots[to]
		m := old
		// A silent vertex has said the identity, so no edge needs a test
		// unless its weight would change that.
		switch {
		case b.op != 0:
			first := from.Offsets[to]
			for i, u := range row {
				if b.spoke(u) {
					m = folded(l.fold, m, weighed(b.op, said[u], from.Weight(first+int64(i))))
				}
			}
		case l.fold == foldSum:
			for _, u := range row {
				m += said[u]
			}
		case l.fold == foldMin:
			for _, u := range row {
				if x := said[u]; x < m {
					m = x
				}
			}
		default:
			for _, u := range row {
				if x := said[u]; x > m {
					m = x
				}
			}
		}
		if m != old || !b.running && b.anySpoke(row) {
			slots[to] = m
			got |= 1 << (to % 64)
		}
	}
	return got
}

func (l numberLoops[M]) post(s *sender[M], lo, hi int64, said M) {
	b := s.box
	slots := b.combined.slice()
	for i, to := range b.view.Targets[lo:hi] {
		m := said
		if b.op != 0 {
			m = weighed(b.op, m, b.view.Weight(lo+int64(i)))
		}
		// A running value only improves, so most messages are dropped without
		// taking the lock.
		if b.running && !beats(l.fold, m, b.combined.load(to)) {
			continue
		}
		b.lock(to)
		switch {
		case !b.running:
			slots[to] = folded(l.fold, slots[to], m)
			s.arrived(to)
		case beats(l.fold, m, b.combined.load(to)):
			b.combined.store(to, m)
			s.arrived(to)
		}
		b.unlock(to)
	}
}
