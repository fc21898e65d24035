package pregeltest

import (
	"math"
	"reflect"
	"slices"

	"github.com/superstep/superstep/pregel/internal/codec"
)

// snapshot copies values, and what they point to where that can be done.
func snapshot[T any](values []T) []T {
	w := codec.NewBuffer()
	if codec.WriteList(w, values); w.Err() != nil {
		return slices.Clone(values)
	}
	return codec.ReadList[T](codec.FromBytes(w.Bytes()), nil)
}

func clone[T any](value T) T { return snapshot([]T{value})[0] }

func firstDifference[S any](a, b []S, same func(a, b S) bool) int {
	for v := range a {
		if !same(a[v], b[v]) {
			return v
		}
	}
	return -1
}

func identical[T any](a, b T) bool { return equal(a, b, 0) }

// equal is like reflect.DeepEqual, but NaN equals NaN, an empty slice equals
// nil, and floats may differ by a fraction of their size.
func equal[T any](a, b T, tolerance float64) bool {
	return equalValues(reflect.ValueOf(&a).Elem(), reflect.ValueOf(&b).Elem(), tolerance)
}

func equalValues(a, b reflect.Value, tolerance float64) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return !a.IsValid() && !b.IsValid()
	}
	all := func(n int, part func(reflect.Value, int) reflect.Value) bool {
		for i := range n {
			if !equalValues(part(a, i), part(b, i), tolerance) {
				return false
			}
		}
		return true
	}
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		x, y := a.Float(), b.Float()
		// The second term is for what is left when large terms cancel.
		return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= tolerance*(min(math.Abs(x), math.Abs(y))+1e-9)
	case reflect.Struct:
		return all(a.NumField(), reflect.Value.Field)
	case reflect.Slice, reflect.Array:
		return a.Len() == b.Len() && all(a.Len(), reflect.Value.Index)
	case reflect.Pointer, reflect.Interface:
		return a.Kind() == reflect.Pointer && a.Pointer() == b.Pointer() || equalValues(a.Elem(), b.Elem(), tolerance)
	case reflect.Map:
		keys := a.MapKeys()
		return a.Len() == b.Len() && all(len(keys), func(m reflect.Value, i int) reflect.Value { return m.MapIndex(keys[i]) })
	case reflect.Func, reflect.Chan:
		return a.IsNil() == b.IsNil()
	}
	return a.Equal(b)
}
