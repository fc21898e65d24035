package pregel

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// deliver puts the messages that the step held back into the mailbox. Whether
// they are pushed or pulled, and by how many workers, a vertex's messages are
// folded in the order of their senders, so a sum of floats comes out the same.
func (e *engine[S, M]) deliver(newPhase bool) error {
	e.deliverSaid()
	late := &e.latecomers
	for _, v := range e.vertices {
		e.held = append(e.held, v.post.held...)
		v.post.held = v.post.held[:0]
	}
	if newPhase {
		for _, held := range e.held {
			late.route(held)
		}
		e.held = nil
	}
	if e.link == nil {
		e.deliverFiled()
		return nil
	}
	// Combined messages gather in the ghosts' slots before they leave. Others
	// wait for those from elsewhere, to take their place in the order.
	if e.box.combine != nil {
		e.deliverFiled()
	}
	if err := e.exchangeMessages(); err != nil {
		return err
	}
	e.deliverFiled()
	return nil
}

// deliverFiled empties the outboxes.
func (e *engine[S, M]) deliverFiled() {
	count := 0
	for _, v := range e.vertices {
		count += v.post.filed
		v.post.filed = 0
	}
	unsorted := e.latecomers.filed > 0
	if count > 0 {
		// Running by degree would cost this program a sort in every step.
		unsorted, e.orders, e.inIndexOrder = unsorted || e.orders != nil, nil, e.options.Mode == Sync
	}
	count, e.latecomers.filed = count+e.latecomers.filed, 0
	if count == 0 {
		return
	}
	outboxes := e.outboxes[:len(e.chunks)]
	e.pool.Run(len(outboxes[0].buckets), count > minParallelCost/4, func(_, bucket int) {
		if unsorted {
			e.sortBySender(bucket)
		}
		for i := range outboxes {
			filed := &outboxes[i].buckets[bucket]
			for _, m := range *filed {
				if e.box.put(m.to, m.message) {
					e.box.flag(m.to)
				}
			}
			clear(*filed)
			*filed = (*filed)[:0]
		}
	})
}

// sortBySender brings one bucket of every outbox, and of the messages from
// an earlier step or another rank, into the first outbox, by sender.
func (e *engine[S, M]) sortBySender(bucket int) {
	all := e.latecomers.out.buckets[bucket]
	for i := range e.chunks {
		filed := &e.outboxes[i].buckets[bucket]
		all = append(all, *filed...)
		*filed = (*filed)[:0]
	}
	slices.SortStableFunc(all, func(a, b envelope[M]) int { return cmp.Compare(a.from, b.from) })
	e.outboxes[0].buckets[bucket], e.latecomers.out.buckets[bucket] = all, e.outboxes[0].buckets[bucket]
}

// deliverSaid delivers what SendAll stored.
func (e *engine[S, M]) deliverSaid() {
	b := e.box
	var arcs int64
	speakers, count := e.speakers[:0], 0
	for _, v := range e.vertices {
		arcs += v.post.saidArcs
		count += v.tally.speakerCount
	}
	if count == 0 {
		return
	}
	for _, block := range e.blocks {
		if bits := b.speakers[block]; bits != 0 {
			speakers = append(speakers, marked{block, bits})
		}
	}
	e.speakers = speakers

	// Each pushing worker reads every speaker and takes its own range of the
	// row, so rows must be long to share, and in order, which ghosts' slots are not.
	pushers := max(1, min(len(e.vertices), int(arcs/int64(count)/minPushShare), int(arcs/minParallelCost)))
	if e.link != nil || b.view.Unordered {
		pushers = 1
	}
	pullCost := int64(len(b.view.Targets)+e.graph.Len()) / int64(len(e.vertices))
	if e.link == nil && b.loops != nil && pushCost*(arcs/int64(pushers)+int64(count)) > pullCost {
		e.pull()
	} else {
		span := uint32(e.graph.NumSlots()/pushers/bucketSpan+1) * bucketSpan
		e.pool.Run(pushers, true, func(_, p int) { b.push(speakers, uint32(p)*span, uint32(p+1)*span) })
	}

	for _, s := range speakers {
		b.speakers[s.block] = 0
		if b.running && b.op == 0 {
			continue // What was said before improves nothing, so it may stay.
		}
		for slot := range s.slots() {
			b.said[slot] = b.identity
		}
	}
}

const (
	minPushShare = 16 // the fewest edges of a row that are worth a search for them
	pushCost     = 2  // of pushing along an edge, where pulling costs 1
)

func (e *engine[S, M]) pull() {
	from := e.graph.View(reverse(e.setup.Send))
	blocks := uint32(len(e.awake))
	const span = 16
	e.pool.Run(int(blocks+span-1)/span, true, func(_, task int) {
		for block := uint32(task) * span; block < min(uint32(task+1)*span, blocks); block++ {
			if got := e.box.loops.pull(e.box, from, block); got != 0 {
				e.box.has[block] |= got
				e.agenda.add(block)
			}
		}
	})
}

func reverse(d graph.Direction) graph.Direction {
	switch d {
	case graph.Out:
		return graph.In
	case graph.In:
		return graph.Out
	}
	return d
}

// push delivers what the speakers said to their neighbours in [lo, hi).
func (b *mailbox[M]) push(speakers []marked, lo, hi uint32) {
	if b.loops != nil {
		b.loops.push(b, speakers, lo, hi)
		return
	}
	for _, s := range speakers {
		for from := range s.slots() {
			for _, to := range b.view.Row(from) {
				if lo <= to && to < hi {
					b.put(to, b.said[from])
					b.flag(to)
				}
			}
		}
	}
}

// clip narrows the entries [first, end) of one row to the targets in [lo, hi).
func clip(view *graph.View, first, end int64, lo, hi uint32) (int64, int64) {
	row := view.Targets[first:end]
	if len(row) > 0 && row[len(row)-1] >= hi {
		n, _ := slices.BinarySearch(row, hi)
		row, end = row[:n], first+int64(n)
	}
	if len(row) > 0 && row[0] < lo {
		n, _ := slices.BinarySearch(row, lo)
		first += int64(n)
	}
	return first, end
}
