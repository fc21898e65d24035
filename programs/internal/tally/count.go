package tally

import (
	"bytes"
	"math"
	"math/bits"

	"github.com/superstep/superstep/pregel"
)

// A Word is a published value that holds one label or two.
type Word interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Count tallies the labels that v's neighbours publish, which are the low bits
// of mask, by the weights of the edges. It returns the total weight.
func Count[S any, M Word](t *Tally, v *pregel.Vertex[S, M], mask M) (total int64) {
	var set uint64
	weights, seen, n := t.Weight, t.seen, 0
	switch real, counts := v.Weights(), v.Multiplicities(); {
	case len(weights) <= few && real != nil:
		for i, x := range v.Neighbors() {
			w := t.Scaled(real[i])
			set, total = set|t.addFew(uint32(x), w), total+w
		}
	case len(weights) <= few && counts != nil:
		for i, x := range v.Neighbors() {
			w := int64(counts[i])
			set, total = set|t.addFew(uint32(x), w), total+w
		}
	case len(weights) <= few:
		for _, x := range v.Neighbors() {
			set |= t.addFew(uint32(x), 1)
		}
		total = int64(v.NumNeighbors())
	case real != nil:
		for i, x := range v.Neighbors() {
			w := t.Scaled(real[i])
			n, total = add(weights, seen, n, uint32(x&mask), w), total+w
		}
	default:
		counts = t.orOnes(counts, v.NumNeighbors())
		for i, x := range v.Neighbors() {
			w := int64(counts[i])
			n, total = add(weights, seen, n, uint32(x&mask), w), total+w
		}
	}
	t.n = n + t.list(set)
	return total
}

// CountVotes tallies the labels in the upper half of what v's neighbours
// publish, both by number and by weight: see VoteMask and VoteWeight.
func CountVotes[S any, M Word](t *Tally, v *pregel.Vertex[S, M]) {
	var set uint64
	weights, seen, n := t.Weight, t.seen, 0
	real, counts := v.Weights(), v.Multiplicities()
	if t.weighted, t.counted = real != nil, counts != nil; real != nil {
		for i, x := range v.Neighbors() {
			n = add(weights, seen, n, high(x), t.Scaled(real[i]))
		}
	} else if counts = t.orOnes(counts, v.NumNeighbors()); len(weights) <= few {
		for i, x := range v.Neighbors() {
			set |= t.addFew(high(x), int64(counts[i])<<31|1)
		}
	} else {
		for i, x := range v.Neighbors() {
			n = add(weights, seen, n, high(x), int64(counts[i])<<31|1)
		}
	}
	t.n = n + t.list(set)
}

// VoteMask picks from a Weight, after CountVotes, the number of votes. In a
// weighted graph it picks their weight.
func (t *Tally) VoteMask() int64 {
	if t.weighted {
		return math.MaxInt64
	}
	return 1<<31 - 1
}

// VoteWeight returns, after CountVotes, the number of arcs that bring a label:
// the paper's ŵ. In a weighted graph it is twice their weight, to match.
func (t *Tally) VoteWeight(label uint32) int64 {
	if t.counted && !t.weighted {
		return t.Weight[label] >> 31
	}
	return 2 * (t.Weight[label] & t.VoteMask())
}

func high[M Word](x M) uint32 { return uint32(x >> (bits.Len64(uint64(^M(0))) / 2)) }

func (t *Tally) orOnes(counts []uint8, n int) []uint8 {
	if counts != nil {
		return counts
	}
	if len(t.ones) < n {
		t.ones = bytes.Repeat([]byte{1}, 2*n)
	}
	return t.ones
}

// addFew adds to a label of a tally that has few, and returns its bit.
func (t *Tally) addFew(label uint32, weight int64) uint64 {
	t.fewWeights[label%few] += weight
	return 1 << (label % few)
}

// list writes out the members of a set, and returns their number.
func (t *Tally) list(set uint64) (n int) {
	for ; set != 0; set &= set - 1 {
		t.fewSeen[n&(few-1)] = uint32(bits.TrailingZeros64(set))
		n++
	}
	return n
}
