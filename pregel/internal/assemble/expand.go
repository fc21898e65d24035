package assemble

import (
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/pool"
)

// Rules say what a list of edges means.
type Rules struct {
	Mirror    bool // add the reverse of each edge
	Weighted  bool
	KeepLoops bool
	Least     bool // repeated arcs weigh the least of their weights, not the sum
	Workers   int
}

// SortBytes is the memory that [Sort] takes for an arc, with its batch.
func (r Rules) SortBytes() int64 {
	if r.Weighted {
		return 28
	}
	return 12
}

// Expand turns numbered edges into arcs, in place: it drops lone vertices and
// unwanted loops, adds reverse arcs, and leaves a weight for every arc or for
// none. It returns the number of loops that it saw.
func Expand(batches []*Batch, r Rules) (loops int64) {
	var total, garbage atomic.Int64
	pool.Each(len(batches), r.Workers, func(_, i int) {
		b := batches[i]
		if r.Mirror || len(b.Mutual) > 0 {
			garbage.Add(8 * int64(len(b.Pairs)))
		}
		total.Add(b.Expand(r))
	})
	Release(garbage.Load())
	return total.Load()
}

// Expand is the function of that name for one batch.
func (b *Batch) Expand(r Rules) (loops int64) {
	if !r.Mirror && !r.Weighted && len(b.Mutual) == 0 && !r.KeepLoops { // The usual case needs only a filter.
		kept := 0
		for _, p := range b.Pairs {
			if p.From == p.To {
				loops++
			} else if p.To != None {
				b.Pairs[kept] = p
				kept++
			}
		}
		b.Pairs, b.Weights = b.Pairs[:kept], nil
		return loops
	}
	pairs, weights := b.Pairs[:0], []float64(nil)
	if r.Weighted {
		b.Weights = pad(b.Weights, len(b.Pairs), 1)
		weights = b.Weights[:0]
	}
	if r.Mirror || len(b.Mutual) > 0 {
		pairs = make([]Pair, 0, 2*len(b.Pairs))
		weights = make([]float64, 0, 2*len(b.Weights))
	}
	for i, p := range b.Pairs {
		if p.From == p.To {
			loops++
		}
		if p.To == None || p.From == p.To && !r.KeepLoops {
			continue
		}
		pairs = append(pairs, p)
		if (r.Mirror || i < len(b.Mutual) && b.Mutual[i]) && p.From != p.To {
			pairs = append(pairs, Pair{p.To, p.From})
		}
		if r.Weighted {
			weights = pad(weights, len(pairs), b.Weights[i])
		}
	}
	b.Pairs, b.Weights, b.Mutual = pairs, weights, nil
	return loops
}
