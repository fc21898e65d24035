package pregel

import (
	"iter"
	"math"
	"unsafe"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/board"
)

// A Block is up to 64 vertices with consecutive slots. A program whose vertices do
// very little can save the call for each with the method
//
//	ComputeBlock(b *Block[S, M])
//
// After superstep 0, the engine calls it in place of Compute for a block whose
// vertices are all awake and have no mail. It must do what Compute would for each,
// in a way that does not depend on which of them share a block. A Block is valid
// only until that call returns, as is every slice that comes from it.
type Block[S, M any] Vertex[S, M]

// States returns the vertices' states, for reading and writing. Other methods
// name a vertex by its position among them.
func (b *Block[S, M]) States() []S { return b.states[b.slot:min(int(b.slot)+64, len(b.states))] }

// Slot returns the slot of the first vertex, which is a multiple of 64.
func (b *Block[S, M]) Slot() uint32 { return b.slot }

// Worker returns the worker that is computing the block.
func (b *Block[S, M]) Worker() Worker { return b.worker }

// OutDegree returns the number of arcs that leave the vertex at position i.
func (b *Block[S, M]) OutDegree(i int) int {
	at := int(b.slot) + i
	return int(b.out[at+1] - b.out[at])
}

// VoteToHalt votes for all the vertices.
func (b *Block[S, M]) VoteToHalt() { b.halted = block.All }

// Publish is [Vertex.Publish] for the vertex at position i. Outside [Sync], the
// value is seen by the time that ComputeBlock returns.
func (b *Block[S, M]) Publish(i int, m M) {
	b.published |= 1 << (i & 63)
	*b.pending.At((b.slot + uint32(i)) & b.pendingMask) = m
}

// NeighborSums yields the position of each vertex and what [SumNeighbors] would
// return for it. In a range statement it compiles to one loop with its body.
func NeighborSums[S any, M Number](b *Block[S, M]) iter.Seq2[int, M] {
	return func(yield func(int, M) bool) {
		base, targets, offsets := b.values.Base, unsafe.Pointer(unsafe.SliceData(b.read.Targets)), b.read.Offsets[b.slot:]
		at, plain := offsets[0], !b.unrolled && !b.prefetchSum && (board.PlainAccess || !b.atOnce)
		for i, end := range offsets[1:min(65, len(offsets))] {
			var sum M
			if !plain {
				sum, at = sumOfOne(b, i), end
			}
			for ; at < end; at++ { // A graph has checked its offsets and targets.
				sum += *(*M)(unsafe.Add(base, uintptr(*(*uint32)(unsafe.Add(targets, 4*at)))*unsafe.Sizeof(sum)))
			}
			if !yield(i, sum) {
				return
			}
		}
	}
}

//go:noinline
func sumOfOne[S any, M Number](b *Block[S, M], i int) M {
	b.slot += uint32(i)
	sum := SumNeighbors((*Vertex[S, M])(b))
	b.slot -= uint32(i)
	return sum
}

// runComputeBlock lets a block write numbers straight to the board where it can.
func (e *engine[S, M]) runComputeBlock(v *Vertex[S, M], at uint32) {
	own := v.pending
	direct := v.atOnce && board.PlainAccess && e.numeric
	if v.slot = at * 64; direct {
		v.pending, v.pendingMask = v.values, math.MaxUint32
	}
	if e.computeBlock((*Block[S, M])(v)); direct {
		v.pending, v.pendingMask = own, 63
		return
	}
	for ; v.atOnce && v.slot < at*64+64; v.slot++ {
		v.show()
	}
}
