package pregel

import (
	"math/bits"
	"unsafe"
)

// When the published values outgrow the cache, nearly every read of one is a
// miss, and a program's own work keeps more than a few from being under way at
// once. A loop that does nothing but read them has dozens. So it pays to fetch
// a block's values first, and let Compute find them in the cache.
const (
	minColdBytes = 4 << 20 // of published values
	maxWarmed    = 1 << 13 // edges of a block, whose cache lines must all stay
	minWarmed    = 40      // active vertices of a block
)

func (v *Vertex[S, M]) warm(block uint32, active uint64) {
	if bits.OnesCount64(active) < minWarmed {
		return
	}
	offsets := v.read.Offsets[block*64:]
	row := v.read.Targets[offsets[0]:offsets[min(64, len(offsets)-1)]]
	base, stride, sum := v.values.base, v.values.stride(), uint32(0)
	for _, u := range row[:min(len(row), maxWarmed)] {
		sum += loadNarrow(base, uintptr(u)*stride)
	}
	v.warmed = sum
}

// isCold reports whether values of type M, one for each slot, need warming.
// Those of 8 bytes are mostly added up, in a loop that overlaps its own misses.
func isCold[M any](slots int) bool {
	size := int(unsafe.Sizeof(*new(M)))
	return size <= 4 && slots*size >= minColdBytes
}
