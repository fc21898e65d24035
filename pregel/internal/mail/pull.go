package mail

import (
	"math"
	"math/bits"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
)

// The cost of an edge that is pushed, and of a vertex that is looked at, where
// an edge that is pulled costs 1.
const (
	pushCost  = 2
	visitCost = 1
	// A pull of one and the same message stops at the first neighbour that has
	// sent it, and reads about this fraction of the edges.
	earlyExit = 8
)

// pullSpan is the number of blocks in one task.
const pullSpan = 16

func (l numberLoops[M]) pull(b *Box[M], outboxes []outbox[M], pushing int64) (done bool) {
	n, workers := int64(len(b.combined)), int64(len(b.ports))
	if b.running && b.op != 0 || pushCost*pushing < visitCost*n/workers {
		return false
	}
	// No vertex can get better than bound.
	var bound M
	seen, uniform := false, true
	for i := 0; i < len(outboxes) && l.fold != Sum; i++ {
		for _, sent := range outboxes[i].broadcasts {
			if !seen || math.IsNaN(float64(bound)) {
				uniform = uniform && !seen
				bound, seen = sent.message, true
			} else if sent.message != bound {
				bound, uniform = folded(l.fold, bound, sent.message), false
			}
		}
	}
	uniform = uniform && l.fold != Sum && b.op == 0 && !math.IsNaN(float64(bound))
	edges := int64(len(b.view.Targets))
	if b.running {
		edges = l.improvable(b, bound)
	}
	if uniform && b.running {
		edges /= earlyExit
	}
	if pushCost*pushing < (edges+visitCost*n)/workers {
		return false
	}

	if b.senders == nil {
		b.senders = make([]uint64, len(b.Has))
	}
	if b.sent == nil && !uniform {
		b.sent = make([]M, n)
		fill(b.sent, b.identity)
	}
	b.pool.Run(len(outboxes), true, func(_, chunk int) {
		for _, sent := range outboxes[chunk].broadcasts {
			if b.senders[sent.from/64] |= 1 << (sent.from % 64); !uniform {
				b.sent[sent.from] = folded(l.fold, b.sent[sent.from], sent.message)
			}
		}
	})
	from := b.graph.View(map[graph.Direction]graph.Direction{graph.Out: graph.In, graph.In: graph.Out, graph.Both: graph.Both}[b.send])
	b.pool.Run((len(b.Has)+pullSpan-1)/pullSpan, true, func(worker, task int) {
		for at := uint32(task * pullSpan); int(at) < min((task+1)*pullSpan, len(b.Has)); at++ {
			var got uint64
			if uniform {
				got = l.pullOne(b, from, at, bound)
			} else {
				got = l.pullMany(b, from, at, bound)
			}
			if p := b.ports[worker]; got != 0 && b.Has[at] == 0 {
				p.Woken = append(p.Woken, at)
			}
			b.Has[at] |= got
		}
	})
	b.pool.Run(len(outboxes), !uniform, func(_, chunk int) {
		for i := 0; i < len(outboxes[chunk].broadcasts) && !uniform; i++ {
			b.sent[outboxes[chunk].broadcasts[i].from] = b.identity
		}
	})
	clear(b.senders)
	return true
}

// improvable estimates how many edges lead to a vertex that bound would improve.
func (l numberLoops[M]) improvable(b *Box[M], bound M) (edges int64) {
	const samples = 256
	targets := b.view.Targets
	for i := range int64(samples) {
		edges += int64(better(l.fold, bound, b.combined[targets[int64(len(targets))*i/samples]]))
	}
	return int64(len(targets)) * edges / samples
}

func (b *Box[M]) anySender(row []uint32) bool {
	for _, u := range row {
		if b.senders[u/64]>>(u%64)&1 != 0 {
			return true
		}
	}
	return false
}

// pullOne pulls into a block a message that all the senders share, and returns
// which of its vertices got it.
func (l numberLoops[M]) pullOne(b *Box[M], from *graph.View, at uint32, m M) (got uint64) {
	slots := b.combined[at*64 : min(int(at*64+64), len(b.combined))]
	offsets := from.Offsets[at*64:][:len(slots)+1]
	var open uint64
	for i, old := range slots {
		open |= uint64((better(l.fold, m, old)|block.One(!b.running))&block.One(offsets[i+1] > offsets[i])) << (i % 64)
	}
	// The first neighbours are loaded ahead of the branches that wait for them.
	var firsts [64]uint32
	for rest := open; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % 64
		firsts[i] = from.Targets[offsets[i]]
	}
	for rest := open; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest) % 64
		got |= b.senders[firsts[i]/64] >> (firsts[i] % 64) & 1 << i
	}
	for rest := open &^ got; rest != 0; rest &= rest - 1 {
		if i := bits.TrailingZeros64(rest); b.anySender(from.Targets[offsets[i]+1 : offsets[i+1]]) {
			got |= rest & -rest
		}
	}
	for rest := got; rest != 0; rest &= rest - 1 {
		slot := &slots[bits.TrailingZeros64(rest)]
		*slot = folded(l.fold, *slot, m)
	}
	return got
}

// pullMany is pullOne for messages that differ. A minimum or maximum is settled
// once it reaches the bound.
func (l numberLoops[M]) pullMany(b *Box[M], from *graph.View, at uint32, bound M) (got uint64) {
	slots, sent := b.combined, b.sent
	for to := at * 64; to < min(at*64+64, uint32(len(slots))); to++ {
		row, old := from.Row(to), slots[to]
		m := old
		// A silent vertex has sent the identity, so no edge needs a test unless
		// its weight would change that.
		switch {
		case b.op != 0:
			first := from.Offsets[to]
			for i, u := range row {
				if b.senders[u/64]>>(u%64)&1 != 0 {
					m = folded(l.fold, m, weighed(b.op, sent[u], from.Weight(first+int64(i))))
				}
			}
		case l.fold == Sum:
			for _, u := range row {
				m += sent[u]
			}
		case beats(l.fold, old, bound) || old == bound:
		case l.fold == Min:
			for i := 0; i < len(row) && m != bound; i++ {
				if x := sent[row[i]]; x < m {
					m = x
				}
			}
		default:
			for i := 0; i < len(row) && m != bound; i++ {
				if x := sent[row[i]]; x > m {
					m = x
				}
			}
		}
		if m != old || !b.running && b.anySender(row) {
			slots[to] = m
			got |= 1 << (to % 64)
		}
	}
	return got
}
