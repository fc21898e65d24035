package pregel

import (
	"iter"
	"math/bits"
	"sync/atomic"
	"unsafe"
)

// Publish sets the value that the vertex's neighbours read, until it publishes
// again. Outside [Sync] they see it at once, provided that M has no pointer
// and at most 8 bytes; any other is seen at the next barrier.
//
// Whatever m points to must not change afterwards.
func (v *Vertex[S, M]) Publish(m M) {
	v.published |= 1 << (v.slot % 64)
	*v.pending.at(v.slot & v.pendingMask) = m
}

// show makes the vertex's new value visible in a step that shows it at once: when
// Compute returns, and before any message leaves. Publish leaves that to others
// so as to be small enough to inline.
func (v *Vertex[S, M]) show() {
	if v.published>>(v.slot%64)&1 != 0 && v.atOnce {
		v.values.store(v.slot, *v.pending.at(v.slot % 64))
	}
}

// row returns the slots that the vertex reads. A graph has checked that they are
// in bounds.
func (v *Vertex[S, M]) row() []uint32 {
	hi, lo := v.read.Offsets[int(v.slot)+1], v.read.Offsets[v.slot]
	return v.read.Targets[lo:hi]
}

// Neighbors yields the position and the published value of each neighbour in
// the direction [Setup.Read], in ascending order of index. A neighbour that
// has published nothing gives the zero value.
func (v *Vertex[S, M]) Neighbors() iter.Seq2[int, M] {
	return func(yield func(int, M) bool) {
		if v.unfetched != 0 {
			v.fetchAhead()
		}
		base := v.values.base
		for i, u := range v.row() {
			// This is cells.load, which is too long to inline. The size is a
			// constant, so one case remains.
			var m M
			switch size := unsafe.Sizeof(m); {
			case size > 8:
				m = *(*M)(unsafe.Add(base, uintptr(u)*size))
			case size > 4:
				x := atomic.LoadUint64((*uint64)(unsafe.Add(base, uintptr(u)*8)))
				m = *(*M)(unsafe.Pointer(&x))
			case size > 2:
				x := atomic.LoadUint32((*uint32)(unsafe.Add(base, uintptr(u)*4)))
				m = *(*M)(unsafe.Pointer(&x))
			case size == 2:
				x := uint16(loadNarrow(base, uintptr(u)*2))
				m = *(*M)(unsafe.Pointer(&x))
			case size == 1:
				x := uint8(loadNarrow(base, uintptr(u)))
				m = *(*M)(unsafe.Pointer(&x))
			}
			if !yield(i, m) {
				return
			}
		}
	}
}

// SumNeighbors adds up what Neighbors would yield, in an order that is fixed by
// the graph. Its loop is unrolled, and faster than a program's own.
func SumNeighbors[S any, M Number](v *Vertex[S, M]) (sum M) {
	if v.atOnce {
		for _, m := range v.Neighbors() {
			sum += m
		}
		return sum
	}
	if v.coldSums && v.unfetched != 0 {
		v.fetchAhead()
	}
	base, row := v.values.base, v.row()
	at := func(i int) M { return *(*M)(unsafe.Add(base, uintptr(row[i])*unsafe.Sizeof(sum))) }
	for ; len(row) > 8; row = row[8:] {
		sum += at(0) + at(1) + at(2) + at(3) + (at(4) + at(5) + at(6) + at(7))
	}
	for i := range row {
		sum += at(i)
	}
	return sum
}

// NumNeighbors returns how many values Neighbors yields.
func (v *Vertex[S, M]) NumNeighbors() int {
	return int(v.read.Offsets[v.slot+1] - v.read.Offsets[v.slot])
}

// Neighbor returns the published value at position i of Neighbors.
func (v *Vertex[S, M]) Neighbor(i int) M { return v.values.load(v.row()[i]) }

// NeighborIndex returns the index of the vertex at position i of Neighbors.
func (v *Vertex[S, M]) NeighborIndex(i int) uint32 { return v.indexOf(v.row()[i]) }

// Weights returns the weight of the edge at each position of Neighbors, or nil
// in an unweighted graph.
func (v *Vertex[S, M]) Weights() []float64 {
	if v.read.Weights == nil {
		return nil
	}
	return v.read.Weights[v.read.Offsets[v.slot]:v.read.Offsets[v.slot+1]]
}

// Multiplicities returns how many arcs, 1 or 2, join the vertex to each position of
// Neighbors. It is nil unless the program reads both ways in a directed graph.
func (v *Vertex[S, M]) Multiplicities() []uint8 {
	if v.read.Multiplicities == nil {
		return nil
	}
	return v.read.Multiplicities[v.read.Offsets[v.slot]:v.read.Offsets[v.slot+1]]
}

// A board holds what the vertices have published.
type board[M any] struct {
	values  cells[M]
	pending cells[M] // unused if atOnce
	atOnce  bool
}

// A marked is some of the 64 vertices of a block.
type marked struct {
	block uint32
	bits  uint64
}

func (m marked) slots() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for rest := m.bits; rest != 0; rest &= rest - 1 {
			if !yield(m.block*64 + uint32(bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

// commitPublished makes the step's published values visible.
func (e *engine[S, M]) commitPublished() {
	b := &e.board
	if b.atOnce {
		return
	}
	count := 0
	for _, v := range e.vertices {
		count += v.tally.publishedCount
	}
	if count == 0 {
		return
	}
	if count == e.graph.Len() {
		b.values, b.pending = b.pending, b.values
		b.values.copyRange(b.pending, count, e.graph.NumSlots())
		return
	}
	e.pool.Run(len(e.vertices), count > minParallelCost, func(_, w int) {
		values, pending := b.values, b.pending
		for _, m := range e.vertices[w].tally.published {
			for slot := range m.slots() {
				*values.at(slot) = *pending.at(slot)
			}
		}
	})
}
