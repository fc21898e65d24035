// Package exact adds floats without rounding.
package exact

import (
	"math"
	"math/big"
	"math/bits"
)

// A Sum is a fixed-point total wide enough for any float64. The zero value is
// 0. It holds no pointer.
type Sum struct {
	// bins[e] adds up the signed significands of the terms whose exponent
	// field is in [8e, 8e+8), aligned to 8e. Each has at most 60 bits, so 128
	// bits hold any number of them.
	bins    [256]wide
	special float64 // the sum of the infinities and NaNs
}

type wide struct{ lo, hi uint64 }

func (w *wide) add(lo, hi uint64) {
	var carry uint64
	w.lo, carry = bits.Add64(w.lo, lo, 0)
	w.hi, _ = bits.Add64(w.hi, hi, carry)
}

// Add adds x.
func (s *Sum) Add(x float64) {
	b := math.Float64bits(x)
	exponent, significand := b>>52&0x7ff, b&(1<<52-1)|1<<52
	if exponent-1 >= 0x7fe {
		if exponent != 0 {
			s.special += x
			return
		}
		exponent, significand = 1, b&(1<<52-1)
	}
	sign := int64(b) >> 63
	term := int64(significand<<(exponent%8)) ^ sign - sign
	s.bins[uint8(exponent/8)].add(uint64(term), uint64(term>>63))
}

// Merge adds all that other holds.
func (s *Sum) Merge(other *Sum) {
	for e, w := range &other.bins {
		s.bins[e].add(w.lo, w.hi)
	}
	s.special += other.special
}

// Float64 returns the float nearest to the sum.
func (s *Sum) Float64() float64 {
	if s.special != 0 {
		return s.special
	}
	var total, term, low big.Int
	for e, w := range &s.bins {
		if w != (wide{}) {
			term.Lsh(term.SetInt64(int64(w.hi)), 64).Add(&term, low.SetUint64(w.lo))
			total.Add(&total, term.Lsh(&term, uint(8*e)))
		}
	}
	f := new(big.Float).SetInt(&total)
	x, _ := f.SetMantExp(f, -1075).Float64()
	return x
}
