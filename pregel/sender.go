package pregel

import (
	"fmt"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
)

// An envelope is a message on its way. from is an index; to is a slot in an
// outbox and an index everywhere else.
type envelope[M any] struct {
	from, to uint32
	message  M
}

// An outbox holds the messages of one chunk of vertices until the barrier, in
// the order of their senders. They are filed by where they go, so that each
// bucket can be delivered by a worker of its own.
type outbox[M any] struct {
	buckets [][]envelope[M] // a power of two of them
	remote  []envelope[M]   // for other ranks
	_       [cacheLine]byte
}

// bucketSpan is how many consecutive slots share a bucket: a cache line of bits.
const bucketSpan = 512

func (o *outbox[M]) file(e envelope[M]) {
	bucket := &o.buckets[int(e.to/bucketSpan)&(len(o.buckets)-1)]
	*bucket = append(*bucket, e)
}

// A sender is one worker's end of the mail.
type sender[M any] struct {
	box    *mailbox[M]
	graph  *graph.Graph
	out    *outbox[M]
	atOnce bool
	said   []M // the mailbox's, in a step that holds messages back
	phased bool
	held   []envelope[M] // for the next phase
	queue  *blockQueue   // without barriers
	found  []uint32      // blocks that this worker has claimed for the queue

	sent     int64
	saidArcs int64 // how many of those are in said
	filed    int   // and how many in outboxes
}

// one sends a message to the vertex with index to.
func (s *sender[M]) one(from, to uint32, m M) {
	s.check(to)
	s.sent++
	s.route(envelope[M]{from, to, m})
}

func (s *sender[M]) route(e envelope[M]) {
	slot, ok := s.graph.Slot(e.to)
	if !ok {
		s.out.remote = append(s.out.remote, e)
		return
	}
	s.toSlot(e.from, slot, e.message)
}

// all sends a message along entries [lo, hi) of the send view.
func (s *sender[M]) all(from uint32, lo, hi int64, said M) {
	b := s.box
	if s.atOnce && b.loops != nil {
		b.loops.post(s, lo, hi, said)
		return
	}
	for i := lo; i < hi; i++ {
		m := said
		if b.op != 0 {
			m = b.loops.weigh(b.op, m, b.view.Weight(i))
		}
		s.toSlot(from, b.view.Targets[i], m)
	}
}

func (s *sender[M]) toSlot(from, slot uint32, m M) {
	switch {
	case s.box.combine == nil && int(slot) >= s.graph.Len():
		s.out.remote = append(s.out.remote, envelope[M]{from, s.graph.Index(slot), m})
	case s.atOnce:
		s.box.lock(slot)
		defer s.box.unlock(slot) // The program's combiner may panic.
		if s.box.put(slot, m) {
			s.arrived(slot)
		}
	default:
		s.filed++
		s.out.file(envelope[M]{from, slot, m})
	}
}

// arrived wakes a vertex for a message posted at once. The lock is held.
func (s *sender[M]) arrived(slot uint32) {
	block, bit := slot/64, uint64(1)<<(slot%64)
	if atomic.LoadUint64(&s.box.has[block])&bit != 0 {
		return
	}
	atomic.OrUint64(&s.box.has[block], bit)
	if s.queue == nil {
		s.box.agenda.add(block)
	} else if s.queue.claim(block) {
		s.found = append(s.found, block)
	}
}

func (s *sender[M]) hold(from, to uint32, m M) {
	if !s.phased {
		panic("SendNextPhase needs a master to start the next phase")
	}
	s.check(to)
	s.sent++
	s.held = append(s.held, envelope[M]{from, to, m})
}

func (s *sender[M]) check(to uint32) {
	if n := s.graph.NumVertices(); int64(to) >= int64(n) {
		panic(fmt.Sprintf("a message to index %d, in a graph of %d vertices", to, n))
	}
}
