package webgraph

import (
	"bufio"
	"errors"
	"io"
	"math/bits"
)

var (
	errShort   = errors.New("the file is cut short")
	errDamaged = errors.New("the data is damaged, or does not belong to the .properties file")
)

// A bitReader reads instantaneous codes, the most significant bit first. After
// its first fault it returns zeros.
type bitReader struct {
	r     *bufio.Reader
	word  uint64 // the next bits, at the top
	count int
	err   error
}

func (b *bitReader) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// fill tops the word up, and reports whether it has the bits that are needed.
func (b *bitReader) fill(need int) bool {
	for b.count <= 56 && b.err == nil {
		c, err := b.r.ReadByte()
		if err != nil {
			if err == io.EOF {
				err = errShort
			}
			if b.count < need {
				b.err = err
			}
			break
		}
		b.word |= uint64(c) << (56 - b.count)
		b.count += 8
	}
	return b.err == nil
}

// maxBits bounds a code's value far above any vertex, and far below overflow.
const maxBits = 48

func (b *bitReader) bits(n int64) int64 {
	if n > maxBits {
		b.fail(errDamaged)
	}
	if b.err != nil || b.count < int(n) && !b.fill(int(n)) {
		return 0
	}
	x := b.word >> (64 - n)
	b.word, b.count = b.word<<n, b.count-int(n)
	return int64(x)
}

// unary counts the zeros before a one.
func (b *bitReader) unary() (x int64) {
	for b.word == 0 {
		x, b.count = x+int64(b.count), 0
		if x > 1<<31 {
			b.fail(errDamaged)
		}
		if !b.fill(1) {
			return 0
		}
	}
	zeros := bits.LeadingZeros64(b.word)
	b.word, b.count = b.word<<(zeros+1), b.count-zeros-1
	return x + int64(zeros)
}

// withLength reads x+1 without its leading one, given how many bits that is.
func (b *bitReader) withLength(n int64) int64 { return (1<<min(n, maxBits) | b.bits(n)) - 1 }

func (b *bitReader) gamma() int64 { return b.withLength(b.unary()) }
func (b *bitReader) delta() int64 { return b.withLength(b.gamma()) }

// zeta reads h in unary, then x+1 in the minimal binary code for the range
// from 2^(hk) up to 2^((h+1)k).
func (b *bitReader) zeta(k int64) int64 {
	h := b.unary()
	x := b.bits(h*k + k - 1)
	if b.err != nil {
		return 0
	}
	if least := int64(1) << (h * k); x < least {
		return x + least - 1
	}
	return x<<1 + b.bits(1) - 1
}

// signed undoes the mapping of 0, -1, 1, -2, ... to 0, 1, 2, 3, ...
func signed(x int64) int64 { return x>>1 ^ -(x & 1) }
