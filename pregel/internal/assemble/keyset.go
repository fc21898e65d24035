package assemble

import (
	"slices"

	"github.com/superstep/superstep/pregel/internal/pool"
)

// A keySet holds the keys below Named that occur in some batches. It is a
// bitmap unless that would be larger than the batches.
type keySet struct {
	bitmap Bitmap
	sorted []uint64
}

func newKeySet(batches []*Batch, largest uint32, workers int) keySet {
	if int64(largest) > 64*Count(batches) {
		return sparseKeySet(batches)
	}
	m := NewBitmap(int(largest))
	pool.Each(len(batches), workers, func(_, i int) {
		for _, p := range batches[i].Pairs {
			if p.From < Named {
				m.Add(p.From)
			}
			if p.To < Named {
				m.Add(p.To)
			}
		}
	})
	sorted := make([]uint64, 0, m.Seal())
	for x := range m.All() {
		sorted = append(sorted, uint64(x))
	}
	return keySet{m, sorted}
}

func sparseKeySet(batches []*Batch) keySet {
	var keys sorter
	distinct := 0
	for i, b := range batches {
		for _, p := range b.Pairs {
			keys.keys = append(keys.keys, uint64(p.From), uint64(p.To))
		}
		if len(keys.keys) > 4*distinct || i == len(batches)-1 {
			keys.sort(32)
			keys.keys = slices.Compact(keys.keys)
			distinct = len(keys.keys)
		}
	}
	end, _ := slices.BinarySearch(keys.keys, Named)
	return keySet{sorted: slices.Clone(keys.keys[:end])}
}

func (s *keySet) rank(key uint32) uint32 {
	if s.bitmap != nil {
		return s.bitmap.Rank(key)
	}
	at, _ := slices.BinarySearch(s.sorted, uint64(key))
	return uint32(at)
}
