package anneal

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A revolver publishes each vertex's two likeliest parts, each with its height
// above the floor that all parts share.
type revolver[B tally.Belief] struct {
	core
}

func (r *revolver[B]) Setup(s *pregel.Setup[B]) { setup(&r.core, s, "revolver") }

func (r *revolver[B]) label(b *B) uint32 {
	first, _, _, _ := tally.Unpack(*b)
	return first
}

func (r *revolver[B]) Compute(v *pregel.Vertex[B, B]) {
	v.VoteToHalt()
	w, old := r.turnTo(v.Worker(), v.Slot()), *v.State()
	if v.Superstep() == 0 {
		label := r.firstLabel(v.Slot(), v.Rand())
		*v.State() = tally.Pack[B](label, height, label, 0)
		v.Publish(*v.State())
		if v.NumNeighbors() > 0 || r.pinned(v.Slot()) {
			w.add(label, height)
		}
		return
	}
	if v.NumNeighbors() == 0 || r.pinned(v.Slot()) {
		return
	}
	t := w.tally
	total := tally.CountBeliefs(t, v)
	first, h1, second, h2 := tally.Unpack(old)
	w.see(first, -int64(h1))
	w.see(second, -int64(h2))
	sum := r.softmax(w, v.Slot(), [4]uint32{first, second, uint32(v.RandN(r.k)), first}, total, height)
	w.see(first, int64(h1))
	w.see(second, int64(h2))

	if next := r.learn(t, old, sum); next != old {
		r.book(w, old, -1)
		r.book(w, next, 1)
		*v.State() = next
		v.Publish(next)
	}
	w.pass()
}

func (r *revolver[B]) book(w *worker, b B, sign int64) {
	first, h1, second, h2 := tally.Unpack(b)
	w.add(first, sign*int64(h1))
	w.add(second, sign*int64(h2))
	w.add(uint32(r.k), sign*int64(height-h1-h2))
}

// learn returns the belief after p ← p + α·(softmax − p), and clears the tally.
func (r *revolver[B]) learn(t *tally.Tally, old B, sum int64) B {
	first, h1, second, h2 := tally.Unpack(old)
	// In the units of the odds, what the update keeps of a unit of height.
	kept := (1 - r.rate) / r.rate * float32(sum) * (1.0 / height)
	t.Weight[first] += int64(kept * float32(h1))
	t.Weight[second] += int64(kept * float32(h2))
	shift := int64(kept * float32(height-h1-h2) / float32(r.k))

	var top, next int64
	weights, salt := t.Weight, int64(first)
	for _, part := range t.Labels() {
		key := max(0, weights[part]+shift)<<16 | (int64(part) ^ salt ^ 0xffff)
		weights[part] = 0
		top, next = max(top, key), max(next, min(top, key))
	}
	perOdds := r.rate * height / float32(sum)
	p1, p2 := float32(top>>16)*perOdds, float32(next>>16)*perOdds
	if rest := height - p1 - p2; rest < 0 || r.k == 2 {
		scale := height / (p1 + p2 + 1e-9)
		p1, p2 = p1*scale, p2*scale
	} else {
		floor := rest / float32(r.k-2)
		p1, p2 = p1-floor, p2-floor
	}
	n1 := max(1, min(height, int32(p1+0.5)))
	n2 := max(0, min(height-n1, int32(p2+0.5)))
	first, second = uint32(uint16(top^salt^0xffff)), uint32(uint16(next^salt^0xffff))
	if n2 == 0 {
		second = first
	}
	return tally.Pack[B](first, uint32(n1), second, uint32(n2))
}
