// Package assemble turns edges into compressed sparse rows, in parallel.
//
// Readers fill a [Batch] each and give it to a [Collector], which numbers the
// vertices. [Expand] then makes arcs of the edges, and [Sort] rows of the arcs.
package assemble

import (
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"

	"github.com/superstep/superstep/pregel/internal/idtable"
)

const (
	// Named marks a key that stands for a name. A key below it is the id itself.
	Named = 1 << 31
	// None is the target of a Pair that only declares its source.
	None = 1<<32 - 1
	// BatchSize is a good number of pairs for a batch: it fits a processor's cache.
	BatchSize = 1 << 16
)

// A Pair is the two ends of an edge: keys at first, indexes once numbered.
type Pair struct{ From, To uint32 }

// A Batch is a run of edges in the order of the input.
type Batch struct {
	// Seq orders the batches. It is below 1<<36.
	Seq   uint64
	Pairs []Pair
	// Weights and Mutual run beside Pairs and may stop short of it. The rest
	// weigh 1 and are directed.
	Weights []float64
	Mutual  []bool
	// Names holds the ids whose keys are Named plus a position in it.
	Names idtable.List

	starts []uint32 // where each bucket begins, during Sort
}

// Key returns the key of an id in this batch.
func (b *Batch) Key(id []byte) uint32 {
	if x, ok := idtable.Uint(id); ok && x < Named {
		return uint32(x)
	}
	b.Names.Add(id)
	return Named | uint32(b.Names.Len()-1)
}

// NumberKey returns the key of a numeric id in this batch.
func (b *Batch) NumberKey(x uint64) uint32 {
	if x < Named {
		return uint32(x)
	}
	var buf [20]byte
	return b.Key(strconv.AppendUint(buf[:0], x, 10))
}

// Add appends an edge, or with None as its target a vertex.
func (b *Batch) Add(from, to uint32) { b.Pairs = append(b.Pairs, Pair{from, to}) }

// Weigh gives the last edge a weight.
func (b *Batch) Weigh(w float64) { b.Weights = append(pad(b.Weights, len(b.Pairs)-1, 1), w) }

// MarkMutual makes the last edge undirected.
func (b *Batch) MarkMutual() { b.Mutual = append(pad(b.Mutual, len(b.Pairs)-1, false), true) }

// Reset empties the batch and keeps its memory.
func (b *Batch) Reset() {
	b.Pairs, b.Weights, b.Mutual = b.Pairs[:0], b.Weights[:0], b.Mutual[:0]
	b.Names.Reset()
}

// Clone returns a copy of the edges, without the names, in no spare memory.
func (b *Batch) Clone() *Batch {
	return &Batch{Seq: b.Seq, Pairs: slices.Clone(b.Pairs), Weights: slices.Clone(b.Weights), Mutual: slices.Clone(b.Mutual)}
}

func pad[T any](s []T, n int, value T) []T {
	for len(s) < n {
		s = append(s, value)
	}
	return s
}

// Count returns the number of pairs in all the batches.
func Count(batches []*Batch) (pairs int64) {
	for _, b := range batches {
		pairs += int64(len(b.Pairs))
	}
	return pairs
}

// Release returns garbage to the system if about that many bytes of it have
// just been made. Left alone, the collector would let the heap double first.
func Release(bytes int64) {
	if bytes >= 32<<20 {
		debug.FreeOSMemory()
	}
}

// Recycle is Release for garbage whose room is likely to be used again. Unless
// there is much of it, the pages are kept, since fresh ones are slow to touch.
func Recycle(bytes int64) {
	if bytes >= 256<<20 {
		Release(bytes)
	} else if bytes >= 32<<20 {
		runtime.GC()
	}
}
