// Package attributes fits the columns of a table to a Go type.
package attributes

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/table"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/fields"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// A Schema is what a type wants of a row.
type Schema struct {
	// NonNegative refuses numbers below 0 in any column.
	NonNegative bool
	// Names are the columns of a slice, once a row has been unpacked.
	Names []string

	fields []fields.Field // of a struct
	// list says that the type is a slice, and numeric that some cell must be a number.
	list, numeric bool
}

// SchemaOf returns the schema of a struct, a scalar or a slice of scalars.
func SchemaOf(t reflect.Type) (s *Schema, err error) {
	s = &Schema{list: t.Kind() == reflect.Slice && !fields.IsText(t)}
	cells := []reflect.Type{t}
	if s.list {
		cells[0] = t.Elem()
	} else if t.Kind() == reflect.Struct && !fields.IsText(t) {
		if s.fields, err = fields.Of(t, '_'); err == nil && len(s.fields) == 0 {
			err = fmt.Errorf("%s has no field for an attribute: their names must start with a capital", t)
		}
		cells = nil
	}
	for _, f := range s.fields {
		if cells = append(cells, f.Type); f.Vertex {
			return nil, fmt.Errorf("the field %s of %s cannot be read as a vertex; make it a string", f.Name, t)
		}
	}
	for _, cell := range cells {
		if cell.Kind() == reflect.Pointer {
			cell = cell.Elem()
		}
		if !fields.IsScalar(cell) {
			return nil, fmt.Errorf("%s wants a %s, which cannot be read from a table's cell", t, cell)
		}
		s.numeric = s.numeric || cell.Kind() > reflect.Bool && cell.Kind() <= reflect.Float64 && !fields.IsText(cell)
	}
	return s, err
}

func columnOf(header []string, f fields.Field) int {
	if exact := slices.Index(header, f.Label); exact >= 0 {
		return exact
	}
	return slices.IndexFunc(header, func(name string) bool { return columns.Alike(name, f.Label) })
}

// header returns the first row that names the ids or a field, or -1.
func (s *Schema) header(sample *textscan.Sample) int {
	return slices.IndexFunc(sample.Rows[:min(len(sample.Rows), textscan.MaxTitleRows+1)], func(r textscan.Row) bool {
		if textscan.Width(r.Fields) < 2 || textscan.IsNumber(r.Fields[0]) {
			return false
		}
		return columns.Find(r.Fields, columns.Vertex) >= 0 && !slices.ContainsFunc(r.Fields, textscan.IsNumber) || columns.Named(r.Fields, "id") == 0 ||
			slices.ContainsFunc(s.fields, func(f fields.Field) bool { return columnOf(r.Fields, f) >= 0 })
	})
}

// Score rates how well a separator makes the table.
func (s *Schema) Score(sample *textscan.Sample) (points int) {
	width := sample.Width
	if at := s.header(sample); at >= 0 {
		points, width = len(sample.Rows), len(sample.Rows[at].Fields)
		for _, f := range s.fields {
			points += len(sample.Rows) * min(1, 1+columnOf(sample.Rows[at].Fields, f))
		}
	}
	for _, r := range sample.Rows {
		if len(r.Fields) == width && width > 1 {
			points++
		}
	}
	return points
}

// A Layout is where a table has what a schema wants.
type Layout struct {
	// First is the first row of values.
	First   int
	Guarded bool

	id, width int
	cells     []cell
}

type cell struct {
	column  int // -1 for an optional one that the table lacks
	name    string
	decimal textscan.Decimal
}

