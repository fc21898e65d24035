package refine

import (
	"math"
	"slices"
)

// borders lists the vertices on each part's boundary, among others that once were.
type borders struct {
	border [][]uint32
	listed []uint32 // 1 + the part in whose list a vertex was last put
}

func (p *Partition) listBorders() {
	p.borders = borders{make([][]uint32, len(p.sizes)), make([]uint32, len(p.labels))}
	for _, v := range p.boundary() {
		p.list(v)
	}
}

func (p *Partition) list(v uint32) {
	if part := p.labels[v]; p.listed[v] != part+1 {
		p.border[part], p.listed[v] = append(p.border[part], v), part+1
	}
}

// borderOf returns a part's list, without the vertices that have left it.
func (p *Partition) borderOf(part uint32) []uint32 {
	p.border[part] = slices.DeleteFunc(p.border[part], func(v uint32) bool { return p.labels[v] != part })
	p.work += int64(len(p.border[part]))
	return p.border[part]
}

// A router finds ways through the parts.
type router struct {
	*Partition
	neighbours map[uint32][]uint32
	blocked    map[hop]bool
}

type hop struct {
	from, to uint32
	kind     int
}

// channel lessens the strain to the goal if it can, and breaks no piece. It passes
// load from part to neighbouring part, between a strained one and the nearest that
// has room, or load to spare.
func (p *Partition) channel(goal float64, end int64) {
	l := &p.ledger
	for before := math.Inf(1); p.Strain() > goal && p.Strain() < before; {
		before = p.Strain()
		r := router{p, map[uint32][]uint32{}, map[hop]bool{}}
		for i := range l.Held {
			for p.work < end && r.relieve(uint32(i/l.Kinds), i%l.Kinds) {
			}
		}
	}
}

// relieve tries one way, and reports whether there was any.
func (r *router) relieve(origin uint32, kind int) bool {
	l := &r.ledger
	at := func(part uint32) int { return int(part)*l.Kinds + kind }
	// What a part can give up or take on for the origin, and that one's need as a negative number.
	slack, along := func(part uint32) int64 { return l.Most[at(part)] - l.Held[at(part)] }, func(near, far uint32) hop { return hop{near, far, kind} }
	if slack(origin) >= 0 {
		slack, along = func(part uint32) int64 { return l.Held[at(part)] - l.Least[at(part)] }, func(near, far uint32) hop { return hop{far, near, kind} }
	}
	if slack(origin) >= 0 {
		return false
	}
	// A part with a sliver of room is passed through, while there are better.
	worthwhile := min(-slack(origin), max(1, (l.Most[at(origin)]-int64(l.Shares[at(origin)]))/4))
	before, queue, goal := map[uint32]uint32{origin: origin}, []uint32{origin}, origin
	for i := 0; i < len(queue) && slack(goal) < worthwhile; i++ {
		for _, part := range r.beside(queue[i]) {
			if _, met := before[part]; !met && !r.blocked[along(queue[i], part)] {
				if before[part], queue = queue[i], append(queue, part); slack(part) > slack(goal) {
					goal = part
				}
			}
		}
	}
	if r.work += 16 * int64(len(queue)); slack(goal) <= 0 {
		return false
	}
	for amount, far := -slack(origin), goal; far != origin; far = before[far] {
		if h := along(before[far], far); !r.transfer(h, amount) {
			r.blocked[h] = true
			break
		}
	}
	return true
}

func (r *router) beside(part uint32) []uint32 {
	if _, ok := r.neighbours[part]; !ok {
		var parts []uint32
		for _, v := range r.borderOf(part) {
			for _, l := range r.linksOf(v) {
				parts = append(parts, l.part)
			}
		}
		slices.Sort(parts)
		r.neighbours[part] = slices.Clone(slices.Compact(parts))
	}
	return r.neighbours[part]
}

// transfer moves about an amount of load across a boundary, at the least cost, and
// reports whether it moved any. A vertex takes along all that hangs on it.
func (p *Partition) transfer(h hop, amount int64) (moved bool) {
	const far = 1 << 13
	order := 0.5 // Of equal gains the earliest goes first, which keeps the boundary smooth.
	offer := func(v uint32) {
		if p.labels[v] == h.from && !p.level.Pinned(v) {
			if gain, beside := p.gain(v, h.to); beside {
				order -= 0x1p-30
				p.queue.Set(0, v, float64(gain)+order)
			}
		}
	}
	p.queue.Reset(1, len(p.labels))
	for _, v := range p.borderOf(h.from) {
		offer(v)
	}
	fits := func(load []int64) bool { return p.ledger.Takes(load, h.to) && p.ledger.Spares(load, h.from) }
	for amount > 0 && !p.queue.Empty(0) {
		v := p.queue.Pop(0)
		if p.labels[v] != h.from || !fits(p.level.Load(v)) {
			continue
		}
		vertices, known := p.hanging(v, far)
		vertices = append(vertices, v)
		load := p.loadOf(vertices)
		if !known || !fits(load) || len(vertices) == p.sizes[h.from] || slices.ContainsFunc(vertices, p.level.Pinned) {
			continue
		}
		for _, u := range vertices {
			p.move(u, h.to)
		}
		for _, u := range p.level.Row(v) {
			offer(u)
		}
		amount, moved = amount-load[h.kind], moved || load[h.kind] > 0
	}
	return moved
}
