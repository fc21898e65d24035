package generate

import (
	"math/bits"
	"math/rand/v2"
)

// mix is the SplitMix64 step, which spreads nearby numbers over all 64 bits.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// below returns a number from 0 to n-1, with a bias of at most n/2^64.
func below(random *rand.PCG, n uint64) uint64 {
	x, _ := bits.Mul64(random.Uint64(), n)
	return x
}

// chance reports true with probability p.
func chance(random *rand.PCG, p float64) bool { return float64(random.Uint64()>>11) < p*(1<<53) }

// A shuffle is a seeded permutation of the numbers below n. It is computed,
// since a table would cost memory and a cache miss for each end of each arc.
type shuffle struct {
	n, mask uint64
	shift   uint8
	keys    [4]uint64
}

func newShuffle(n int, seed uint64) *shuffle {
	width := bits.Len64(uint64(n - 1))
	s := &shuffle{n: uint64(n), mask: 1<<width - 1, shift: uint8(width+1) / 2}
	for i := range s.keys {
		seed = mix(seed)
		s.keys[i] = seed
	}
	return s
}

// of permutes the numbers of n's width, again until the result is below n.
func (s *shuffle) of(x uint64) uint32 {
	for {
		for _, key := range &s.keys {
			x = (x*(key|1) + key>>32) & s.mask
			x ^= x >> (s.shift & 63)
		}
		if x < s.n {
			return uint32(x)
		}
	}
}
