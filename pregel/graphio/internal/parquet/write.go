package parquet

import (
	"bytes"
	"io"
	"strconv"

	"github.com/parquet-go/parquet-go"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
)

// A Type is that of a column to be written.
type Type uint8

const (
	Integer Type = iota
	Real
	String
)

// A Field is a column to be written.
type Field struct {
	Name string
	Type Type
}

// The rows in a row group, and in each write to the encoder.
const (
	groupRows = 1 << 20
	runRows   = 1 << 12
)

// A Writer writes a table row by row, in the encodings that every reader knows.
type Writer struct {
	file    *parquet.GenericWriter[any]
	pending [][]parquet.Value
	strings []byte // that pending refers to
	next    int    // column
	rows    int
	err     error
}

// inOrder is a group whose fields keep their order, which a parquet.Group sorts.
type inOrder struct {
	parquet.Group
	fields []parquet.Field
}

func (g inOrder) Fields() []parquet.Field { return g.fields }

// NewWriter starts a table. The fields' names must differ.
func NewWriter(w io.Writer, fields []Field) *Writer {
	root := inOrder{Group: parquet.Group{}}
	for _, f := range fields {
		leaf := [...]parquet.Node{Integer: parquet.Int(64), Real: parquet.Leaf(parquet.DoubleType), String: parquet.String()}[f.Type]
		root.Group[f.Name] = parquet.Optional(parquet.Encoded(leaf, &parquet.Plain))
		root.fields = append(root.fields, parquet.Group{f.Name: root.Group[f.Name]}.Fields()...)
	}
	file := parquet.NewGenericWriter[any](w, parquet.NewSchema("schema", root), parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1))
	return &Writer{file: file, pending: make([][]parquet.Value, len(fields))}
}

// Int, Float, Text and Null each fill the next column of the row.
func (w *Writer) Int(x int64)     { w.add(parquet.Int64Value(x), 1) }
func (w *Writer) Float(x float64) { w.add(parquet.DoubleValue(x), 1) }
func (w *Writer) Null()           { w.add(parquet.NullValue(), 0) }
func (w *Writer) Text(s []byte) {
	start := len(w.strings)
	w.strings = append(w.strings, s...)
	w.add(parquet.ByteArrayValue(w.strings[start:]), 1)
}

func (w *Writer) add(v parquet.Value, defined int) {
	w.pending[w.next] = append(w.pending[w.next], v.Level(0, defined, w.next))
	w.next++
}

// EndRow returns the first error so far.
func (w *Writer) EndRow() error {
	if w.next, w.rows = 0, w.rows+1; w.rows%runRows == 0 {
		w.encode()
	}
	if w.rows%groupRows == 0 && w.err == nil {
		w.err = w.file.Flush()
	}
	return w.err
}

func (w *Writer) encode() {
	for c, column := range w.file.ColumnWriters() {
		if w.err == nil && len(w.pending[c]) > 0 {
			_, w.err = column.WriteRowValues(w.pending[c])
		}
		w.pending[c] = w.pending[c][:0]
	}
	w.strings = w.strings[:0]
}

// Close ends the file.
func (w *Writer) Close() error {
	if w.encode(); w.err != nil {
		return w.err
	}
	return w.file.Close()
}

// Int64 parses a number that reads back as the same text.
func Int64(text []byte) (int64, bool) {
	x, err := strconv.ParseInt(string(text), 10, 64)
	var room [20]byte
	return x, err == nil && bytes.Equal(strconv.AppendInt(room[:0], x, 10), text)
}

// Write writes a table of edges. An undirected graph has each edge once, and a
// column that says so, as in CSV.
func (Format) Write(o *format.Output) {
	g, out := o.Graph, o.Graph.View(graph.Out)
	o.LoseVertexWeights()
	o.LoseIsolated()
	var id []byte
	numbers, idType := make([]int64, g.Len()), Integer
	for v, whole := 0, true; v < len(numbers) && whole; v++ {
		id = g.IDs().Append(id[:0], uint32(v))
		if numbers[v], whole = Int64(id); !whole {
			idType = String
		}
	}
	fields := []Field{{"source", idType}, {"target", idType}}
	if g.Weighted() {
		fields = append(fields, Field{"weight", Real})
	}
	if g.Undirected() {
		fields = append(fields, Field{"type", String})
	}
	w, undirected := NewWriter(o, fields), []byte("Undirected")
	for v := uint32(0); int(v) < g.Len() && o.Err == nil; v++ {
		for i, u := range out.Row(v) {
			if g.Undirected() && u < v {
				continue
			}
			for _, end := range [2]uint32{v, u} {
				if idType == Integer {
					w.Int(numbers[end])
				} else {
					id = g.IDs().Append(id[:0], end)
					w.Text(id)
				}
			}
			if g.Weighted() {
				w.Float(out.Weights[out.Offsets[v]+int64(i)])
			}
			if g.Undirected() {
				w.Text(undirected)
			}
			o.Err = w.EndRow()
		}
	}
	o.Err = w.Close()
}
