// Package fields reads the struct tags by which a program asks for flags and columns:
//
//	pregel:"KIND[=NAME][,vertex][,optional][,nonnegative]"
package fields

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"
)

// A Field is an exported field of a struct.
type Field struct {
	reflect.StructField
	// Kind is "flag", "column", "-", or empty if it has no tag.
	Kind string
	// Label is the tag's name, or else the field's, in lower case.
	Label string
	// Vertex says that it holds an index, which users know by its id.
	Vertex                bool
	Optional, NonNegative bool
}

// Of lists the exported fields of a struct type, and those of any that it embeds. The
// words of a label are joined by separator.
func Of(t reflect.Type, separator rune) (all []Field, err error) {
	if t.Kind() != reflect.Struct {
		return nil, nil
	}
	for _, sf := range reflect.VisibleFields(t) {
		tag, tagged := sf.Tag.Lookup("pregel")
		words := strings.Split(tag, ",")
		f := Field{StructField: sf, Vertex: slices.Contains(words[1:], "vertex"), Optional: slices.Contains(words[1:], "optional"), NonNegative: slices.Contains(words[1:], "nonnegative")}
		if f.Kind, f.Label, _ = strings.Cut(words[0], "="); f.Label == "" {
			f.Label = label(sf.Name, separator)
		}
		unknown := slices.ContainsFunc(words[1:], func(word string) bool { return word != "vertex" && word != "optional" && word != "nonnegative" })
		switch zero := reflect.Zero(sf.Type); {
		case !tagged && (!sf.IsExported() || sf.Anonymous):
		case tagged && (unknown || f.Kind != "flag" && f.Kind != "column" && f.Kind != "-"):
			return nil, fmt.Errorf(`the field %s of %s has the tag %q: use "flag" or "column", then perhaps "=NAME", ",vertex", ",optional" or ",nonnegative"`, sf.Name, t, tag)
		case !sf.IsExported():
			return nil, fmt.Errorf("the field %s of %s has a tag, so its name must start with a capital", sf.Name, t)
		case f.Vertex && !zero.CanUint() && !zero.CanInt():
			return nil, fmt.Errorf("the field %s of %s is to hold a vertex's index, so it must be a uint32", sf.Name, t)
		case f.Kind != "-":
			all = append(all, f)
		}
	}
	return all, nil
}

// label turns MaxHTTPHops into max-http-hops.
func label(name string, separator rune) string {
	var text []rune
	runes := []rune(name)
	for i, r := range runes {
		if i > 0 && unicode.IsUpper(r) && (!unicode.IsUpper(runes[i-1]) || i+1 < len(runes) && unicode.IsLower(runes[i+1])) {
			text = append(text, separator)
		}
		text = append(text, unicode.ToLower(r))
	}
	return string(text)
}

// IsText reports whether values of a type read themselves from text, as a time does.
func IsText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

// IsScalar reports whether a type is a number, a boolean or text.
func IsScalar(t reflect.Type) bool {
	return t.Kind() <= reflect.Float64 || t.Kind() == reflect.String || IsText(t)
}

// IsNegative reports whether a value is a number below 0.
func IsNegative(v reflect.Value) bool {
	v = reflect.Indirect(v)
	return v.CanInt() && v.Int() < 0 || v.CanFloat() && v.Float() < 0
}
