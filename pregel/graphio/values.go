package graphio

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/graphio/internal/parquet"
	"github.com/superstep/superstep/pregel/graphio/internal/table"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// A TableFormat is a form in which results are written.
type TableFormat string

const (
	TableTSV     TableFormat = "tsv"     // tabs, and no header
	TableCSV     TableFormat = "csv"     // for spreadsheets: commas, a header, and an apostrophe before a formula
	TableParquet TableFormat = "parquet" // typed columns
)

var tableForms = map[TableFormat]table.Form{TableTSV: table.TSV, TableCSV: table.CSV, TableParquet: table.Parquet}

// ParseTableFormat returns the format with the given name, in any case.
func ParseTableFormat(name string) (TableFormat, error) {
	f := TableFormat(strings.ToLower(name))
	if _, ok := tableForms[f]; !ok {
		return "", fmt.Errorf("unknown output format %q; the formats are tsv, csv and parquet", name)
	}
	return f, nil
}

// A ColumnType says what a column of results holds, which Parquet records.
type ColumnType uint8

const (
	// Inferred is integers if all the values are, else reals if all are numbers, else text.
	Inferred ColumnType = iota
	// Integers has null for any other value, such as the "inf" of a vertex that was not reached.
	Integers
	Reals
	// VertexIDs is ids of the graph's vertices.
	VertexIDs
)

// A Column is a result for each vertex.
type Column struct {
	Name string
	Type ColumnType
	// Append appends to dst the value of the vertex in a slot, as text. It may be
	// called more than once for each.
	Append func(dst []byte, slot uint32) []byte

	_ struct{}
}

func idColumn(g *graph.Graph) Column {
	return Column{Name: "id", Type: VertexIDs, Append: g.IDs().Append}
}

// WriteTable writes a row for each vertex, in the order of their indexes: its id,
// and then the columns. An id that a reader would mistake is in double quotes.
//
// On a share, all ranks must call it together, and only rank 0's w is used.
func WriteTable(w io.Writer, g *graph.Graph, f TableFormat, columns ...Column) error {
	f, err := ParseTableFormat(string(f))
	if err != nil {
		return err
	}
	columns = append([]Column{idColumn(g)}, columns...)
	for i, c := range columns {
		if f != TableTSV && (c.Name == "" || slices.ContainsFunc(columns[:i], func(d Column) bool { return d.Name == c.Name })) {
			return fmt.Errorf("column %d of the results needs a name of its own", i+1)
		}
	}
	return writeColumns(w, g, tableForms[f], columns)
}

// WriteValues writes an "id<TAB>value" line for each vertex, as [WriteTable] does.
func WriteValues(w io.Writer, g *graph.Graph, value func(dst []byte, slot uint32) []byte) error {
	return WriteTable(w, g, TableTSV, Column{Append: value})
}

func writeColumns(w io.Writer, g *graph.Graph, form table.Form, columns []Column) (err error) {
	fields, wide := make([]parquet.Field, len(columns)), false
	if form != table.TSV {
		if wide, err = survey(g, columns, fields); err != nil {
			return err
		}
	}
	var out table.Writer
	if c := g.Cluster(); c == nil || c.Rank() == 0 {
		out = form.NewWriter(w, fields, wide)
	}
	return inOrder(g, func(row []byte, i int) ([]byte, uint64) {
		for c := range columns {
			column := &columns[c]
			row = form.AppendCell(row, c == 0, column.Type == VertexIDs, column.Append, uint32(i))
		}
		return row, uint64(g.Index(uint32(i)))
	}, func(_ uint64, row []byte) error { return out.Row(row) }, func() error { return out.Close() })
}

// survey fills in the fields of a table that starts with the ids, and reports
// whether it has text beyond ASCII.
func survey(g *graph.Graph, columns []Column, fields []parquet.Field) (wide bool, err error) {
	type finding struct {
		parquet.Type
		wide bool
	}
	var cell []byte
	for i, c := range columns {
		own := finding{Type: map[ColumnType]parquet.Type{Integers: parquet.Integer, Reals: parquet.Real, VertexIDs: fields[0].Type}[c.Type]}
		for slot := 0; slot < g.Len() && (i == 0 || c.Type == Inferred); slot++ {
			cell = c.Append(cell[:0], uint32(slot))
			own.Type = max(own.Type, table.TypeOf(cell, i == 0))
			own.wide = own.wide || own.Type == parquet.String && slices.ContainsFunc(cell, func(b byte) bool { return b >= utf8.RuneSelf })
		}
		all, err := graph.Gather(g, []finding{own})
		if err != nil {
			return false, err
		}
		for _, f := range all {
			fields[i], wide = parquet.Field{Name: c.Name, Type: max(fields[i].Type, f.Type)}, wide || f.wide
		}
	}
	return wide, nil
}

// inOrder takes g.Len() texts with ascending keys from each rank, gives them
// all to emit on rank 0 in the order of the keys, and then calls finish there.
func inOrder(g *graph.Graph, text func(dst []byte, i int) ([]byte, uint64), emit func(key uint64, text []byte) error, finish func() error) error {
	if c := g.Cluster(); c != nil {
		err := spread.Merge(c, g.Len(), text, emit)
		if err == nil && c.Rank() == 0 {
			err = finish()
		}
		if err != nil {
			return err
		}
		return spread.Barrier(c)
	}
	var buf []byte
	for i := range g.Len() {
		var key uint64
		buf, key = text(buf[:0], i)
		if err := emit(key, buf); err != nil {
			return err
		}
	}
	return finish()
}
