package tally

import (
	"math/bits"

	"github.com/superstep/superstep/pregel"
)

// A Belief is a published value that holds two labels, each with a height of up
// to 255. From the low end, its quarters are a label, its height, the other
// label and its height. The first height is never 0, and where the second is,
// the labels are the same.
type Belief interface{ uint32 | uint64 }

// Pack makes a Belief.
func Pack[B Belief](first, height, second, secondHeight uint32) B {
	q := quarter[B]()
	return B(first) | B(height)<<q | B(second)<<(2*q) | B(secondHeight)<<(3*q)
}

// Unpack is the inverse of Pack.
func Unpack[B Belief](b B) (first, height, second, secondHeight uint32) {
	if uint64(^B(0))>>32 == 0 {
		return uint32(uint8(b)), uint32(uint8(b >> 8)), uint32(uint8(b >> 16)), uint32(b) >> 24
	}
	return uint32(uint16(b)), uint32(b) >> 16, uint32(uint16(uint64(b) >> 32)), uint32(uint64(b) >> 48)
}

func quarter[B Belief]() int { return bits.Len64(uint64(^B(0))) / 4 }

// CountBeliefs tallies both labels that each of v's neighbours publishes, by
// its height times the weight of the edge. It returns the edges' total weight.
func CountBeliefs[S any, B Belief](t *Tally, v *pregel.Vertex[S, B]) (total int64) {
	var set uint64
	weights, seen, n := t.Weight, t.seen, 0
	switch real, counts := v.Weights(), v.Multiplicities(); {
	case real != nil:
		for i, b := range v.Neighbors() {
			first, height, second, secondHeight := Unpack(b)
			w := t.Scaled(real[i])
			n, total = add(weights, seen, add(weights, seen, n, first, w*int64(height)), second, w*int64(secondHeight)), total+w
		}
	case len(weights) > few:
		counts = t.orOnes(counts, v.NumNeighbors())
		for i, b := range v.Neighbors() {
			first, height, second, secondHeight := Unpack(b)
			w := int64(counts[i])
			n, total = add(weights, seen, add(weights, seen, n, first, w*int64(height)), second, w*int64(secondHeight)), total+w
		}
	case counts != nil:
		for i, b := range v.Neighbors() {
			first, height, second, secondHeight := Unpack(b)
			w := int64(counts[i])
			set, total = set|t.addFew(first, w*int64(height))|t.addFew(second, w*int64(secondHeight)), total+w
		}
	default:
		for _, b := range v.Neighbors() {
			first, height, second, secondHeight := Unpack(b)
			set |= t.addFew(first, int64(height)) | t.addFew(second, int64(secondHeight))
		}
		total = int64(v.NumNeighbors())
	}
	t.n = n + t.list(set)
	return total
}
