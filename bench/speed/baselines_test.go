package speed

import (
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
