package board

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// Cells is an array whose small elements can be read and written atomically.
// Go has atomics only for 4 and 8 bytes, so an element is padded to 1, 2, 4 or
// 8 bytes and reached through the aligned word that holds it.
//
// A store rewrites that whole word. That is safe because a block of 64
// elements has one writer at a time.
type Cells[M any] struct {
	Base   unsafe.Pointer
	bounds []struct{} // indexed for its bounds check
}

// NewCells returns n zero elements.
func NewCells[M any](n int) Cells[M] {
	var m M
	c := Cells[M]{bounds: make([]struct{}, n)}
	padded := (n/64 + 2) * 64
	if c.stride() == unsafe.Sizeof(m) {
		c.Base = unsafe.Pointer(unsafe.SliceData(make([]M, padded)))
	} else { // A type of such an odd size has no pointer.
		c.Base = unsafe.Pointer(unsafe.SliceData(make([]uint64, padded/8*int(c.stride()))))
	}
	return c
}

func (Cells[M]) stride() uintptr {
	size := unsafe.Sizeof(*(*M)(nil))
	if size > 2 && size < 8 {
		return (size + 3) &^ 3
	}
	return size
}

// At is for plain access, when no other goroutine writes.
func (c Cells[M]) At(i uint32) *M {
	_ = c.bounds[i]
	return (*M)(unsafe.Add(c.Base, uintptr(i)*c.stride()))
}

// Len returns the number of elements.
func (c Cells[M]) Len() int { return len(c.bounds) }

// Write is At for consecutive elements.
func (c Cells[M]) Write(first uint32, values []M) {
	if c.stride() == unsafe.Sizeof(*(*M)(nil)) {
		copy(unsafe.Slice((*M)(c.Base), len(c.bounds))[first:], values)
		return
	}
	for i, m := range values {
		*c.At(first + uint32(i)) = m
	}
}

// Load is atomic if M has at most 8 bytes.
func (c Cells[M]) Load(i uint32) M {
	stride := c.stride()
	if stride > 8 || stride == 0 {
		return *c.At(i)
	}
	_ = c.bounds[i]
	at := uintptr(i) * stride
	if stride == 8 {
		x := atomic.LoadUint64((*uint64)(unsafe.Add(c.Base, at)))
		return *(*M)(unsafe.Pointer(&x))
	}
	x := LoadNarrow(c.Base, at)
	return *(*M)(unsafe.Pointer(&x))
}

// LoadNarrow atomically loads an element of up to 4 bytes, as the low bits of
// its result. On amd64 a load need not be aligned, which saves a shift.
func LoadNarrow(Base unsafe.Pointer, at uintptr) uint32 {
	if runtime.GOARCH == "amd64" {
		return atomic.LoadUint32((*uint32)(unsafe.Add(Base, at)))
	}
	return atomic.LoadUint32((*uint32)(unsafe.Add(Base, at&^3))) >> (at % 4 * 8)
}

// Store is atomic. M must have no pointer and at most 8 bytes.
func (c Cells[M]) Store(i uint32, m M) {
	stride := c.stride()
	if stride > 8 || stride == 0 {
		return
	}
	_ = c.bounds[i]
	var x uint64
	switch p := unsafe.Pointer(&m); unsafe.Sizeof(m) {
	case 1:
		x = uint64(*(*uint8)(p))
	case 2:
		x = uint64(*(*uint16)(p))
	case 4:
		x = uint64(*(*uint32)(p))
	default:
		*(*M)(unsafe.Pointer(&x)) = m
	}
	at := uintptr(i) * stride
	if stride == 8 {
		if word := (*uint64)(unsafe.Add(c.Base, at)); atomic.LoadUint64(word) != x {
			atomic.StoreUint64(word, x)
		}
		return
	}
	shift := at % 4 * 8
	word := (*uint32)(unsafe.Add(c.Base, at&^3))
	old := atomic.LoadUint32(word)
	if now := old&^(uint32(uint64(1)<<(stride*8)-1)<<shift) | uint32(x)<<shift; now != old {
		atomic.StoreUint32(word, now)
	}
}
