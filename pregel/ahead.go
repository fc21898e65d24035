package pregel

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/prefetch"
)

// When the published values outgrow the cache, nearly every read of one is a
// miss, and a program's own work keeps more than a few from being under way at
// once. So the first vertex of a block that reads its neighbours asks for all
// that the block's active vertices will read.
const (
	minColdBytes = 2 << 20 // of published values
	// A loop that only adds overlaps its own misses, unless they go past the
	// last cache.
	minColdSumBytes = 16 << 20
	maxFetched      = 1 << 13 // edges of a block, whose cache lines must all stay
)

// coldBytes returns the size of the published values, or 0 if a sample of the
// edges shows that most lead to nearby slots, which the cache holds anyway.
func coldBytes[M any](view *graph.View, slots int) int {
	const samples = 256
	size, far := int64(unsafe.Sizeof(*new(M))), 0
	if size > 8 || int64(slots)*size < minColdBytes || len(view.Targets) == 0 {
		return 0
	}
	for i := range int64(samples) {
		at := int64(len(view.Targets)) * i / samples
		from, _ := slices.BinarySearch(view.Offsets, at)
		if d := (int64(view.Targets[at]) - int64(from)) * size; max(d, -d) > minColdBytes/8 {
			far++
		}
	}
	if far < samples/4 {
		return 0
	}
	return slots * int(size)
}

// fetchAhead is kept out of the loops that call it, so that they still inline.
//
//go:noinline
func (v *Vertex[S, M]) fetchAhead() {
	offsets, left := v.read.Offsets[v.slot&^63:], int64(maxFetched)
	// Each turn takes one run of consecutive vertices.
	for rest := v.unfetched; rest != 0 && left > 0; {
		first := bits.TrailingZeros64(rest)
		end := first + bits.TrailingZeros64(^(rest >> first))
		lo := offsets[first]
		n := min(left, offsets[end]-lo)
		prefetch.Elements(v.values.base, v.values.stride(), v.read.Targets[lo:lo+n])
		rest, left = rest&(everyone<<end), left-n
	}
	v.unfetched = 0
}
