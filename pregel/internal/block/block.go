// Package block holds what the parts of the engine share about the blocks of 64
// consecutive vertices in which it works, with a bit for each.
package block

import (
	"iter"
	"math/bits"
	"unsafe"
)

// All is every vertex of a block.
const All = ^uint64(0)

// CacheLine is the padding that keeps two workers' data apart.
const CacheLine = 128

// Count returns how many blocks hold n things.
func Count(n int) int { return (n + 63) / 64 }

// A Mask is some of the vertices of a block.
type Mask struct {
	Block uint32
	Bits  uint64
}

// Slots yields the vertices in order.
func (m Mask) Slots() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for rest := m.Bits; rest != 0; rest &= rest - 1 {
			if !yield(m.Block*64 + uint32(bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

// Padded returns a slice that shares no cache line with the next one made.
func Padded[T any](n int) []T {
	return make([]T, n, n+CacheLine/max(1, int(unsafe.Sizeof(*new(T))))+1)
}

// One is 1 for true and 0 for false. It compiles to no branch.
func One(b bool) int {
	if b {
		return 1
	}
	return 0
}
