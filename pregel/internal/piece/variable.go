package piece

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/superstep/superstep/pregel/internal/codec"
)

// Variable reads a program's own variable, which a pointer points to. Where the vertices
// have moved, it must be a slice with an entry for each, or the same on all ranks.
func (s *Source) Variable(pointer any) {
	if !s.Moved {
		v, _ := codec.VariableAt(pointer)
		v.Load(s.pieces[0].Reader)
		return
	}
	g, into := s.graph, reflect.ValueOf(pointer).Elem()
	isList := into.Kind() == reflect.Slice
	_, common := pointer.(interface{ SameOnAllRanks() })
	common = common || isList && into.Len() == g.NumVertices() && g.Len() < g.NumVertices() // It goes by index.

	var values []reflect.Value
	byVertex := isList && !common
	for p := range s.Pieces() {
		value := reflect.New(into.Type())
		v, _ := codec.VariableAt(value.Interface())
		v.Load(p.Reader)
		values, byVertex = append(values, value.Elem()), byVertex && value.Elem().Len() == p.Own
	}
	switch {
	case byVertex:
		if into.Len() != g.Len() { // Otherwise whatever shares its memory goes on doing so.
			into.Set(reflect.MakeSlice(into.Type(), g.Len(), g.Len()))
		}
		for i, p := range s.pieces {
			for old, slot := range p.here {
				if s.Owns(slot) {
					into.Index(int(slot)).Set(values[i].Index(old))
				}
			}
		}
	case slices.ContainsFunc(values[1:], func(v reflect.Value) bool { return !same(v, values[0]) }),
		!common && len(values) == 1 && holdsList(values[0], g.NumVertices()):
		s.Fail(fmt.Errorf("a saved %s is neither a slice with an entry for each vertex nor the same on all ranks: %w", into.Type(), ErrTied))
	default:
		into.Set(values[0])
	}
}

// same compares in two ways, as a NaN is not equal to itself and a pointer prints as its address.
func same(a, b reflect.Value) bool {
	return reflect.DeepEqual(a.Interface(), b.Interface()) || fmt.Sprintf("%#v", a) == fmt.Sprintf("%#v", b)
}

// holdsList reports whether a value has, anywhere in it, a slice of length n.
func holdsList(v reflect.Value, n int) (found bool) {
	switch v.Kind() {
	case reflect.Pointer:
		return !v.IsNil() && holdsList(v.Elem(), n)
	case reflect.Struct:
		for i := range v.NumField() {
			found = found || holdsList(v.Field(i), n)
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		found = v.Kind() == reflect.Slice && v.Len() == n
		for _, element := range v.Seq2() {
			if found = found || holdsList(element, n); found || element.Kind() <= reflect.Complex128 {
				break
			}
		}
	}
	return found
}
