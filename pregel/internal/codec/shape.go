package codec

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
	"sync"
)

// A shape is what is known of a type: worked out once, by reflection.
type shape struct {
	typ       reflect.Type
	flat      bool // it has no pointer
	layout    string
	key, elem *shape
	fields    []field
	err       error
}

type field struct {
	offset uintptr
	*shape
}

var shapes sync.Map

func shapeOf(t reflect.Type) *shape {
	if s, ok := shapes.Load(t); ok {
		return s.(*shape)
	}
	s := study(t, map[reflect.Type]*shape{})
	shapes.Store(t, s)
	return s
}

func study(t reflect.Type, seen map[reflect.Type]*shape) *shape {
	if s := seen[t]; s != nil {
		return s
	}
	s := &shape{typ: t, layout: "self"}
	seen[t] = s
	inner := func(t reflect.Type) *shape {
		in := study(t, seen)
		s.err = cmp.Or(s.err, in.err)
		return in
	}
	switch kind := t.Kind(); kind {
	case reflect.Array:
		s.elem = inner(t.Elem())
		s.flat, s.layout = s.elem.flat, fmt.Sprintf("[%d]%s", t.Len(), s.elem.layout)
	case reflect.Slice:
		s.elem = inner(t.Elem())
		s.layout = "[]" + s.elem.layout
	case reflect.Pointer:
		s.elem = inner(t.Elem())
		s.layout = "*" + s.elem.layout
	case reflect.Map:
		s.key, s.elem = inner(t.Key()), inner(t.Elem())
		s.layout = "map[" + s.key.layout + "]" + s.elem.layout
	case reflect.Struct:
		flat, layouts := true, []string{}
		for i := range t.NumField() {
			f := field{t.Field(i).Offset, inner(t.Field(i).Type)}
			s.fields, layouts, flat = append(s.fields, f), append(layouts, f.layout), flat && f.flat
		}
		s.flat, s.layout = flat, "{"+strings.Join(layouts, " ")+"}"
	case reflect.String:
		s.layout = "string"
	case reflect.Chan, reflect.Func, reflect.Interface, reflect.UnsafePointer:
		s.err = fmt.Errorf("a value of type %s cannot be saved or sent to another rank", t)
	default:
		s.flat, s.layout = true, fmt.Sprintf("%c%d", kind.String()[0], 8*t.Size())
	}
	return s
}
