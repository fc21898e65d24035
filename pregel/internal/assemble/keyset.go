package assemble

import (
	"slices"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// A keySet holds the keys below Named that occur in some batches. It is a
// bitmap unless that would be larger than the batches, or much of the budget.
type keySet struct {
	bitmap Bitmap
	sorted []uint64
}

func newKeySet(batches []*Batch, largest uint32, budget *memory.Budget, workers int) keySet {
	if int64(largest) > 64*Count(batches) || !budget.Holds(int64(largest/2)) {
		return sparseKeySet(batches)
	}
	m := numbersIn(batches, largest, workers)
	sorted := make([]uint64, 0, m.Seal())
	for x := range m.All() {
		sorted = append(sorted, uint64(x))
	}
	return keySet{m, sorted}
}

// numbersIn returns the keys below Named.
func numbersIn(batches []*Batch, largest uint32, workers int) Bitmap {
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
	return m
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

// An Extent says what a collector holds: how many pairs, the largest id below Named, and whether any id is not.
type Extent struct {
	Pairs   int64
	Largest uint32
	Names   bool
}

// Extent is for a collector without a budget, as are Numbers and NumberBy.
func (c *Collector) Extent() Extent {
	e := Extent{Pairs: Count(c.batches), Largest: c.largest}
	for s := range c.names {
		e.Names = e.Names || c.names[s].Len() > 0
	}
	return e
}

// Numbers returns the ids of a collector without names, as a set that can hold a largest one.
func (c *Collector) Numbers(largest uint32, workers int) Bitmap {
	return numbersIn(c.batches, largest, workers)
}

// NumberBy is Number by the ranks in a sealed set that has all the ids.
func (c *Collector) NumberBy(set Bitmap, workers int) []*Batch {
	batches := c.batches
	pool.Each(len(batches), workers, func(_, i int) {
		pairs := batches[i].Pairs
		for j, p := range pairs {
			if pairs[j].From = set.Rank(p.From); p.To != None {
				pairs[j].To = set.Rank(p.To)
			}
		}
	})
	*c = Collector{}
	return batches
}
