package assemble

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/pool"
)

// Rows is a matrix whose rows ascend strictly, laid out as a graph.View.
type Rows struct {
	Offsets []int64
	Targets []uint32
	Weights []float64
	// Multiplicities is for the callers that have any.
	Multiplicities []uint8
	// Merged counts the arcs that repeated another, loops aside.
	Merged int64
}

// ErrOverflow says that repeated arcs weigh more than a float64 holds.
var ErrOverflow = errors.New("the weights of a repeated edge add up to infinity")

// Sort makes rows of the arcs that [Expand] left, and empties the batches.
// Sources are below rows and targets below columns. self gives the column
// that stands for each row's own vertex; nil means the same number.
//
// The rows are cut into buckets that fit a cache. Each batch is grouped by
// bucket in place, then each bucket is gathered and sorted, so no write goes
// to a random place in memory and nothing but the result is allocated.
func Sort(batches []*Batch, rows, columns int, self []uint32, r Rules) (Rows, error) {
	arcs := Count(batches)
	bucketBits := min(10, bits.Len64(uint64(arcs>>15)))
	s := rowSorter{
		Rules: r, batches: batches, self: self,
		rowBits:    max(0, bits.Len(uint(rows))-bucketBits),
		columnBits: bits.Len(uint(columns)),
	}
	buckets := rows>>s.rowBits + 1
	spare := make([]Batch, pool.Workers(r.Workers))
	pool.Each(len(batches), r.Workers, func(w, i int) { batches[i].group(buckets, uint(s.rowBits), &spare[w]) })
	starts := make([]int64, buckets+1)
	for _, b := range batches {
		for k, at := range b.starts {
			starts[k] += int64(at)
		}
	}

	s.out = Rows{Offsets: make([]int64, rows+1), Targets: make([]uint32, arcs)}
	if r.Weighted {
		s.out.Weights = make([]float64, arcs)
	}
	ends := make([]int64, buckets)
	sorters := make([]sorter, len(spare))
	pool.Each(buckets, r.Workers, func(w, k int) {
		s.gather(&sorters[w], k, int(starts[k+1]-starts[k]))
		ends[k] = s.write(&sorters[w], k, starts[k])
	})
	for _, b := range batches {
		*b = Batch{}
	}
	Recycle(8 * arcs)
	if s.overflow.Load() {
		return Rows{}, ErrOverflow
	}

	for v := range rows {
		s.out.Offsets[v+1] += s.out.Offsets[v]
	}
	s.out.Targets = closeGaps(s.out.Targets, starts, ends)
	if r.Weighted {
		s.out.Weights = closeGaps(s.out.Weights, starts, ends)
	}
	s.out.Merged = arcs - int64(len(s.out.Targets)) - s.mergedLoops.Load()
	return s.out, nil
}

// group orders the batch by bucket.
func (b *Batch) group(buckets int, shift uint, spare *Batch) {
	shift &= 63
	next := make([]uint32, buckets+2)
	for _, p := range b.Pairs {
		next[p.From>>shift+2]++
	}
	for k := 2; k < len(next); k++ {
		next[k] += next[k-1]
	}
	spare.Pairs = append(spare.Pairs[:0], b.Pairs...)
	spare.Weights = append(spare.Weights[:0], b.Weights...)
	pairs, weights := b.Pairs, b.Weights
	for i, p := range spare.Pairs {
		at := &next[p.From>>shift+1]
		pairs[*at] = p
		if len(weights) > 0 {
			weights[*at] = spare.Weights[i]
		}
		*at++
	}
	b.starts = next[:buckets+1]
}

type rowSorter struct {
	Rules
	batches             []*Batch
	self                []uint32
	rowBits, columnBits int // of a key, which is a row within its bucket and a column
	out                 Rows
	mergedLoops         atomic.Int64
	overflow            atomic.Bool
}

func (s *rowSorter) gather(into *sorter, bucket, size int) {
	keys, at := resize(into.keys, size), 0
	first, shift := uint32(bucket<<s.rowBits), uint(s.columnBits)&63
	into.weights = into.weights[:0]
	for _, b := range s.batches {
		lo, hi := b.starts[bucket], b.starts[bucket+1]
		for _, p := range b.Pairs[lo:hi] {
			keys[at] = uint64(p.From-first)<<shift | uint64(p.To)
			at++
		}
		if s.Weighted {
			into.weights = append(into.weights, b.Weights[lo:hi]...)
		}
	}
	into.keys = keys
	into.sort(s.rowBits + s.columnBits)
}

// write stores a bucket's distinct arcs from position at, and its degrees, and
// returns where they end.
func (s *rowSorter) write(from *sorter, bucket int, at int64) int64 {
	keys, targets := from.keys, s.out.Targets
	first, shift := uint32(bucket<<s.rowBits), uint(s.columnBits)&63
	degrees := s.out.Offsets[first+1:]
	for i := 0; i < len(keys); at++ {
		key, end := keys[i], i+1
		for end < len(keys) && keys[end] == key {
			end++
		}
		row, column := uint32(key>>shift), uint32(key&(1<<shift-1))
		targets[at] = column
		degrees[row]++
		if end > i+1 && s.isLoop(first+row, column) {
			s.mergedLoops.Add(int64(end - i - 1))
		}
		if s.Weighted {
			s.out.Weights[at] = s.merge(from.weights[i:end])
		}
		i = end
	}
	return at
}

func (s *rowSorter) isLoop(row, column uint32) bool {
	if s.self != nil {
		row = s.self[row]
	}
	return row == column
}

// merge adds in ascending order, so that the order of the input cannot matter.
func (s *rowSorter) merge(weights []float64) float64 {
	if len(weights) == 1 || s.Least {
		return slices.Min(weights)
	}
	slices.Sort(weights)
	sum := 0.0
	for _, w := range weights {
		sum += w
	}
	if math.IsInf(sum, 0) {
		s.overflow.Store(true)
	}
	return sum
}

// closeGaps moves the buckets together where merging left room between them.
func closeGaps[T any](s []T, starts, ends []int64) []T {
	var at int64
	for k, end := range ends {
		if at != starts[k] {
			copy(s[at:], s[starts[k]:end])
		}
		at += end - starts[k]
	}
	if at < int64(len(s))*3/4 {
		return slices.Clone(s[:at])
	}
	return s[:at]
}
