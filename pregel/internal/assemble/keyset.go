package assemble

import (
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/pool"
)

// A Bitmap is a set of small numbers that tells each member's rank in one
// memory access.
type Bitmap []struct{ bits, before uint32 }

// NewBitmap returns an empty set for the numbers below limit.
func NewBitmap(limit int) Bitmap { return make(Bitmap, limit/32+1) }

// Add puts x in the set. It is safe for concurrent use.
func (m Bitmap) Add(x uint32) {
	if word := &m[x/32].bits; atomic.LoadUint32(word)>>(x%32)&1 == 0 {
		atomic.OrUint32(word, 1<<(x%32))
	}
}

// Has reports whether x is in the set.
func (m Bitmap) Has(x uint32) bool { return m[x/32].bits>>(x%32)&1 != 0 }

// Seal makes Rank valid until the next Add, and returns the size of the set.
func (m Bitmap) Seal() (size int) {
	for i := range m {
		m[i].before = uint32(size)
		size += bits.OnesCount32(m[i].bits)
	}
	return size
}

// Rank returns the number of members below x.
func (m Bitmap) Rank(x uint32) uint32 {
	w := m[x/32]
	return w.before + uint32(bits.OnesCount32(w.bits&(1<<(x%32)-1)))
}

// All yields the members in ascending order.
func (m Bitmap) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, w := range m {
			for b := w.bits; b != 0; b &= b - 1 {
				if !yield(uint32(i*32 + bits.TrailingZeros32(b))) {
					return
				}
			}
		}
	}
}

// A keySet holds the keys below Named that occur in some batches. It is a
// bitmap unless that would be larger than the batches.
type keySet struct {
	bitmap Bitmap
	sorted []uint64
}

func newKeySet(batches []*Batch, largest uint32, workers int) keySet {
	if int64(largest) > 64*Count(batches) {
		return sparseKeySet(batches)
	}
	m := NewBitmap(int(largest))
	pool.Each(len(batches), workers, func(_, i int) {
		for _, p := range batches[i].Pairs {
			if p.From < Named {
				m.Add(p.From)
			}
			if p.To < Named {
				m.Add(p.To)
			}
		}
	})
	sorted := make([]uint64, 0, m.Seal())
	for x := range m.All() {
		sorted = append(sorted, uint64(x))
	}
	return keySet{m, sorted}
}

func sparseKeySet(batches []*Batch) keySet {
	var keys sorter
	distinct := 0
	for i, b := range batches {
		for _, p := range b.Pairs {
			keys.keys = append(keys.keys, uint64(p.From), uint64(p.To))
		}
		if len(keys.keys) > 4*distinct || i == len(batches)-1 {
			keys.sort(32)
			keys.keys = slices.Compact(keys.keys)
			distinct = len(keys.keys)
		}
	}
	end, _ := slices.BinarySearch(keys.keys, Named)
	return keySet{sorted: slices.Clone(keys.keys[:end])}
}

func (s *keySet) rank(key uint32) uint32 {
	if s.bitmap != nil {
		return s.bitmap.Rank(key)
	}
	at, _ := slices.BinarySearch(s.sorted, uint64(key))
	return uint32(at)
}
