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
	if v.atOnce {
		v.values.store(v.slot, m)
	} else {
		*v.pending.at(v.slot) = m
	}
}

// Neighbors yields the position and the published value of each neighbour in
// the direction [Setup.Read], in ascending order of index. A neighbour that
// has published nothing gives the zero value.
func (v *Vertex[S, M]) Neighbors() iter.Seq2[int, M] {
	return func(yield func(int, M) bool) {
		base, bounds := v.values.base, v.values.bounds
		for i, u := range v.read.Targets[v.read.Offsets[v.slot]:v.read.Offsets[v.slot+1]] {
			_ = bounds[u]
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
				x := uint16(atomic.LoadUint32((*uint32)(unsafe.Add(base, uintptr(u&^1)*2))) >> (u * 16 & 31))
				m = *(*M)(unsafe.Pointer(&x))
			case size == 1:
				x := uint8(atomic.LoadUint32((*uint32)(unsafe.Add(base, uintptr(u&^3)))) >> (u * 8 & 31))
				m = *(*M)(unsafe.Pointer(&x))
			}
			if !yield(i, m) {
				return
			}
		}
	}
}

// NumNeighbors returns how many values Neighbors yields.
func (v *Vertex[S, M]) NumNeighbors() int {
	return int(v.read.Offsets[v.slot+1] - v.read.Offsets[v.slot])
}

// Neighbor returns the published value at position i of Neighbors.
func (v *Vertex[S, M]) Neighbor(i int) M { return v.values.load(v.read.Row(v.slot)[i]) }

// NeighborIndex returns the index of the vertex at position i of Neighbors.
func (v *Vertex[S, M]) NeighborIndex(i int) uint32 { return v.indexOf(v.read.Row(v.slot)[i]) }

// Weights returns the weight of the edge at each position of Neighbors, or nil
// in an unweighted graph.
func (v *Vertex[S, M]) Weights() []float64 {
	if v.read.Weights == nil {
		return nil
	}
	return v.read.Weights[v.read.Offsets[v.slot]:v.read.Offsets[v.slot+1]]
}

// Counts returns how many arcs, 1 or 2, join the vertex to each position of
// Neighbors. It is nil unless the program reads both ways in a directed graph.
func (v *Vertex[S, M]) Counts() []uint8 {
	if v.read.Counts == nil {
		return nil
	}
	return v.read.Counts[v.read.Offsets[v.slot]:v.read.Offsets[v.slot+1]]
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
		b.values.copyRange(b.pending, count, e.graph.Slots())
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
