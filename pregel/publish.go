package pregel

import (
	"slices"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/plain"

	"fmt"
	"iter"
	"sync/atomic"
	"unsafe"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/board"
)

// Publish sets the value that the vertex's neighbours read, until it publishes
// again. Outside [Sync] they see it at once, provided that M has no pointer
// and at most 8 bytes; any other is seen at the next barrier.
//
// Whatever m points to must not change afterwards.
func (v *Vertex[S, M]) Publish(m M) {
	v.published |= 1 << (v.slot % 64)
	*v.pending.At(v.slot & v.pendingMask) = m
}

// show makes the vertex's new value visible in a step that shows it at once: when
// Compute returns, and before any message leaves. Publish leaves that to others
// so as to be small enough to inline.
func (v *Vertex[S, M]) show() {
	if v.published>>(v.slot%64)&1 != 0 && v.atOnce {
		v.values.Store(v.slot, *v.pending.At(v.slot % 64))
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
			v.fetch()
		}
		base := v.values.Base
		for i, u := range v.row() {
			// This is Cells.Load, which is too long to inline. The size is a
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
				x := uint16(board.LoadNarrow(base, uintptr(u)*2))
				m = *(*M)(unsafe.Pointer(&x))
			case size == 1:
				x := uint8(board.LoadNarrow(base, uintptr(u)))
				m = *(*M)(unsafe.Pointer(&x))
			}
			if !yield(i, m) {
				return
			}
		}
	}
}

// SumNeighbors adds up what Neighbors would yield, in an order that is fixed by
// the graph. It is faster than a program's own loop.
func SumNeighbors[S any, M Number](v *Vertex[S, M]) (sum M) {
	if v.prefetchSum && v.unfetched != 0 {
		v.fetch()
	}
	if v.atOnce && !board.PlainAccess {
		for _, m := range v.Neighbors() {
			sum += m
		}
		return sum
	}
	base, row := v.values.Base, v.row()
	at := func(i int) M { return *(*M)(unsafe.Add(base, uintptr(row[i])*unsafe.Sizeof(sum))) }
	for ; v.unrolled && len(row) > 8; row = row[8:] {
		sum += at(0) + at(1) + at(2) + at(3) + (at(4) + at(5) + at(6) + at(7))
	}
	for i := range row {
		sum += at(i)
	}
	return sum
}

// maxUnrolled is the number of vertices up to which a sum's loop is unrolled. With
// more, its loads miss the cache, and a second loop's mispredicted end holds them up.
const maxUnrolled = 1 << 16

// NumNeighbors returns how many values Neighbors yields.
func (v *Vertex[S, M]) NumNeighbors() int {
	return int(v.read.Offsets[v.slot+1] - v.read.Offsets[v.slot])
}

// Neighbor returns the published value at position i of Neighbors.
func (v *Vertex[S, M]) Neighbor(i int) M { return v.values.Load(v.row()[i]) }

// NeighborIndex returns the index of the vertex at position i of Neighbors.
func (v *Vertex[S, M]) NeighborIndex(i int) uint32 { return v.indexOf(v.row()[i]) }

// Weights returns the weight of the edge at each position of Neighbors, or nil
// in an unweighted graph.
func (v *Vertex[S, M]) Weights() []float64 {
	if v.weighed = true; v.read.Weights == nil {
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

// Ask makes the published value of any vertex, given by index, readable through
// [Vertex.Answer] in the next superstep. It needs [Setup.Asks]. A rank sends one
// request for each vertex, however many of its own ask.
func (v *Vertex[S, M]) Ask(index uint32) {
	if v.requests == nil {
		panic("Ask needs Setup.Asks")
	} else if int64(index) >= int64(v.total) {
		panic(fmt.Sprintf("a request for index %d, in a graph of %d vertices", index, v.total))
	}
	v.asked = append(v.asked, index)
}

// Answer returns the published value of a vertex that this one has asked for in
// the superstep before.
func (v *Vertex[S, M]) Answer(index uint32) M {
	if v.requests == nil || !v.requests.Has(index) {
		panic(fmt.Sprintf("Answer(%d) needs Ask(%[1]d) in the superstep before", index))
	}
	return v.requests.Answer(v.values, index)
}

// fetch is kept out of the loops that call it, so that they still inline.
//
//go:noinline
func (v *Vertex[S, M]) fetch() {
	v.values.Prefetch(&v.read, block.Mask{Block: v.slot / 64, Bits: v.unfetched})
	v.unfetched = 0
}

// Clone returns a copy of a list that a vertex is to publish or keep. Where the graph's arcs
// do not fit in memory and T has no pointer, the copy is on disk until the process ends.
func Clone[T, S, M any](v *Vertex[S, M], list []T) []T {
	if v.arena.Budget == nil || len(list) == 0 || unsafe.Sizeof(list[0]) == 0 || !plain.Is[T]() {
		return slices.Clone(list)
	}
	return memory.Clone(&v.arena, list)
}
