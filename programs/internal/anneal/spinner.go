package anneal

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A spinner publishes one label for each vertex, drawn from the softmax.
type spinner[L tally.Word] struct{ core }

func (p *spinner[L]) Setup(s *pregel.Setup[L]) { setup(&p.core, s, "spinner") }

func (p *spinner[L]) label(l *L) uint32 { return uint32(*l) }

func (p *spinner[L]) Compute(v *pregel.Vertex[L, L]) {
	v.VoteToHalt()
	w, old := p.turnTo(v.Worker(), v.Slot()), uint32(*v.State())
	if v.Superstep() == 0 {
		label := p.firstLabel(v.Slot(), v.Rand())
		*v.State() = L(label)
		v.Publish(L(label))
		if v.NumNeighbors() > 0 || p.pinned(v.Slot()) {
			w.add(label, height)
		}
		return
	}
	if v.NumNeighbors() == 0 || p.pinned(v.Slot()) {
		return
	}
	t := w.tally
	total := tally.Count(t, v, ^L(0))
	w.see(old, -height)
	sum := p.softmax(w, v.Slot(), [4]uint32{old, old, uint32(v.RandN(p.k)), old}, total, 1)
	w.see(old, height)

	next, left := uint32(0), int64(v.Rand()*float64(sum))
	for _, part := range t.Labels() {
		if left >= 0 {
			next = part
		}
		left, t.Weight[part] = left-t.Weight[part], 0
	}
	if left >= 0 {
		next = p.wheel.Draw(v.Rand())
	}
	if next != old {
		w.add(old, -height)
		w.add(next, height)
		*v.State() = L(next)
		v.Publish(L(next))
	}
	w.pass()
}
