package pregel

import (
	"fmt"
	"math"
	"reflect"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
)

// describe returns the name of a program's type, and its exported fields that
// look like settings.
func describe(program any) (name string, settings map[string]setting) {
	settings = map[string]setting{}
	v := reflect.Indirect(reflect.ValueOf(program))
	if v.Kind() == reflect.Struct {
		for _, f := range reflect.VisibleFields(v.Type()) {
			kind := f.Type.Kind()
			if !f.IsExported() || kind > reflect.Complex128 && kind != reflect.String {
				continue
			}
			if value, err := v.FieldByIndexErr(f.Index); err == nil {
				settings[f.Name] = setting{text: fmt.Sprint(value)}
			}
		}
	}
	return v.Type().String(), settings
}

// hasSetup reports whether a program, or a pointer to it, has any Setup method.
func hasSetup(program any) bool {
	t := reflect.TypeOf(program)
	_, own := t.MethodByName("Setup")
	_, pointers := reflect.PointerTo(t).MethodByName("Setup")
	return own || pointers
}

// An input is an exported field of a program that holds a list, map or struct.
type input struct {
	name          string
	hash          listHash
	isList        bool
	address, size uintptr // 0 unless the program is a pointer
}

// digest returns the hash, or "" if the input holds more than data. It is collective.
func (in input) digest(g *graph.Graph) (string, error) {
	hash, ok, err := fmt.Sprintf("%016x", in.hash.byPosition), in.hash.ok, error(nil)
	if in.isList {
		hash, _, ok, err = in.hash.settle(g)
	}
	if !ok {
		return "", err
	}
	return hash, err
}

func (in input) holds(address uintptr) bool { return address-in.address < in.size }

// inputsOf hashes a program's inputs.
func inputsOf(program any, g *graph.Graph) (inputs []input) {
	v := reflect.Indirect(reflect.ValueOf(program))
	if v.Kind() != reflect.Struct {
		return nil
	}
	for _, f := range reflect.VisibleFields(v.Type()) {
		field, err := v.FieldByIndexErr(f.Index)
		if kind := f.Type.Kind(); err != nil || !f.IsExported() || f.Anonymous || kind <= reflect.Complex128 || kind == reflect.String {
			continue
		}
		in := input{name: f.Name, isList: field.Kind() == reflect.Slice}
		if in.isList {
			in.hash = hashEntries(g, field)
		} else {
			in.hash.byPosition, in.hash.ok = hashOf(field, 0)
		}
		if field.CanAddr() {
			in.address, in.size = field.UnsafeAddr(), f.Type.Size()
		}
		inputs = append(inputs, in)
	}
	return inputs
}

// maxNesting stops the walk of a value that holds itself.
const maxNesting = 64

// hashOf hashes a value, unless it has a pointer, function, channel or interface.
func hashOf(v reflect.Value, depth int) (hash uint64, ok bool) {
	ok = depth < maxNesting
	add := func(part reflect.Value) {
		if ok {
			var h uint64
			h, ok = hashOf(part, depth+1)
			hash = mix(hash+golden) ^ h
		}
	}
	switch kind := v.Kind(); {
	case v.CanInt():
		hash = uint64(v.Int())
	case v.CanUint():
		hash = v.Uint()
	case v.CanFloat():
		hash = math.Float64bits(v.Float())
	case kind <= reflect.Complex128 || kind == reflect.String:
		hash = xxhash.Sum64String(fmt.Sprint(v))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			add(v.Field(i))
		}
	case kind == reflect.Slice || kind == reflect.Array:
		for i := range v.Len() {
			add(v.Index(i))
		}
	case kind == reflect.Map:
		var sum uint64
		for key, value := range v.Seq2() {
			hash = 0
			add(key)
			add(value)
			sum += mix(hash)
		}
		hash = sum
	default:
		ok = false
	}
	return mix(hash + 1), ok
}
