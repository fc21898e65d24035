package pregel

import (
	"math/bits"
	"unsafe"

	"github.com/superstep/superstep/pregel/internal/prefetch"
)

// When the published values outgrow the cache, nearly every read of one is a
// miss, and a program's own work keeps more than a few from being under way at
// once. So the first vertex of a block that reads its neighbours asks for all
// that the block's active vertices will read.
const (
	minColdBytes = 2 << 20 // of published values
	maxFetched   = 1 << 13 // edges of a block, whose cache lines must all stay
)

// coldMask is all ones if values of type M, one for each slot, are worth
// fetching ahead, and else 0.
func coldMask[M any](slots int) uint64 {
	if size := int(unsafe.Sizeof(*new(M))); size <= 8 && slots*size >= minColdBytes {
		return everyone
	}
	return 0
}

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
