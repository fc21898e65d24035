package board

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/superstep/superstep/pregel/internal/block"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/prefetch"
)

// When the published values outgrow the cache, nearly every read of one is a
// miss, and a program's own work keeps more than a few from being under way at
// once. So the first vertex of a block that reads its neighbours asks for all
// that the block's active vertices will read.
const (
	minPrefetchBytes = 2 << 20 // of published values
	// A loop that only adds overlaps its own misses, unless they go past the
	// last cache.
	minSumPrefetchBytes = 16 << 20
	maxFetched          = 1 << 13 // edges of a block, whose cache lines must all stay
)

// PrefetchPays reports whether to prefetch for a program's own loop over a view,
// and for one that only adds. It does not if a sample of the edges shows that
// most lead to nearby slots, which the cache holds anyway.
func PrefetchPays[M any](view *graph.View, slots int) (loops, sums bool) {
	const samples = 256
	size, far := int64(unsafe.Sizeof(*new(M))), 0
	if size > 8 || int64(slots)*size < minPrefetchBytes || len(view.Targets) == 0 {
		return false, false
	}
	for i := range int64(samples) {
		at := int64(len(view.Targets)) * i / samples
		from, _ := slices.BinarySearch(view.Offsets, at)
		if d := (int64(view.Targets[at]) - int64(from)) * size; max(d, -d) > minPrefetchBytes/8 {
			far++
		}
	}
	return far >= samples/4, far >= samples/4 && int64(slots)*size >= minSumPrefetchBytes
}

// Prefetch asks for the values that some vertices of a block will read.
func (c Cells[M]) Prefetch(view *graph.View, readers block.Mask) {
	offsets, left := view.Offsets[readers.Block*64:], int64(maxFetched)
	// Each turn takes one run of consecutive vertices.
	for rest := readers.Bits; rest != 0 && left > 0; {
		first := bits.TrailingZeros64(rest)
		end := first + bits.TrailingZeros64(^(rest >> first))
		lo := offsets[first]
		n := min(left, offsets[end]-lo)
		prefetch.Elements(c.Base, c.stride(), view.Targets[lo:lo+n])
		rest, left = rest&(block.All<<end), left-n
	}
}
