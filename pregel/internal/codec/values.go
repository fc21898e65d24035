package codec

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"
)

// Write writes one value.
func Write[T any](w *Writer, value T) { WriteSlice(w, []T{value}) }

// Read reads what Write wrote.
func Read[T any](r *Reader) T {
	var value [1]T
	ReadSlice(r, value[:])
	return value[0]
}

// WriteSlice writes values whose number the reader knows.
func WriteSlice[T any](w *Writer, values []T) {
	if len(values) == 0 {
		return
	}
	s := shapeOf(reflect.TypeFor[T]())
	w.err = cmp.Or(w.err, s.err)
	s.writeAll(w, unsafe.Pointer(&values[0]), len(values))
}

// ReadSlice fills values from what WriteSlice wrote.
func ReadSlice[T any](r *Reader, values []T) {
	if len(values) == 0 {
		return
	}
	s := shapeOf(reflect.TypeFor[T]())
	r.err = cmp.Or(r.err, s.err)
	s.readAll(r, unsafe.Pointer(&values[0]), len(values))
}

// WriteList writes values and their number.
func WriteList[T any](w *Writer, values []T) {
	w.length(len(values))
	WriteSlice(w, values)
}

// ReadList reads what WriteList wrote, into buf if that has room.
func ReadList[T any](r *Reader, buf []T) []T {
	n := r.length()
	buf = slices.Grow(buf[:0], n)[:n]
	ReadSlice(r, buf)
	return buf
}

// Check returns an error if a T holds something that cannot be written.
func Check[T any]() error { return shapeOf(reflect.TypeFor[T]()).err }

// Layout describes how a T is written. It leaves out the names of types and
// fields, which may change without harm.
func Layout[T any]() string { return shapeOf(reflect.TypeFor[T]()).layout }
