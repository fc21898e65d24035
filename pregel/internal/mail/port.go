package mail

import (
	"fmt"
	"iter"
	"math"

	"github.com/superstep/superstep/pregel/internal/block"
)

// An Envelope is a message on its way. From is an index; To is a slot in an
// outbox and an index everywhere else.
type Envelope[M any] struct {
	From, To uint32
	Message  M
}

// A broadcast is a message from a slot to all its neighbours.
type broadcast[M any] struct {
	from    uint32
	message M
}

// An outbox holds the mail of one chunk of vertices until the barrier, in the
// order of its senders. Envelopes are filed by where they go, so that each
// bucket can be delivered by a worker of its own.
type outbox[M any] struct {
	buckets    [][]Envelope[M] // a power of two of them
	held       [][]Envelope[M] // as many, for the next phase
	remote     []Envelope[M]   // for other ranks
	broadcasts []broadcast[M]
	arcs       int64 // that the broadcasts go along
	_          [block.CacheLine]byte
}

// bucketSpan is how many consecutive slots share a bucket: a cache line of bits.
const bucketSpan = 512

// A Timing says when a port delivers within its own range.
type Timing uint8

const (
	AtBarrier Timing = iota
	AtFlush
	AtOnce
	// MostlyAtOnce leaves long rows to the barrier, which may pull them.
	MostlyAtOnce
)

// longRow is the length from which a row is worth a search, or a wait.
const longRow = 16

// A Port is one worker's end of the mail.
type Port[M any] struct {
	// Sent counts the messages, and Woken lists the blocks that had no mail until
	// this port brought some. The engine empties both.
	Sent  int64
	Woken []uint32

	box    *Box[M]
	out    *outbox[M]
	timing Timing
	// The port's own range is span slots from lo.
	lo, span uint32
	// A message along a row of more than shortRow edges becomes a broadcast.
	shortRow int64
	// These wait for Flush or Close. last is the slot after the last broadcast's.
	broadcasts []broadcast[M]
	arcs       int64
	last       uint32
	own        []Envelope[M]

	phased bool
	held   []Envelope[M] // for the next phase, on other ranks
	filed  int           // envelopes in outboxes
	holds  int           // and those there for the next phase

	scratch *relaxation[M]
	runs    [][]Envelope[M]
	sorting [2][]Envelope[M]
}

// Open readies the port for a chunk, whose slots are those in [lo, hi).
func (p *Port[M]) Open(chunk int, lo, hi uint32, timing Timing) {
	b := p.box
	p.out, p.timing, p.lo, p.span, p.last = &b.outboxes[chunk], timing, lo, min(hi, uint32(b.graph.Len()))-lo, 0
	switch p.shortRow = 0; {
	case b.Combine == nil || timing == AtOnce || timing == MostlyAtOnce && b.loops == nil:
		p.shortRow = math.MaxInt64
	case timing == MostlyAtOnce:
		p.shortRow = longRow / 2
	}
	if timing == AtBarrier {
		p.span = 0
	}
}

// Expect makes room for the broadcasts of so many vertices, if the program has
// made any so far. Growing the list step by step would touch five times the memory.
func (p *Port[M]) Expect(vertices int) {
	if p.box.broadcasting && cap(p.broadcasts) < vertices {
		p.broadcasts = make([]broadcast[M], 0, vertices+vertices/8)
	}
}

// Close leaves the chunk's broadcasts to the barrier.
func (p *Port[M]) Close() {
	out := p.out
	if len(p.broadcasts) == 0 {
		return
	} else if len(out.broadcasts) == 0 {
		out.broadcasts, p.broadcasts = p.broadcasts, out.broadcasts
	} else {
		out.broadcasts, p.broadcasts = append(out.broadcasts, p.broadcasts...), p.broadcasts[:0]
	}
	out.arcs, p.arcs = out.arcs+p.arcs, 0
}

// Broadcast takes a message from a slot along its row of so many edges, unless
// the row is short or the slot has just broadcast. Then SendRow must.
func (p *Port[M]) Broadcast(slot uint32, edges int64, m M) (taken bool) {
	if p.Sent += edges; edges <= p.shortRow || p.last == slot+1 {
		return edges == 0
	}
	p.broadcasts, p.arcs, p.last = append(p.broadcasts, broadcast[M]{slot, m}), p.arcs+edges, slot+1
	return true
}

// SendRow sends a message along each edge of the vertex with a slot and an index.
func (p *Port[M]) SendRow(slot, index uint32, m M) {
	if b := p.box; b.loops != nil && p.timing >= AtOnce {
		b.loops.post(p, slot, index, m)
		return
	}
	for to, m := range p.box.along(slot, m) {
		p.toSlot(index, to, m)
	}
}

