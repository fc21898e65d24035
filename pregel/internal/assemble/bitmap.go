package assemble

import (
	"iter"
	"math/bits"
	"sync/atomic"
)

// A Bitmap is a set of small numbers that tells each member's rank in one
// memory access.
type Bitmap []Word

// A Word is 32 numbers of a Bitmap.
type Word struct{ bits, before uint32 }

// NewBitmap returns an empty set for the numbers below limit.
func NewBitmap(limit int) Bitmap { return make(Bitmap, limit/32+1) }

// Add puts x in the set. It is safe for concurrent use.
func (m Bitmap) Add(x uint32) {
	if word := &m[x/32].bits; atomic.LoadUint32(word)>>(x%32)&1 == 0 {
		atomic.OrUint32(word, 1<<(x%32))
	}
}

// Include adds the members of another set of the same limit.
func (m Bitmap) Include(other Bitmap) {
	for i := range m {
		m[i].bits |= other[i].bits
	}
}

// Remove takes the members of another set, of the same limit, out of this one.
func (m Bitmap) Remove(other Bitmap) {
	for i, w := range other {
		m[i].bits &^= w.bits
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
