package graphio

import (
	"cmp"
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
	// Text is put in quotes where it holds a tab or the like.
	Text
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
	return writeNamed(w, g, f, vertexRows(g), append([]Column{idColumn(g)}, columns...))
}

// WriteEdgeTable is [WriteTable] with a row for each of some edges, in the order of
// their ends' indexes: the ids "from" and "to", and then the columns, which are given
// a position in edges for a slot. On a share, each rank gives its own edges.
func WriteEdgeTable(w io.Writer, g *graph.Graph, f TableFormat, edges []graph.Edge, columns ...Column) error {
	order, ends := make([]uint32, len(edges)), make([]uint32, 0, 2*len(edges))
	for i, e := range edges {
		if end := max(e.From, e.To); int64(end) >= int64(g.NumVertices()) {
			return fmt.Errorf("an edge of the results ends at index %d, in a graph of %d vertices", end, g.NumVertices())
		}
		order[i], ends = uint32(i), append(ends, e.From, e.To)
	}
	id, err := spread.IDs(g, ends)
	if err != nil {
		return err
	}
	key := func(at uint32) uint64 { return uint64(edges[at].From)<<32 | uint64(edges[at].To) }
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(a, b)) })
	return writeNamed(w, g, f, rows{len(edges), func(i int) (uint32, uint64) { return order[i], key(order[i]) }}, append([]Column{
		{Name: "from", Type: VertexIDs, Append: func(dst []byte, at uint32) []byte { return id(dst, edges[at].From) }},
		{Name: "to", Type: VertexIDs, Append: func(dst []byte, at uint32) []byte { return id(dst, edges[at].To) }},
	}, columns...))
}

// rows is a rank's part of a table. at gives the slot of the ith row, and a key
// that ascends.
type rows struct {
	n  int
	at func(i int) (slot uint32, key uint64)
}

func vertexRows(g *graph.Graph) rows {
	return rows{g.Len(), func(i int) (uint32, uint64) { return uint32(i), uint64(g.Index(uint32(i))) }}
}

func writeNamed(w io.Writer, g *graph.Graph, f TableFormat, r rows, columns []Column) error {
	f, err := ParseTableFormat(string(f))
	if err != nil {
		return err
	}
	for i, c := range columns {
		if f != TableTSV && (c.Name == "" || slices.ContainsFunc(columns[:i], func(d Column) bool { return d.Name == c.Name })) {
			return fmt.Errorf("column %d of the results needs a name of its own", i+1)
		}
	}
	return writeColumns(w, g, tableForms[f], r, columns)
}

// WriteValues writes an "id<TAB>value" line for each vertex, as [WriteTable] does.
func WriteValues(w io.Writer, g *graph.Graph, value func(dst []byte, slot uint32) []byte) error {
	return WriteTable(w, g, TableTSV, Column{Append: value})
}

func writeColumns(w io.Writer, g *graph.Graph, form table.Form, r rows, columns []Column) (err error) {
	fields, wide := make([]parquet.Field, len(columns)), false
	if form != table.TSV {
		if wide, err = survey(g, r.n, columns, fields); err != nil {
			return err
		}
	}
	var out table.Writer
	if c := g.Cluster(); c == nil || c.Rank() == 0 {
		out = form.NewWriter(w, fields, wide)
	}
	return inOrder(g, r.n, func(row []byte, i int) ([]byte, uint64) {
		slot, key := r.at(i)
		for c := range columns {
			column := &columns[c]
			row = form.AppendCell(row, c == 0, column.Type >= VertexIDs, column.Append, slot)
		}
		return row, key
	}, func(_ uint64, row []byte) error { return out.Row(row) }, func() error { return out.Close() })
}

// survey fills in the fields of a table of n rows that starts with ids, and reports
// whether it has text beyond ASCII.
func survey(g *graph.Graph, n int, columns []Column, fields []parquet.Field) (wide bool, err error) {
	type finding struct {
		parquet.Type
		wide bool
	}
	var cell []byte
	for i, c := range columns {
		own := finding{Type: map[ColumnType]parquet.Type{Integers: parquet.Integer, Reals: parquet.Real, VertexIDs: fields[0].Type, Text: parquet.String}[c.Type]}
		cells := n
		if i == 0 {
			cells, c.Append = g.Len(), g.IDs().Append
		}
		for slot := 0; slot < cells && (i == 0 || c.Type == Inferred || c.Type == Text); slot++ {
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

// inOrder takes n texts with ascending keys from each rank, gives them
// all to emit on rank 0 in the order of the keys, and then calls finish there.
func inOrder(g *graph.Graph, n int, text func(dst []byte, i int) ([]byte, uint64), emit func(key uint64, text []byte) error, finish func() error) error {
	if c := g.Cluster(); c != nil {
		err := spread.Merge(c, n, text, emit)
		if err == nil && c.Rank() == 0 {
			err = finish()
		}
		if err != nil {
			return err
		}
		return spread.Barrier(c)
	}
	var buf []byte
	for i := range n {
		var key uint64
		buf, key = text(buf[:0], i)
		if err := emit(key, buf); err != nil {
			return err
		}
	}
	return finish()
}