// along yields the targets of a slot's row, and what each gets of a message.
func (b *Box[M]) along(slot uint32, message M) iter.Seq2[uint32, M] {
	return func(yield func(uint32, M) bool) {
		for i := b.view.Offsets[slot]; i < b.view.Offsets[slot+1]; i++ {
			m := message
			if b.op != 0 {
				m = b.loops.weigh(b.op, m, b.view.Weight(i))
			}
			if !yield(b.view.Targets[i], m) {
				return
			}
		}
	}
}

// Send sends a message between the vertices with two indexes.
func (p *Port[M]) Send(from, to uint32, m M) {
	p.count(to)
	p.route(Envelope[M]{from, to, m})
}

// SendSelf is Send from the vertex in a slot to itself. It has taken its mail,
// so where messages need no order this one need not wait for Flush.
func (p *Port[M]) SendSelf(slot, index uint32, m M) {
	if p.Sent++; p.timing == AtFlush {
		p.put(slot, m)
	} else {
		p.toSlot(index, slot, m)
	}
}

// SendNextPhase is Send for a message that is held until the phase ends.
func (p *Port[M]) SendNextPhase(from, to uint32, m M) {
	if !p.phased {
		panic("SendNextPhase needs a master to start the next phase")
	}
	p.count(to)
	if slot, ok := p.box.graph.Slot(to); ok && int(slot) < p.box.graph.Len() {
		bucket := &p.out.held[int(slot/bucketSpan)&(len(p.out.held)-1)]
		*bucket, p.holds = append(*bucket, Envelope[M]{from, slot, m}), p.holds+1
	} else {
		p.held = append(p.held, Envelope[M]{from, to, m})
	}
}

func (p *Port[M]) count(to uint32) {
	if n := p.box.graph.NumVertices(); int64(to) >= int64(n) {
		panic(fmt.Sprintf("a message to index %d, in a graph of %d vertices", to, n))
	}
	p.Sent++
}

func (p *Port[M]) route(e Envelope[M]) {
	if slot, ok := p.box.graph.Slot(e.To); ok {
		p.toSlot(e.From, slot, e.Message)
	} else {
		p.out.remote = append(p.out.remote, e)
	}
}

func (p *Port[M]) toSlot(from, slot uint32, m M) {
	switch b := p.box; {
	case slot-p.lo < p.span && p.timing == AtFlush:
		p.own = append(p.own, Envelope[M]{from, slot, m})
	case slot-p.lo < p.span:
		p.put(slot, m)
	case b.Combine == nil && int(slot) >= b.graph.Len():
		p.out.remote = append(p.out.remote, Envelope[M]{from, b.graph.Index(slot), m})
	default:
		p.file(Envelope[M]{from, slot, m})
	}
}

func (p *Port[M]) file(e Envelope[M]) {
	bucket := &p.out.buckets[int(e.To/bucketSpan)&(len(p.out.buckets)-1)]
	*bucket = append(*bucket, e)
	p.filed++
}

// put delivers a message to a slot of which this port is the writer.
func (p *Port[M]) put(slot uint32, m M) {
	if p.box.store(slot, m) {
		p.flag(slot)
	}
}

func (p *Port[M]) flag(slot uint32) {
	has := &p.box.Has[slot/64]
	if *has == 0 {
		p.Woken = append(p.Woken, slot/64)
	}
	*has |= 1 << (slot % 64)
}

func (p *Port[M]) putAll(envelopes []Envelope[M]) []Envelope[M] {
	if b := p.box; b.loops != nil {
		b.loops.put(p, envelopes)
		return envelopes[:0]
	}
	for _, e := range envelopes {
		p.put(e.To, e.Message)
	}
	clear(envelopes)
	return envelopes[:0]
}

// Flush delivers within the port's range what has been sent since the last Flush.
// It leaves the broadcasts to the barrier if they are better shared out or pulled.
func (p *Port[M]) Flush() {
	b := p.box
	p.own, p.last = p.putAll(p.own), 0
	if whole := int(p.span) == b.graph.Len(); !whole && !b.nearby || whole && p.arcs > b.maxAlone() || p.arcs > longRow*int64(len(p.broadcasts)) && p.arcs > minParallelArcs/8 {
		p.Close()
		return
	}
	if b.running {
		b.loops.relax(p, p.broadcasts, p.lo, p.span, true)
	} else {
		p.timing = AtOnce
		for _, sent := range p.broadcasts {
			p.SendRow(sent.from, b.graph.Index(sent.from), sent.message)
		}
		p.timing = AtFlush
	}
	p.broadcasts, p.arcs = p.broadcasts[:0], 0
}

// maxAlone is the most edges that a worker delivers along by itself.
func (b *Box[M]) maxAlone() int64 {
	if len(b.ports) > 1 && !b.nearby {
		return minParallelArcs
	}
	return max(minParallelArcs, int64(b.graph.Len()/4))
}
