package pregelcli

import (
	"cmp"
	"encoding"
	"fmt"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/fields"
)

// settable returns a pointer through which a program's fields can be set, and what
// gives the program for a run. With several runs each gets a copy, since a master may
// write its fields.
func settable[P any](program P) (pointer any, fresh func(*Session) P) {
	v := reflect.ValueOf(program)
	copyOf := func(value reflect.Value) reflect.Value {
		c := reflect.New(value.Type())
		c.Elem().Set(value)
		return c
	}
	if v.Kind() != reflect.Pointer {
		v = copyOf(v)
		return v.Interface(), func(*Session) P { return v.Elem().Interface().(P) }
	}
	return program, func(s *Session) P {
		if s.allModes() && !v.IsNil() {
			return copyOf(v.Elem()).Interface().(P)
		}
		return program
	}
}

// A fieldFlag is one of [Command.Fields].
type fieldFlag struct {
	fields.Field
	value reflect.Value
}

type fieldFlags []fieldFlag

func (f fieldFlag) isTable() bool { return f.Type.Kind() == reflect.Slice && !fields.IsText(f.Type) }

// flagFields returns the fields that are flags, of a command that has some others.
func flagFields(pointer any, others []cli.Flag) (flags fieldFlags, err error) {
	v := reflect.Indirect(reflect.ValueOf(pointer))
	if !v.IsValid() {
		return nil, nil
	}
	all, err := fields.Of(v.Type(), '-')
	for _, field := range all {
		if field.Kind != "flag" {
			continue
		}
		value, _ := v.FieldByIndexErr(field.Index)
		switch f := (fieldFlag{field, value}); {
		case !value.CanSet():
			return nil, fmt.Errorf("the field %s of %s cannot be set without a pointer", f.Name, v.Type())
		case !f.isTable() && !fields.IsScalar(f.Type):
			return nil, fmt.Errorf("the field %s of %s is a %s, which cannot be a flag", f.Name, v.Type(), f.Type)
		case f.Label == "help" || f.Label == "h" || hides(slices.Concat(others, flags.flags()), f.Label):
			return nil, fmt.Errorf(`the field %s of %s cannot be the flag %s, which is taken: name another with pregel:"flag=NAME"`, f.Name, v.Type(), dashed(f.Label))
		default:
			flags = append(flags, f)
		}
	}
	return flags, err
}

func (all fieldFlags) flags() (flags []cli.Flag) {
	for _, f := range all {
		flags = append(flags, f.flag())
	}
	return flags
}

func (f fieldFlag) flag() cli.Flag {
	name, help := f.Label, f.Tag.Get("help")
	switch v := f.value; {
	case f.isTable():
		return &cli.StringFlag{Name: name, Usage: cmp.Or(help, "read a row for each vertex from the table in `FILE`"), TakesFile: true, Required: !f.Optional}
	case f.Vertex:
		return &cli.StringFlag{Name: name, Usage: cmp.Or(help, "the `ID` of a vertex"), Required: !f.Optional}
	case v.Kind() == reflect.String || fields.IsText(f.Type):
		return &cli.StringFlag{Name: name, Usage: help, Value: string(appendCell(nil, v))}
	case v.Kind() == reflect.Bool:
		return &cli.BoolFlag{Name: name, Usage: help, Value: v.Bool()}
	case f.Type == reflect.TypeFor[time.Duration]():
		return &cli.DurationFlag{Name: name, Usage: help, Value: time.Duration(v.Int())}
	case v.CanInt():
		return &cli.Int64Flag{Name: name, Usage: help, Value: v.Int()}
	case v.CanUint():
		return &cli.Uint64Flag{Name: name, Usage: help, Value: v.Uint()}
	}
	return &cli.Float64Flag{Name: name, Usage: help, Value: f.value.Float()}
}

// set sets the fields that need no graph, and checks what it can of the others.
func (all fieldFlags) set(s *Session, graphPath string) error {
	for _, f := range all {
		if s.Flags.IsSet(f.Label) && !f.Vertex {
			if err := f.set(s.Flags, graphPath); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f fieldFlag) set(c *cli.Context, graphPath string) (err error) {
	v, text := f.value, c.String(f.Label)
	switch parsed := reflect.ValueOf(c.Value(f.Label)); {
	case f.isTable() && text != "-":
		_, err = os.Stat(text)
	case f.isTable() && graphPath == "-":
		err = Usagef("standard input cannot be both the graph and %s", dashed(f.Label))
	case f.isTable():
	case fields.IsText(f.Type):
		if err := v.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text)); err != nil {
			return Usagef("%s %s: %w", dashed(f.Label), text, err)
		}
	case v.CanInt() && v.OverflowInt(parsed.Int()), v.CanUint() && v.OverflowUint(parsed.Uint()), v.CanFloat() && v.OverflowFloat(parsed.Float()):
		err = Usagef("%s %s is outside the limits of %s", dashed(f.Label), text, v.Kind())
	case f.NonNegative && fields.IsNegative(parsed):
		err = Usagef("%s cannot be negative", dashed(f.Label))
	default:
		v.Set(parsed.Convert(f.Type))
	}
	return err
}

// load sets the fields that need the graph.
func (all fieldFlags) load(s *Session, g *graph.Graph) (err error) {
	for _, f := range all {
		switch text := s.Flags.String(f.Label); {
		case err != nil || !s.Flags.IsSet(f.Label):
		case f.Vertex:
			var index uint32
			index, err = s.Index(text)
			f.value.Set(reflect.ValueOf(index).Convert(f.Type))
		case f.isTable():
			err = graphio.ReadAttributes(text, g, f.value.Addr().Interface(), graphio.AttributeOptions{Partial: f.Optional, NonNegative: f.NonNegative, Warn: s.warnOnce})
		}
	}
	return err
}
