package graphio

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/superstep/superstep/pregel/internal/spread"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/attributes"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/table"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

// AttributeOptions says how to read a table of attributes.
type AttributeOptions struct {
	// Partial allows a table that lacks vertices, which then get the zero value.
	Partial bool
	// NonNegative refuses a number below 0.
	NonNegative bool
	// Warn, if not nil, is told of rows whose vertex the graph does not have.
	Warn func(text string)
	// Columns, if not nil, is told the names of the columns that slices have taken.
	Columns func(names []string)

	_ struct{}
}

// ReadAttributes reads a table with a row for each vertex, in any form that
// [ReadPartition] takes, and sets *into, a slice, to a value for each vertex held
// here. The ids are in the column named id, node, vertex or name, or else the first.
//
// If the values are structs, each exported field takes the column of its name,
// whatever the case and punctuation, or that of the tag `pregel:"column=NAME"`.
// Without a header they take the columns in order. A field may be a number, a
// boolean, a string, an [encoding.TextUnmarshaler], or a pointer to one. Only a string,
// a pointer or a field tagged `pregel:"column,optional"` may have an empty cell,
// and only the last may have no column. The option "nonnegative" refuses a number
// below 0, and `pregel:"-"` leaves a field alone.
//
// The values may also be of such a type themselves, if there is one column beside the
// ids, or slices of one, which take all the columns.
//
// On a share, all ranks must call it together, and only rank 0 reads the file.
func ReadAttributes(path string, g *graph.Graph, into any, o AttributeOptions) error {
	target := reflect.ValueOf(into)
	if target.Kind() != reflect.Pointer || target.IsNil() || target.Elem().Kind() != reflect.Slice {
		return fmt.Errorf("attributes are read into a pointer to a slice, and not a %T", into)
	}
	schema, err := attributes.SchemaOf(target.Type().Elem().Elem())
	if err != nil {
		return err
	}
	schema.NonNegative = o.NonNegative
	m := newMatcher(g, PartitionOptions{Partial: o.Partial})
	m.attributes = &attributeTable{Schema: schema, values: reflect.MakeSlice(target.Type().Elem(), g.Len(), g.Len())}
	found, err := m.read(path)
	if err != nil {
		return err
	}
	if found.Unknown > 0 && o.Warn != nil {
		o.Warn(fmt.Sprintf("%s has %s whose vertex the graph lacks, such as %s in line %d", displayName(path), format.Plural(found.Unknown, "row"), textscan.Quote(found.UnknownID), found.UnknownLine))
	}
	target.Elem().Set(m.attributes.values)
	if o.Columns != nil {
		return tellNames(g, schema.Names, o.Columns)
	}
	return nil
}

// tellNames agrees on the names, which a rank without rows has not seen.
func tellNames(g *graph.Graph, names []string, tell func([]string)) error {
	var own []byte
	if names != nil {
		own = spread.AppendRecord(nil, []byte(strings.Join(names, "\x00")))
	}
	all, err := graph.Gather(g, own)
	spread.Records(all, func(record []byte) { names = strings.Split(string(record), "\x00") })
	tell(names)
	return err
}

// An attributeTable is what a matcher fills.
type attributeTable struct {
	*attributes.Schema
	values reflect.Value
}

func (a *attributeTable) rows(in *unpack.Input, f func(partRow) error) error {
	var row partRow
	err := table.Each(in, table.Options{Separators: textscan.Separators, Score: a.Score}, func(t *table.Table) error {
		y, err := a.LayOut(t)
		if err != nil || y.First == len(t.Rows) {
			return err
		}
		return t.Read(y.First, func(fields [][]byte, line int64) (err error) {
			row.line, row.guarded, row.position = line, y.Guarded, row.position+1
			if row.id, row.cells, err = y.Pack(row.cells[:0], fields); err != nil {
				return err
			}
			return f(row)
		})
	})
	if err == nil && row.position == 0 {
		return errors.New("the file has no rows of attributes")
	}
	return err
}

func (a *attributeTable) store(row partRow, v uint32, again bool) error {
	value := a.values.Index(int(v))
	if !again {
		return a.Unpack(value, row.cells)
	}
	second := reflect.New(value.Type()).Elem()
	err := a.Unpack(second, row.cells)
	if err == nil && !reflect.DeepEqual(value.Interface(), second.Interface()) {
		return fmt.Errorf("vertex %s has other values here than above", textscan.Quote(row.id))
	}
	return err
}
