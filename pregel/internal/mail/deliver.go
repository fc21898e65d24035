package mail

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/internal/block"
)

// minParallelArcs is the fewest edges that are worth waking another worker for.
const minParallelArcs = 1 << 13

// A Step says what the barrier needs to know of the step that has ended.
type Step struct {
	Chunks int
	// NewPhase releases what was held for it.
	NewPhase bool
	// Shuffled says that the vertices did not compute in order of index.
	Shuffled bool
}

// Deliver empties the outboxes. Whether messages are pushed or pulled, and by how
// many workers, a vertex's are folded in the order of their senders, so a sum of
// floats comes out the same. exchange is nil unless there are other ranks.
//
// It reports whether the step's order cost it a sort.
func (b *Box[M]) Deliver(s Step, exchange func() error) (sorted bool, err error) {
	outboxes := b.outboxes[:s.Chunks]
	sorted = b.deliverBroadcasts(outboxes, s.Shuffled && !b.anyOrder)
	b.keepHeld(outboxes)
	if s.NewPhase {
		for _, held := range b.held {
			b.late.route(held)
		}
		b.held = nil
	}
	// Combined messages gather in the ghosts' slots before they leave. Others
	// wait for those from elsewhere, to take their place in the order.
	if exchange == nil || b.Combine != nil {
		sorted = b.deliverEnvelopes(outboxes, s) || sorted
	}
	if exchange != nil {
		if err = exchange(); err == nil {
			sorted = b.deliverEnvelopes(outboxes, s) || sorted
		}
	}
	return sorted, err
}

func (b *Box[M]) deliverEnvelopes(outboxes []outbox[M], s Step) (sorted bool) {
	count := 0
	for _, p := range b.ports {
		count, p.filed = count+p.filed, 0
	}
	sorted = s.Shuffled && count > 0 && !b.anyOrder
	if s.NewPhase {
		count, b.keeps = count+b.keeps, 0
	}
	unsorted := sorted || (b.late.filed > 0 || s.NewPhase) && !b.anyOrder
	if count, b.late.filed = count+b.late.filed, 0; count == 0 {
		return false
	}
	b.pool.Run(len(b.kept), count > minParallelArcs/2, func(worker, bucket int) {
		p, late := b.ports[worker], &b.late.out.buckets[bucket]
		runs := append(p.runs[:0], *late)
		if *late = (*late)[:0]; s.NewPhase {
			runs, b.kept[bucket] = append(runs, b.kept[bucket]...), nil
		}
		for i := range outboxes {
			filed := &outboxes[i].buckets[bucket]
			runs, *filed = append(runs, *filed), (*filed)[:0]
		}
		if p.runs = runs; unsorted && !inOrder(runs) {
			p.putAll(sortRuns(runs, &p.sorting))
		} else {
			for _, run := range runs {
				p.putAll(run)
			}
		}
		clear(runs)
	})
	return sorted
}

func (b *Box[M]) deliverBroadcasts(outboxes []outbox[M], sort bool) (sorted bool) {
	var arcs, count int64
	for i := range outboxes {
		out := &outboxes[i]
		arcs, count = arcs+out.arcs, count+int64(len(out.broadcasts))
		if sort {
			slices.SortFunc(out.broadcasts, func(a, b broadcast[M]) int { return cmp.Compare(a.from, b.from) })
		}
	}
	if count == 0 {
		return false
	}
	b.broadcasting = true
	// Each pushing worker reads every broadcast and takes its own range of the
	// row, so rows must be long to share.
	pushers := max(1, min(len(b.ports), int(arcs/count/(longRow/2)), int(arcs/minParallelArcs)))
	if !b.sorted {
		pushers = 1
	}
	if b.loops == nil || b.graph.Cluster() != nil || !b.loops.pull(b, outboxes, arcs/int64(pushers)+count) {
		span := uint32(b.graph.NumSlots()/pushers/bucketSpan+1) * bucketSpan
		b.pool.Run(pushers, true, func(worker, share int) {
			for i := range outboxes {
				b.ports[worker].push(outboxes[i].broadcasts, uint32(share)*span, span)
			}
		})
	}
	for i := range outboxes {
		out := &outboxes[i]
		if b.loops == nil {
			clear(out.broadcasts)
		}
		out.broadcasts, out.arcs = out.broadcasts[:0], 0
	}
	return sort
}

// push delivers broadcasts to their targets among span slots from lo.
func (p *Port[M]) push(broadcasts []broadcast[M], lo, span uint32) {
	switch b := p.box; {
	case b.running:
		b.loops.relax(p, broadcasts, lo, span, false)
	case b.loops != nil:
		b.loops.push(p, broadcasts, lo, span)
	default:
		for _, sent := range broadcasts {
			for _, to := range b.view.Row(sent.from) {
				if to-lo < span {
					p.put(to, sent.message)
				}
			}
		}
	}
}

// TakeRemote removes the messages that leave this rank. It gives ghost those that
// were combined in a ghost's slot, and returns the others, the held ones first.
func (b *Box[M]) TakeRemote(ghost func(slot uint32, m M)) []Envelope[M] {
	n, inbox := uint32(b.graph.Len()), make([]M, 1)
	for at := n / 64; int(at) < len(b.Has); at++ {
		ghosts := block.Mask{Block: at, Bits: b.Has[at]}
		if at == n/64 {
			ghosts.Bits &^= 1<<(n%64) - 1
		}
		b.Has[at] &^= ghosts.Bits
		for slot := range ghosts.Slots() {
			b.Take(slot, &inbox)
			ghost(slot, inbox[0])
		}
	}
	remote := b.late.out.remote
	b.late.out.remote = nil
	for i := range b.outboxes {
		remote, b.outboxes[i].remote = append(remote, b.outboxes[i].remote...), nil
	}
	return remote
}

// Receive files a message from another rank for a slot here.
func (b *Box[M]) Receive(from, slot uint32, m M) { b.late.file(Envelope[M]{from, slot, m}) }
