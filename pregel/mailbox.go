package pregel

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
)

// A mailbox holds the messages that wait for their vertices. On a cluster the
// ghosts have slots too, in which messages are combined before they leave.
//
// A step either holds messages back and delivers them at the barrier, when
// each block has one writer, or posts them at once under the block's lock.
type mailbox[M any] struct {
	Combiner[M]
	op   EdgeOp
	view *graph.View // the edges of SendAll

	has      []uint64   // a bit for each slot with a message
	combined cells[M]   // with a combiner
	queues   []*[64][]M // without one; made for a block when it first gets mail
	locks    []sync.Mutex
	agenda   *blockSet

	// With a combiner, SendAll stores its message once, and the barrier pushes
	// or pulls it along the edges.
	said     []M // the identity for a vertex that said nothing
	speakers []uint64
}

func newMailbox[M any](s *Setup[M], agenda *blockSet) *mailbox[M] {
	slots := s.graph.NumSlots()
	b := &mailbox[M]{
		Combiner: s.Combiner,
		op:       s.EdgeOp,
		view:     s.graph.View(s.Send),
		has:      make([]uint64, blocksFor(slots)),
		agenda:   agenda,
	}
	if s.mode != Sync && s.workers > 1 {
		b.locks = make([]sync.Mutex, len(b.has))
	}
	if b.combine == nil {
		b.queues = make([]*[64][]M, len(b.has))
		return b
	}
	b.combined = newCells[M](slots)
	b.said = slices.Repeat([]M{b.identity}, s.graph.Len())
	b.speakers = make([]uint64, len(b.has))
	if b.loops != nil {
		all := b.combined.slice()
		for i := range all {
			all[i] = b.identity
		}
	}
	return b
}

func (b *mailbox[M]) lock(slot uint32) {
	if b.locks != nil {
		b.locks[slot/64].Lock()
	}
}

func (b *mailbox[M]) unlock(slot uint32) {
	if b.locks != nil {
		b.locks[slot/64].Unlock()
	}
}

// flag records, at a barrier, that a slot has a message.
func (b *mailbox[M]) flag(slot uint32) {
	old := b.has[slot/64]
	b.has[slot/64] = old | 1<<(slot%64)
	if old == 0 {
		b.agenda.add(slot / 64)
	}
}

func (b *mailbox[M]) spoke(slot uint32) bool { return b.speakers[slot/64]>>(slot%64)&1 != 0 }

func (b *mailbox[M]) anySpoke(row []uint32) bool { return slices.ContainsFunc(row, b.spoke) }

// put stores a message, and reports whether it was kept. The caller sets the bit.
func (b *mailbox[M]) put(slot uint32, m M) bool {
	switch {
	case b.combine == nil:
		if b.queues[slot/64] == nil {
			b.queues[slot/64] = new([64][]M)
		}
		queue := &b.queues[slot/64][slot%64]
		*queue = append(*queue, m)
	case b.running:
		if !b.loops.improves(m, b.combined.load(slot)) {
			return false
		}
		b.combined.store(slot, m)
	case b.loops != nil || atomic.LoadUint64(&b.has[slot/64])>>(slot%64)&1 != 0:
		*b.combined.at(slot) = b.combine(*b.combined.at(slot), m)
	default:
		*b.combined.at(slot) = m
	}
	return true
}

// take moves a slot's messages into buf, which has room for at least one, and
// returns how many there are. The caller clears the bit.
func (b *mailbox[M]) take(slot uint32, buf *[]M) int {
	if b.combine != nil {
		m := b.combined.at(slot)
		(*buf)[0] = *m
		if !b.running {
			*m = b.identity
		}
		return 1
	}
	queue := &b.queues[slot/64][slot%64]
	*buf = append((*buf)[:0], *queue...)
	clear(*queue)
	*queue = (*queue)[:0]
	return len(*buf)
}

// takeNow is take, and clears the bit, while others are posting.
func (b *mailbox[M]) takeNow(slot uint32, buf *[]M) int {
	b.lock(slot)
	n := b.take(slot, buf)
	atomic.AndUint64(&b.has[slot/64], ^(uint64(1) << (slot % 64)))
	b.unlock(slot)
	return n
}
