package codec

import (
	"cmp"
	"reflect"
)

// A Variable is written and read in place, without its type being known.
type Variable struct {
	*shape
	pointer reflect.Value
}

// VariableAt returns the variable that a pointer points to, if it is one.
func VariableAt(pointer any) (v Variable, ok bool) {
	if v.pointer = reflect.ValueOf(pointer); v.pointer.Kind() != reflect.Pointer || v.pointer.IsNil() {
		return v, false
	}
	v.shape = shapeOf(v.pointer.Type().Elem())
	return v, true
}

// Layout is as the function of that name.
func (v Variable) Layout() string { return v.layout }

// Save writes the variable as [Write] does.
func (v Variable) Save(w *Writer) {
	w.err = cmp.Or(w.err, v.err)
	v.writeAll(w, v.pointer.UnsafePointer(), 1)
}

// Load reads what Save wrote.
func (v Variable) Load(r *Reader) {
	r.err = cmp.Or(r.err, v.err)
	v.readAll(r, v.pointer.UnsafePointer(), 1)
}
