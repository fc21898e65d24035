package block

import (
	"math/bits"
	"sync/atomic"
)

// A Set is a set of blocks of vertices that can be walked in order without
// looking at the others: a bit for each block, and above it a bit for each 64.
// Add and Next may be called by many goroutines at once.
type Set struct {
	low, high []uint64
}

// NewSet returns an empty set of blocks below a number.
func NewSet(blocks int) *Set {
	low := Count(blocks)
	return &Set{make([]uint64, low), make([]uint64, Count(low))}
}

// Add adds a block.
func (s *Set) Add(block uint32) {
	word, bit := &s.low[block/64], uint64(1)<<(block%64)
	old := atomic.LoadUint64(word)
	if old&bit != 0 {
		return
	}
	atomic.OrUint64(word, bit)
	if old == 0 {
		atomic.OrUint64(&s.high[block/4096], 1<<(block/64%64))
	}
}

// AddAlone adds blocks while no other goroutine uses the set.
func (s *Set) AddAlone(blocks []uint32) {
	for _, block := range blocks {
		s.low[block/64] |= 1 << (block % 64)
		s.high[block/4096] |= 1 << (block / 64 % 64)
	}
}

// Remove drops a block while no other goroutine uses the set.
func (s *Set) Remove(block uint32) {
	if s.low[block/64] &^= 1 << (block % 64); s.low[block/64] == 0 {
		s.high[block/4096] &^= 1 << (block / 64 % 64)
	}
}

// Next returns the first member in [from, end), or else end.
func (s *Set) Next(from, end uint32) uint32 {
	for from < end {
		if rest := atomic.LoadUint64(&s.low[from/64]) >> (from % 64); rest != 0 {
			return min(end, from+uint32(bits.TrailingZeros64(rest)))
		}
		if from = from | 63 + 1; from >= end {
			break
		}
		if rest := atomic.LoadUint64(&s.high[from/4096]) >> (from / 64 % 64); rest != 0 {
			from += 64 * uint32(bits.TrailingZeros64(rest))
		} else {
			from = from | 4095 + 1
		}
	}
	return end
}

// Filter calls keep for each member in order, and drops those it turns down.
func (s *Set) Filter(keep func(block uint32) bool) {
	for h, high := range s.high {
		for ; high != 0; high &= high - 1 {
			l := h*64 + bits.TrailingZeros64(high)
			kept := s.low[l]
			for rest := kept; rest != 0; rest &= rest - 1 {
				if !keep(uint32(l*64 + bits.TrailingZeros64(rest))) {
					kept &^= rest & -rest
				}
			}
			if s.low[l] = kept; kept == 0 {
				s.high[h] &^= high & -high
			}
		}
	}
}
