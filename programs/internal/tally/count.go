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
	weights, seen, n := t.Weight, t.seen, 0
	if real := v.Weights(); real != nil {
		for i, x := range v.Neighbors() {
			w := t.Scaled(real[i])
			n, total = add(weights, seen, n, uint32(x&mask), w), total+w
		}
	} else if counts := t.orOnes(v.Counts(), v.NumNeighbors()); len(weights) <= few {
		for i, x := range v.Neighbors() {
			n, total = t.addFew(n, uint8(x), int64(counts[i])), total+int64(counts[i])
		}
	} else {
		for i, x := range v.Neighbors() {
			n, total = add(weights, seen, n, uint32(x&mask), int64(counts[i])), total+int64(counts[i])
		}
	}
	t.n = n
	return total
}

// CountVotes tallies the labels in the upper half of what v's neighbours
// publish, both by number and by weight: see VoteMask and VoteWeight.
func CountVotes[S any, M Word](t *Tally, v *pregel.Vertex[S, M]) {
	weights, seen, n := t.Weight, t.seen, 0
	real, counts := v.Weights(), v.Counts()
	if t.weighted, t.counted = real != nil, counts != nil; real != nil {
		for i, x := range v.Neighbors() {
			n = add(weights, seen, n, high(x), t.Scaled(real[i]))
		}
	} else if counts = t.orOnes(counts, v.NumNeighbors()); len(weights) <= few {
		for i, x := range v.Neighbors() {
			n = t.addFew(n, uint8(high(x)), int64(counts[i])<<31|1)
		}
	} else {
		for i, x := range v.Neighbors() {
			n = add(weights, seen, n, high(x), int64(counts[i])<<31|1)
		}
	}
	t.n = n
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

// addFew is add for a tally of few labels.
func (t *Tally) addFew(n int, label uint8, weight int64) int {
	old := t.fewWeights[label]
	t.fewWeights[label], t.fewSeen[n&(2*few-1)] = old+weight, uint32(label)
	if old == 0 {
		n++
	}
	return n
}