// LayOut finds the header and the columns.
func (s *Schema) LayOut(t *table.Table) (y Layout, err error) {
	at := s.header(t.Sample)
	if t.Named {
		at = 0
	} else if at < 0 && s.numeric { // Words above numbers are a title and a header.
		at = max(0, slices.IndexFunc(t.Rows[:min(len(t.Rows), textscan.MaxTitleRows+2)], func(r textscan.Row) bool {
			return slices.ContainsFunc(r.Fields, textscan.IsNumber)
		})) - 1
	}
	header := make([]string, max(textscan.Width(t.Rows[0].Fields), min(len(t.Rows[0].Fields), len(s.fields)+1)))
	if y.First = at + 1; at >= 0 {
		header = t.Rows[at].Fields[:textscan.Width(t.Rows[at].Fields)]
		y.id = s.idColumn(header)
	}
	y.width, y.Guarded = len(header), t.Guarded(header)
	wanted, err := s.pick(header, y.id, at >= 0)
	if err != nil && !t.Named {
		err = format.AtLine(t.Rows[max(0, at)].Line+1, "%w", err)
	}
	otherwise := textscan.Unknown
	if t.Separator == ';' {
		otherwise = textscan.Either
	} else if t.Separator == ',' {
		otherwise = textscan.Point
	}
	for _, c := range wanted {
		if y.cells = append(y.cells, cell{column: c}); c >= 0 {
			y.cells[len(y.cells)-1] = cell{c, columns.Label(header, c), textscan.DecimalOf(t.Rows[y.First:], c, otherwise)}
		}
	}
	return y, err
}

func (s *Schema) idColumn(header []string) int {
	if id := columns.Named(header, "id"); id >= 0 {
		return id
	}
	// A column that a field asks for is the ids' only if no other can be.
	free := slices.Clone(header)
	for _, f := range s.fields {
		if c := columnOf(header, f); c >= 0 {
			free[c] = ""
		}
	}
	first := 0
	if len(header) > 2 && columns.Find(header, columns.Index) == 0 && (len(header) > len(s.fields)+1 || header[0] != "") {
		first = 1 // pandas' index
	}
	id := columns.Find(free, columns.Vertex)
	if other := slices.IndexFunc(free[first:], func(name string) bool { return name != "" }); id < 0 && other >= 0 && header[first] != "" {
		return first + other
	} else if id < 0 {
		return max(first, columns.Find(header, columns.Vertex))
	}
	return id
}

// pick returns the column of each cell that the schema wants.
func (s *Schema) pick(header []string, id int, named bool) (wanted []int, err error) {
	var others []int
	for c := range header {
		if c != id && !(named && c == 0 && columns.Find(header, columns.Index) == 0) {
			others = append(others, c)
		}
	}
	switch need := max(1, len(s.fields)); {
	case len(others) == 0:
		return nil, errors.New("the table has no column beside the ids")
	case s.list, len(others) == need && (!named || s.fields == nil):
		return others, nil
	case s.fields == nil:
		return nil, fmt.Errorf("the table has %d columns, where an id and one value are needed", len(header))
	case !named:
		return nil, fmt.Errorf("the table has %d columns and no header, where an id and %s are needed", len(header), s.labels())
	}
	for _, f := range s.fields {
		c := columnOf(header, f)
		if c < 0 && !f.Optional {
			return nil, fmt.Errorf("no column is named %q: the header has %.200s", f.Label, strings.Join(header, ", "))
		} else if c >= 0 && slices.Contains(header[c+1:], header[c]) {
			return nil, fmt.Errorf("two columns are named %q", header[c])
		}
		wanted = append(wanted, c)
	}
	return wanted, nil
}

func (s *Schema) labels() string {
	var labels []string
	for _, f := range s.fields {
		labels = append(labels, f.Label)
	}
	return strings.Join(labels, ", ")
}

// Pack returns a row's id, and appends its cells in a form that can cross ranks:
// for each, the column's name, and its decimal mark before the text.
func (y *Layout) Pack(dst []byte, row [][]byte) (id, cells []byte, err error) {
	if width := textscan.Width(row); width > y.width {
		return nil, nil, fmt.Errorf("the row has %s where the first has %d", format.Plural(width, "field"), y.width)
	} else if y.id >= len(row) || len(row[y.id]) == 0 {
		return nil, nil, errors.New("the id is empty")
	}
	var buf [64]byte
	for _, c := range y.cells {
		text := append(buf[:0], byte(c.decimal))
		if c.column >= 0 && c.column < len(row) && y.Guarded {
			text = append(text, textscan.Unguard(row[c.column])...)
		} else if c.column >= 0 && c.column < len(row) {
			text = append(text, row[c.column]...)
		}
		dst = spread.AppendRecord(spread.AppendRecord(dst, []byte(c.name)), text)
	}
	return row[y.id], dst, nil
}
