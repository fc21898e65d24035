package pregel

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// cells is an array whose small elements can be read and written atomically.
// Go has atomics only for 4 and 8 bytes, so an element is padded to 1, 2, 4 or
// 8 bytes and reached through the aligned word that holds it.
//
// A store rewrites that whole word. That is safe because a block of 64
// elements has one writer at a time.
type cells[M any] struct {
	base   unsafe.Pointer
	bounds []struct{} // indexed for its bounds check
}

func newCells[M any](n int) cells[M] {
	var m M
	c := cells[M]{bounds: make([]struct{}, n)}
	padded := (n/64 + 2) * 64
	if c.stride() == unsafe.Sizeof(m) {
		c.base = unsafe.Pointer(unsafe.SliceData(make([]M, padded)))
	} else { // A type of such an odd size has no pointer.
		c.base = unsafe.Pointer(unsafe.SliceData(make([]uint64, padded/8*int(c.stride()))))
	}
	return c
}

func (cells[M]) stride() uintptr {
	size := unsafe.Sizeof(*(*M)(nil))
	if size > 2 && size < 8 {
		return (size + 3) &^ 3
	}
	return size
}

// at is for plain access, when no other goroutine writes.
func (c cells[M]) at(i uint32) *M {
	_ = c.bounds[i]
	return (*M)(unsafe.Add(c.base, uintptr(i)*c.stride()))
}

// slice returns the elements of a type that needs no padding, such as a number.
func (c cells[M]) slice() []M { return unsafe.Slice((*M)(c.base), len(c.bounds)) }

func (c cells[M]) copyRange(from cells[M], lo, hi int) {
	for i := uint32(lo); i < uint32(hi); i++ {
		*c.at(i) = *from.at(i)
	}
}

// load is atomic if M has at most 8 bytes.
func (c cells[M]) load(i uint32) M {
	stride := c.stride()
	if stride > 8 || stride == 0 {
		return *c.at(i)
	}
	_ = c.bounds[i]
	at := uintptr(i) * stride
	if stride == 8 {
		x := atomic.LoadUint64((*uint64)(unsafe.Add(c.base, at)))
		return *(*M)(unsafe.Pointer(&x))
	}
	x := loadNarrow(c.base, at)
	return *(*M)(unsafe.Pointer(&x))
}

// loadNarrow atomically loads an element of up to 4 bytes, as the low bits of
// its result. On amd64 a load need not be aligned, which saves a shift.
func loadNarrow(base unsafe.Pointer, at uintptr) uint32 {
	if runtime.GOARCH == "amd64" {
		return atomic.LoadUint32((*uint32)(unsafe.Add(base, at)))
	}
	return atomic.LoadUint32((*uint32)(unsafe.Add(base, at&^3))) >> (at % 4 * 8)
}

// store is atomic. M must have no pointer and at most 8 bytes.
func (c cells[M]) store(i uint32, m M) {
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
		if word := (*uint64)(unsafe.Add(c.base, at)); atomic.LoadUint64(word) != x {
			atomic.StoreUint64(word, x)
		}
		return
	}
	shift := at % 4 * 8
	word := (*uint32)(unsafe.Add(c.base, at&^3))
	old := atomic.LoadUint32(word)
	if now := old&^(uint32(uint64(1)<<(stride*8)-1)<<shift) | uint32(x)<<shift; now != old {
		atomic.StoreUint32(word, now)
	}
}
