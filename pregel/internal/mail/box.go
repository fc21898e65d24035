// Package mail carries messages between vertices, with no lock or atomic
// operation for any of them.
//
// At any time, each range of slots has one writer. A worker delivers within the
// range that it is computing, and files all else in an outbox. At the barrier,
// workers deliver the outboxes to a range each. A message to all neighbours is
// filed once, as a broadcast, and is then pushed along its edges or pulled.
package mail

import (
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// A Box holds the messages that wait for their vertices. On a cluster the ghosts
// have slots too, in which messages are combined before they leave.
type Box[M any] struct {
	Combiner[M]
	// Has has a bit for each slot with a message. Later has one for each whose
	// message waits for its priority's turn, and is nil without priorities.
	Has, Later []uint64

	graph *graph.Graph
	send  graph.Direction
	view  *graph.View // the edges of a broadcast
	op    Op
	// nearby says that most edges join nearby slots, and sorted that rows ascend by slot.
	nearby, sorted bool

	combined []M        // with a combiner
	queues   []*[64][]M // without one; made for a block when it first gets mail

	pool     *pool.Pool
	ports    []*Port[M]  // one a worker
	outboxes []outbox[M] // one a chunk
	// late files the messages of earlier steps and other ranks.
	late Port[M]
	// These wait for the next phase: runs of envelopes by bucket, and others that have
	// yet to be routed.
	kept  [][][]Envelope[M]
	held  []Envelope[M]
	keeps int // envelopes in kept

	// broadcasting says that the barrier has had broadcasts to deliver.
	broadcasting bool
	// For pulling: a bit for each slot that has broadcast, and what, or the identity.
	senders []uint64
	sent    []M
}

// Config is what a Box is made of.
type Config[M any] struct {
	Graph    *graph.Graph
	Send     graph.Direction
	Combiner Combiner[M]
	Op       Op
	Pool     *pool.Pool
	// Chunks is the most into which a step is cut.
	Workers, Chunks int
	// Phased says that there is a master, and Prioritized that there is a priority.
	Phased, Prioritized bool
}

// New returns an empty box.
func New[M any](c Config[M]) *Box[M] {
	g := c.Graph
	b := &Box[M]{Combiner: c.Combiner, graph: g, send: c.Send, view: g.View(c.Send), op: c.Op, pool: c.Pool, Has: make([]uint64, block.Count(g.NumSlots()))}
	b.nearby, b.sorted = mostlyNearby(b.view), g.Cluster() == nil && !b.view.Unordered
	if b.Combine == nil {
		b.queues = make([]*[64][]M, len(b.Has))
	} else if b.combined = make([]M, g.NumSlots()); b.loops != nil {
		fill(b.combined, b.identity)
	}
	if c.Prioritized {
		b.Later = make([]uint64, len(b.Has))
	}
	b.outboxes = make([]outbox[M], c.Chunks+1)
	b.kept = make([][][]Envelope[M], min(64, 1<<bits.Len(uint(c.Workers-1))))
	for i := range b.outboxes {
		if b.outboxes[i].buckets = block.Padded[[]Envelope[M]](len(b.kept)); c.Phased {
			b.outboxes[i].held = block.Padded[[]Envelope[M]](len(b.kept))
		}
	}
	b.late = Port[M]{box: b, phased: c.Phased, out: &b.outboxes[c.Chunks]}
	return b
}

// Attach makes p the next worker's port.
func (b *Box[M]) Attach(p *Port[M]) {
	*p = Port[M]{box: b, phased: b.late.phased}
	b.ports = append(b.ports, p)
}

func fill[M any](s []M, value M) {
	for n := copy(s, []M{value}); n < len(s); {
		n += copy(s[n:], s[:n])
	}
}

// mostlyNearby looks at a sample of the edges.
func mostlyNearby(view *graph.View) bool {
	const samples = 64
	far, reach := 0, max(64, view.Len()/32)
	for i := 0; i < samples && len(view.Targets) > 0; i++ {
		at := int64(len(view.Targets)) * int64(i) / samples
		from, _ := slices.BinarySearch(view.Offsets, at)
		distance := int(view.Targets[at]) - from
		far += block.One(max(distance, -distance) > reach)
	}
	return far <= samples/4
}

// Running reports whether the combiner remembers each vertex's best message.
func (b *Box[M]) Running() bool { return b.running }

// Nearby reports whether most edges stay within a range of slots.
func (b *Box[M]) Nearby() bool { return b.nearby }

// Combined returns each slot's message, which counts if Has or Later says so.
func (b *Box[M]) Combined() []M { return b.combined }

// Take moves a slot's messages into buf, which has room for at least one, and
// returns how many there are. The caller clears the bit in Has.
func (b *Box[M]) Take(slot uint32, buf *[]M) int {
	if b.Combine == nil {
		return b.takeQueue(slot, buf)
	}
	m := &b.combined[slot]
	if (*buf)[0] = *m; !b.running {
		*m = b.identity
	}
	return 1
}

func (b *Box[M]) takeQueue(slot uint32, buf *[]M) int {
	queue := &b.queues[slot/64][slot%64]
	*buf = append((*buf)[:0], *queue...)
	clear(*queue)
	*queue = (*queue)[:0]
	return len(*buf)
}

// store keeps a message, unless it is no better than a running combiner's. The
// caller sets the bit in Has.
func (b *Box[M]) store(slot uint32, m M) (kept bool) {
	switch {
	case b.Combine == nil:
		if b.queues[slot/64] == nil {
			b.queues[slot/64] = new([64][]M)
		}
		queue := &b.queues[slot/64][slot%64]
		*queue = append(*queue, m)
	case b.running:
		if !b.loops.improves(m, b.combined[slot]) {
			return false
		}
		b.combined[slot] = m
	case b.loops != nil || b.waiting(slot/64)>>(slot%64)&1 != 0:
		b.combined[slot] = b.Combine(b.combined[slot], m)
	default:
		b.combined[slot] = m
	}
	return true
}

// waiting returns the slots of a block that have a message, whatever its priority.
func (b *Box[M]) waiting(at uint32) uint64 {
	if b.Later != nil {
		return b.Has[at] | b.Later[at]
	}
	return b.Has[at]
}
