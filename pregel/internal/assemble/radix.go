package assemble

import "slices"

// A sorter sorts keys, with their weights if it has any, and reuses its memory.
type sorter struct {
	keys, spareKeys       []uint64
	weights, spareWeights []float64
}

const maxDigitBits = 11

// sort is a radix sort of keys that have at most the given number of bits.
func (s *sorter) sort(keyBits int) {
	if keyBits == 0 || slices.IsSorted(s.keys) {
		return
	}
	s.spareKeys = resize(s.spareKeys, len(s.keys))
	s.spareWeights = resize(s.spareWeights, len(s.weights))
	passes := (keyBits + maxDigitBits - 1) / maxDigitBits
	width := (keyBits + passes - 1) / passes
	for pass := range passes {
		s.pass(uint(pass*width), 1<<width-1)
		s.keys, s.spareKeys = s.spareKeys, s.keys
		s.weights, s.spareWeights = s.spareWeights, s.weights
	}
}

func (s *sorter) pass(shift uint, mask uint64) {
	var next [1 << maxDigitBits]int
	shift, mask = shift&63, mask&(1<<maxDigitBits-1) // so that the loops need no checks
	keys, sorted := s.keys, s.spareKeys
	for _, k := range keys {
		next[k>>shift&mask]++
	}
	at := 0
	for d, count := range next[:mask+1] {
		next[d], at = at, at+count
	}
	if len(s.weights) == 0 {
		for _, k := range keys {
			d := k >> shift & mask
			sorted[next[d]] = k
			next[d]++
		}
		return
	}
	for i, k := range keys {
		d := k >> shift & mask
		sorted[next[d]], s.spareWeights[next[d]] = k, s.weights[i]
		next[d]++
	}
}

// resize returns a slice of length n, in the memory of s if that is enough.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}
