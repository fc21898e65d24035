//go:build amd64 && !purego

package prefetch

import "unsafe"

// Elements asks for the element at base + i·stride for each i in indexes, and
// does not wait for them. Go has no other way to say so than assembly.
//
//go:noescape
func Elements(base unsafe.Pointer, stride uintptr, indexes []uint32)
