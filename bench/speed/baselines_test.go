package speed

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
)

// sweeps tallies each vertex's neighbours' labels and notes the commonest, the
// given number of times. Its labels are bytes, and its inner loop has no branch.
func sweeps(both *graph.View, labels []uint8, workers, times int) {
	commonest := make([]uint8, len(labels))
	withCrew(workers, func(c *crew) {
		for range times {
			c.each(len(labels), 0, func(_, lo, hi int) { sweep(both, labels, commonest, lo, hi) })
		}
	})
}

func sweep(both *graph.View, labels, commonest []uint8, lo, hi int) {
	var counts [256]uint32
	var seen [257]uint8
	offsets, targets := both.Offsets, both.Targets
	for v := lo; v < hi; v++ {
		n := 0
		for _, u := range targets[offsets[v]:offsets[v+1]] {
			label := labels[u]
			old := counts[label]
			counts[label], seen[n] = old+1, label
			if old == 0 {
				n++
			}
		}
		var best uint64
		for _, label := range seen[:n] {
			best, counts[label] = max(best, uint64(counts[label])<<8|uint64(label)), 0
		}
		commonest[v] = uint8(best)
	}
}

// handPageRank pulls each vertex's in-neighbours' shares, in one pass a step.
func handPageRank(g *graph.Graph, workers, iterations int) []float64 {
	const damping = 0.85
	in, out, n := g.View(graph.In), g.View(graph.Out).Offsets, g.Len()
	ranks, shares, next := make([]float64, n), make([]float64, n), make([]float64, n)
	base, dangling := 1/float64(n), make([]float64, 16*workers)
	withCrew(workers, func(c *crew) {
		for step := 0; step <= iterations; step++ {
			c.each(n, 0, func(w, lo, hi int) {
				offsets, targets, shares, next, base, lost := in.Offsets, in.Targets, shares, next, base, 0.0
				for v := lo; v < hi; v++ {
					sum := 0.0
					if step > 0 {
						for _, u := range targets[offsets[v]:offsets[v+1]] {
							sum += shares[u]
						}
					}
					rank, degree := base+damping*sum, out[v+1]-out[v]
					if ranks[v], next[v] = rank, rank/float64(degree); degree == 0 {
						lost += rank
					}
				}
				dangling[16*w] += lost
			})
			lost := 0.0
			for w := range workers {
				lost, dangling[16*w] = lost+dangling[16*w], 0
			}
			base, shares, next = (1-damping+damping*lost)/float64(n), next, shares
		}
	})
	return ranks
}

// rounds expands one frontier after another, until one is empty. visit appends
// to found the vertices that belong in the next.
func rounds(workers int, frontier []uint32, before func(frontier []uint32), visit func(frontier []uint32, lo int, found []uint32) []uint32) {
	found := make([][]uint32, 8*workers)
	withCrew(workers, func(c *crew) {
		for len(frontier) > 0 {
			before(frontier)
			c.each(len(frontier), 512, func(w, lo, hi int) { found[8*w] = visit(frontier[:hi], lo, found[8*w]) })
			frontier = frontier[:0]
			for w := range workers {
				frontier, found[8*w] = append(frontier, found[8*w]...), found[8*w][:0]
			}
		}
	})
}

// handBFS is the level-synchronous top-down search.
func handBFS(g *graph.Graph, workers int, source uint32) []uint32 {
	out, depths, depth := g.View(graph.Out), slices.Repeat([]uint32{math.MaxUint32}, g.Len()), uint32(0)
	depths[source] = 0
	rounds(workers, []uint32{source}, func([]uint32) { depth++ }, func(frontier []uint32, lo int, found []uint32) []uint32 {
		depths, depth := depths, depth
		for _, v := range frontier[lo:] {
			for _, u := range out.Row(v) {
				if atomic.LoadUint32(&depths[u]) == math.MaxUint32 && atomic.CompareAndSwapUint32(&depths[u], math.MaxUint32, depth) {
					found = append(found, u)
				}
			}
		}
		return found
	})
	return depths
}

// handFlood is the synchronous relaxation behind WCC and Bellman-Ford: each
// vertex that improved in the last round offers its value to its neighbours.
// With weights, the values are the bits of floats, which order alike.
func handFlood(view *graph.View, workers int, values []uint64, frontier []uint32, weighted bool) {
	offers, queued, round := make([]uint64, len(values)), make([]uint32, len(values)), uint32(0)
	rounds(workers, frontier, func(frontier []uint32) {
		for round++; len(frontier) > 0; frontier = frontier[1:] {
			offers[frontier[0]] = values[frontier[0]]
		}
	}, func(frontier []uint32, lo int, found []uint32) []uint32 {
		values, queued, round := values, queued, round
		for _, v := range frontier[lo:] {
			own, first := offers[v], view.Offsets[v]
			for i, u := range view.Row(v) {
				offer := own
				if weighted {
					offer = math.Float64bits(math.Float64frombits(own) + view.Weights[first+int64(i)])
				}
				for old := atomic.LoadUint64(&values[u]); offer < old; old = atomic.LoadUint64(&values[u]) {
					if atomic.CompareAndSwapUint64(&values[u], old, offer) && atomic.LoadUint32(&queued[u]) != round && atomic.SwapUint32(&queued[u], round) != round {
						found = append(found, u)
					}
				}
			}
		}
		return found
	})
}

func handWCC(g *graph.Graph, workers int) []uint64 {
	labels, all := make([]uint64, g.Len()), make([]uint32, g.Len())
	for v := range labels {
		labels[v], all[v] = uint64(v), uint32(v)
	}
	handFlood(g.View(graph.Both), workers, labels, all, false)
	return labels
}

func handSSSP(g *graph.Graph, workers int, source uint32) []uint64 {
	distances := slices.Repeat([]uint64{math.Float64bits(math.Inf(1))}, g.Len())
	distances[source] = 0
	handFlood(g.View(graph.Out), workers, distances, []uint32{source}, true)
	return distances
}
