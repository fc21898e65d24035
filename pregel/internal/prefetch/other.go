//go:build !amd64 || purego

package prefetch

import (
	"sync/atomic"
	"unsafe"
)

// Elements reads the word that holds the element at base + i·stride, for each i
// in indexes. A loop that does nothing else has dozens of misses under way at
// once, and the compiler drops no atomic load.
func Elements(base unsafe.Pointer, stride uintptr, indexes []uint32) {
	for _, i := range indexes {
		atomic.LoadUint32((*uint32)(unsafe.Add(base, uintptr(i)*stride&^3)))
	}
}
