package mail

// loops are the per-edge loops of a built-in combiner. They are compiled for
// the number type, so that an edge costs no call.
type loops[M any] interface {
	// weigh applies an edge operation.
	weigh(op Op, m M, weight float64) M
	// improves reports whether a running combiner prefers m to old.
	improves(m, old M) bool
	// put is Port.putAll, post is Port.SendRow at once, and push is Port.push.
	put(p *Port[M], envelopes []Envelope[M])
	post(p *Port[M], slot, index uint32, m M)
	push(p *Port[M], broadcasts []broadcast[M], lo, span uint32)
	// relax is push for a running combiner. If it is to forward, it files the
	// messages that go outside the range.
	relax(p *Port[M], broadcasts []broadcast[M], lo, span uint32, forward bool)
	// pull delivers all the broadcasts from their targets' side, unless pushing,
	// which would take a worker so many edges, is faster.
	pull(b *Box[M], outboxes []outbox[M], pushing int64) (done bool)
}

type numberLoops[M Number] struct{ fold Fold }

func (numberLoops[M]) weigh(op Op, m M, weight float64) M { return weighed(op, m, weight) }

func (l numberLoops[M]) improves(m, old M) bool { return beats(l.fold, m, old) }

func (l numberLoops[M]) put(p *Port[M], envelopes []Envelope[M]) {
	slots, running := p.box.combined, p.box.running
	for _, e := range envelopes {
		if !running || beats(l.fold, e.Message, slots[e.To]) {
			slots[e.To] = folded(l.fold, slots[e.To], e.Message)
			p.flag(e.To)
		}
	}
}

func (l numberLoops[M]) post(p *Port[M], slot, index uint32, message M) {
	b := p.box
	view, slots := b.view, b.combined
	first := view.Offsets[slot]
	for i, to := range view.Targets[first:view.Offsets[slot+1]] {
		m := message
		if b.op != 0 {
			m = weighed(b.op, m, view.Weight(first+int64(i)))
		}
		if to-p.lo >= p.span {
			p.file(Envelope[M]{index, to, m})
		} else if !b.running || beats(l.fold, m, slots[to]) {
			slots[to] = folded(l.fold, slots[to], m)
			p.flag(to)
		}
	}
}

func (l numberLoops[M]) push(p *Port[M], broadcasts []broadcast[M], lo, span uint32) {
	b := p.box
	view, slots, op := b.view, b.combined, b.op
	for _, sent := range broadcasts {
		first, end := view.Offsets[sent.from], view.Offsets[sent.from+1]
		if end-first > longRow && b.sorted {
			first, end = clip(view, first, end, lo, span)
		}
		for i, to := range view.Targets[first:end] {
			m := sent.message
			if op != 0 {
				m = weighed(op, m, view.Weight(first+int64(i)))
			}
			if to-lo < span {
				slots[to] = folded(l.fold, slots[to], m)
				p.flag(to)
			}
		}
	}
}
