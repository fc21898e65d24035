package graph

import (
	"runtime"
	"sort"

	"github.com/superstep/superstep/pregel/internal/pool"
)

// minParallelArcs is the least work for which a goroutine pays.
const minParallelArcs = 1 << 16

// splitRows cuts the rows into at most limit ranges of about equal length in
// arcs, one for each processor, and returns their bounds.
func splitRows(offsets []int64, limit int) []int {
	n := len(offsets) - 1
	parts := max(1, min(limit, runtime.GOMAXPROCS(0), int((offsets[n]-offsets[0])/minParallelArcs)))
	bounds := make([]int, parts+1)
	for p := 1; p < parts; p++ {
		goal := offsets[0] + (offsets[n]-offsets[0])/int64(parts)*int64(p)
		bounds[p] = sort.Search(n, func(v int) bool { return offsets[v] >= goal })
	}
	bounds[parts] = n
	return bounds
}

// eachRange calls f for each range between bounds, in parallel.
func eachRange(bounds []int, f func(part, lo, hi int)) {
	pool.Each(len(bounds)-1, 0, func(_, p int) { f(p, bounds[p], bounds[p+1]) })
}
