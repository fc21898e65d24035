package pregel

import (
	"math/bits"
	"sync/atomic"
)

// blocksFor returns how many blocks of 64 hold n things.
func blocksFor(n int) int { return (n + 63) / 64 }

// A blockSet is a set of blocks of vertices that can be walked in order without
// looking at the others: a bit for each block, and above it a bit for each 64.
// add and next may be called by many goroutines at once.
type blockSet struct {
	low, high []uint64
}

func newBlockSet(blocks int) *blockSet {
	low := blocksFor(blocks)
	return &blockSet{make([]uint64, low), make([]uint64, blocksFor(low))}
}

func (s *blockSet) add(block uint32) {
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

// next returns the first member in [from, end), or else end.
func (s *blockSet) next(from, end uint32) uint32 {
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

// filter calls keep for each member in order, and drops those it turns down.
func (s *blockSet) filter(keep func(block uint32) bool) {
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
