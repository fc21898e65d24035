package spread

import (
	"cmp"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/plain"
)

// A run is the arcs from one rank's vertices to a vertex.
type run struct{ target, length uint32 }

// arcs are the sources of some runs, with their weights if the graph has any.
type arcs struct {
	sources []uint32
	weights []float64
}

func (a arcs) slice(lo, hi int64) arcs {
	if a.weights == nil {
		return arcs{a.sources[lo:hi], nil}
	}
	return arcs{a.sources[lo:hi], a.weights[lo:hi]}
}

func (b *builder) newArcs(n int64) arcs {
	if b.Weighted {
		return arcs{make([]uint32, n), make([]float64, n)}
	}
	return arcs{sources: make([]uint32, n)}
}

// transpose returns the in rows. Each rank reverses its own arcs, which leaves a run
// that ascends for each target, and the target's owner merges the ranks' runs.
func (b *builder) transpose(out assemble.Rows) (in assemble.Rows, err error) {
	targets := b.reached(out.Targets)
	indexes, owners, err := b.locate(targets)
	if err != nil {
		return in, err
	}
	cursors := make([]int64, len(indexes))
	for _, u := range out.Targets {
		cursors[targets.Rank(u)]++
	}
	size := b.c.Size()
	runs, starts := make([][]run, size), make([]int64, size+1)
	for i, length := range cursors {
		rank := owners[i]
		runs[rank], cursors[i] = append(runs[rank], run{indexes[i], uint32(length)}), starts[rank+1]
		starts[rank+1] += length
	}
	for rank := range size {
		starts[rank+1] += starts[rank]
	}
	for i, rank := range owners {
		cursors[i] += starts[rank]
	}
	reversed := b.newArcs(starts[size])
	for v, index := range b.indexes {
		for i := out.Offsets[v]; i < out.Offsets[v+1]; i++ {
			at := &cursors[targets.Rank(out.Targets[i])]
			if reversed.sources[*at] = index; b.Weighted {
				reversed.weights[*at] = out.Weights[i]
			}
			*at++
		}
	}

	sources, weights := make([][]uint32, size), make([][]float64, size)
	for rank := range size {
		part := reversed.slice(starts[rank], starts[rank+1])
		sources[rank], weights[rank] = part.sources, part.weights
	}
	var errs [3]error
	runs, errs[0] = plain.Exchange(b.c, runs)
	sources, errs[1] = plain.Swap(b.c, sources)
	weights, errs[2] = plain.Swap(b.c, weights)
	if err := cmp.Or(errs[:]...); err != nil {
		return in, err
	}
	ranks, total := make([]arcs, size), int64(0)
	for rank := range ranks {
		if ranks[rank].sources, total = sources[rank], total+int64(len(sources[rank])); b.Weighted {
			ranks[rank].weights = weights[rank]
		}
	}
	return b.mergeRuns(runs, ranks, total), nil
}

func (b *builder) mergeRuns(runs [][]run, ranks []arcs, total int64) assemble.Rows {
	all, offsets := b.newArcs(total), make([]int64, len(b.indexes)+1)
	var parts []arcs
	var spare [2]arcs
	for v, index := range b.indexes {
		parts, offsets[v+1] = parts[:0], offsets[v]
		for rank, rest := range runs {
			if len(rest) > 0 && rest[0].target == index {
				from, n := ranks[rank], int64(rest[0].length)
				parts, offsets[v+1] = append(parts, from.slice(0, n)), offsets[v+1]+n
				runs[rank], ranks[rank] = rest[1:], from.slice(n, int64(len(from.sources)))
			}
		}
		row := all.slice(offsets[v], offsets[v+1])
		for pass := 0; len(parts) > 2; pass ^= 1 {
			if len(spare[pass].sources) < len(row.sources) {
				spare[pass] = b.newArcs(2 * int64(len(row.sources)))
			}
			parts = mergePairs(spare[pass], parts)
		}
		mergePairs(row, parts)
	}
	return assemble.Rows{Offsets: offsets, Targets: all.sources, Weights: all.weights}
}

// mergePairs merges every two parts, one pair after another into some room, and returns the results.
func mergePairs(room arcs, parts []arcs) []arcs {
	at := int64(0)
	for i := 0; i < len(parts); i += 2 {
		x, y := parts[i], arcs{}
		if i+1 < len(parts) {
			y = parts[i+1]
		}
		end := at + int64(len(x.sources)+len(y.sources))
		parts[i/2], at = room.slice(at, end), end
		merge(parts[i/2], x, y)
	}
	return parts[:(len(parts)+1)/2]
}

// merge advances by arithmetic, because which run is ahead is a branch that no processor predicts.
func merge(to, x, y arcs) {
	i, j := 0, 0
	for i < len(x.sources) && j < len(y.sources) {
		a, b, first := x.sources[i], y.sources[j], 0
		if a < b {
			first = 1
		}
		if to.sources[i+j] = min(a, b); to.weights != nil {
			to.weights[i+j] = [2]float64{y.weights[j], x.weights[i]}[first]
		}
		i, j = i+first, j+1-first
	}
	copy(to.sources[i+j:], x.sources[i:])
	if copy(to.sources[i+j:], y.sources[j:]); to.weights != nil {
		copy(to.weights[i+j:], x.weights[i:])
		copy(to.weights[i+j:], y.weights[j:])
	}
}
