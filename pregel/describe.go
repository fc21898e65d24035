package pregel

import (
	"fmt"
	"reflect"
)

// describe returns the name of a program's type, and its exported fields that
// look like settings.
func describe(program any) (name string, settings map[string]string) {
	settings = map[string]string{}
	v := reflect.Indirect(reflect.ValueOf(program))
	if v.Kind() == reflect.Struct {
		for _, f := range reflect.VisibleFields(v.Type()) {
			kind := f.Type.Kind()
			if !f.IsExported() || kind > reflect.Complex128 && kind != reflect.String {
				continue
			}
			if value, err := v.FieldByIndexErr(f.Index); err == nil {
				settings[f.Name] = fmt.Sprint(value)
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
