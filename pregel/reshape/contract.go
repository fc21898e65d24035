package reshape

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// minEdgesPerWorker is the least work for which a goroutine pays.
const minEdgesPerWorker = 1 << 14

// contract merges the rows of a symmetric view into n, adding up their weights as
// integers. It sorts nothing: a row lists its targets as it first meets them.
func contract(view *graph.View, to []uint32, n int, scale float64, workers int) graph.View {
	members, starts := make([]uint32, len(to)), make([]uint32, n+2)
	room := make([]int64, n+1) // where each row would start if no edges merged
	for v, group := range to {
		starts[group+2]++
		room[group+1] += view.Offsets[v+1] - view.Offsets[v]
	}
	for group := range n {
		starts[group+2] += starts[group+1]
		room[group+1] += room[group]
	}
	for v, group := range to {
		members[starts[group+1]] = uint32(v)
		starts[group+1]++
	}

	// Each worker writes its rows from where they would start at the latest.
	// The gaps are then closed, and most of their pages were never touched.
	workers = max(1, min(pool.Workers(workers), len(view.Targets)/minEdgesPerWorker))
	bounds := make([]int, workers+1)
	for w := range workers {
		bounds[w], _ = slices.BinarySearch(room, room[n]/int64(workers)*int64(w))
	}
	bounds[workers] = n
	offsets, targets, weights := make([]int64, n+1), make([]uint32, len(view.Targets)), make([]float64, len(view.Targets))
	pool.Each(workers, workers, func(_, w int) {
		sums, seen, at := make([]int64, n), make([]uint32, n+1), room[bounds[w]]
		for group := uint32(bounds[w]); group < uint32(bounds[w+1]); group++ {
			count := 0
			for _, v := range members[starts[group]:starts[group+1]] {
				count = addRow(sums, seen, count, view, v, to, scale)
			}
			for _, u := range seen[:count] {
				if u != group {
					targets[at], weights[at] = u, float64(sums[u])
					at++
				}
				sums[u] = 0
			}
			offsets[group+1] = at
		}
	})
	for w := 1; w < workers; w++ {
		lo, hi := bounds[w], bounds[w+1]
		if lo == hi {
			continue
		}
		from, to := room[lo], offsets[lo]
		copy(targets[to:], targets[from:offsets[hi]])
		copy(weights[to:], weights[from:offsets[hi]])
		for row := lo; row < hi; row++ {
			offsets[row+1] -= from - to
		}
	}
	return graph.View{Offsets: offsets, Targets: targets[:offsets[n]], Weights: weights[:offsets[n]], Unordered: true}
}

// addRow adds v's edges to the sums of their other ends' groups, of which seen
// lists the first n, and returns their new number.
func addRow(sums []int64, seen []uint32, n int, view *graph.View, v uint32, to []uint32, scale float64) int {
	// A group is listed whether or not it is new, and kept only if it is, which
	// spares a branch that cannot be predicted.
	add := func(group uint32, weight int64) {
		old := sums[group]
		if sums[group], seen[n] = old+weight, group; old == 0 {
			n++
		}
	}
	lo, hi := view.Offsets[v], view.Offsets[v+1]
	switch row := view.Targets[lo:hi]; {
	case view.Weights != nil:
		for i, w := range view.Weights[lo:hi] {
			add(to[row[i]], scaled(w, scale))
		}
	case view.Multiplicities != nil:
		for i, w := range view.Multiplicities[lo:hi] {
			add(to[row[i]], int64(w))
		}
	default:
		for _, u := range row {
			add(to[u], 1)
		}
	}
	return n
}
