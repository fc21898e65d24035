// Package plain treats values that hold no pointer as bytes, so that they
// cross machines and go into files without encoding code.
package plain

import (
	"fmt"
	"reflect"
	"unsafe"
)

// Is reports whether T is free of pointers.
func Is[T any]() bool { return pointerFree(reflect.TypeFor[T]()) }

func pointerFree(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() == 0 || pointerFree(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !pointerFree(t.Field(i).Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128
}

// Bytes returns the memory of s, not a copy. T must be free of pointers.
func Bytes[T any](s []T) []byte {
	var zero T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(zero)))
}

// Append appends to dst the values whose memory b holds. T must be free of
// pointers and not of size zero.
func Append[T any](dst []T, b []byte) ([]T, error) {
	var zero T
	size := int(unsafe.Sizeof(zero))
	if len(b)%size != 0 {
		return dst, fmt.Errorf("%d bytes are not a whole number of %T values", len(b), zero)
	}
	n := len(dst)
	dst = append(dst, make([]T, len(b)/size)...)
	copy(Bytes(dst[n:]), b)
	return dst, nil
}

// View returns b as values, not a copy. T must be free of pointers, and b aligned for it.
func View[T any](b []byte) []T {
	var zero T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(zero)))
}
