package graphio

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// writeEdgeList writes every arc, under a comment that names the columns and
// so tells a reader that the first row is not a header.
func writeEdgeList(w *writer) {
	w.loseIf(w.g.Undirected(), "the mark that the graph is undirected (each edge is written in both directions)")
	w.buf = append(w.buf, "# "...)
	w.table(rowWriter{separator: '\t'})
}

// writeCSV writes the table that Gephi reads, with each undirected edge once.
func writeCSV(w *writer) { w.table(rowWriter{separator: ',', once: w.g.Undirected()}) }

func (w *writer) table(r rowWriter) {
	g := w.g
	r.out, r.id = g.View(graph.Out), g.IDs().Append
	w.loseVertexWeights()
	w.loseUnlisted()
	w.buf = append(append(append(w.buf, "source"...), r.separator), "target"...)
	if g.Weighted() {
		w.buf = append(append(w.buf, r.separator), "weight"...)
	}
	if r.once {
		w.buf = append(w.buf, ",type"...)
	}
	w.buf = append(w.buf, '\n')
	for v := uint32(0); int(v) < g.Len() && w.spill(); v++ {
		w.buf = r.appendArcs(w.buf, v)
	}
}

// loseUnlisted reports the vertices that a table of edges cannot give back.
func (w *writer) loseUnlisted() {
	out := w.g.View(graph.Out)
	reached := make([]bool, w.g.Len())
	for _, u := range out.Targets {
		reached[u] = true
	}
	var isolated, respelled int
	var id []byte
	for v := range uint32(w.g.Len()) {
		id = w.g.IDs().Append(id[:0], v)
		if plain, _ := textscan.Integer(id); !reached[v] && out.Degree(v) == 0 {
			isolated++
		} else if !bytes.Equal(plain, id) || !utf8.Valid(id) {
			respelled++
		}
	}
	w.loseIf(isolated > 0, plural(isolated, "isolated vertex"))
	w.loseIf(respelled > 0, "the spelling of "+plural(respelled, "id")+" that will be read back as a whole number or as Windows-1252")
}

// A rowWriter formats arcs as the rows of a table.
type rowWriter struct {
	out       *graph.View
	id        func(dst []byte, slot uint32) []byte
	separator byte
	once      bool // leave out the arcs that go down, and mark the rest undirected
	source    []byte
}

func (r *rowWriter) appendArcs(dst []byte, v uint32) []byte {
	r.source = append(quoteFrom(r.id(r.source[:0], v), 0, r.separator), r.separator)
	if string(r.source) == "source," { // or the row could pass for a repeated header
		r.source = append(r.source[:0], `"source",`...)
	}
	for i, u := range r.out.Row(v) {
		if r.once && u < v {
			continue
		}
		dst = append(dst, r.source...)
		dst = quoteFrom(r.id(dst, u), len(dst), r.separator)
		if r.out.Weights != nil {
			dst = appendWeight(append(dst, r.separator), r.out.Weights[r.out.Offsets[v]+int64(i)])
		}
		if r.once {
			dst = append(dst, ",Undirected"...)
		}
		dst = append(dst, '\n')
	}
	return dst
}

// quoteFrom puts the id in dst[start:] in quotes if it needs them.
func quoteFrom(dst []byte, start int, separator byte) []byte {
	if idtable.IsNumber(dst[start:]) {
		return dst
	}
	// The field is built behind the id and then moved over it.
	end := len(dst)
	dst = textscan.AppendField(dst, dst[start:], separator)
	return append(dst[:start], dst[end:]...)
}

// appendWeight appends the shortest text that reads back as w.
func appendWeight(dst []byte, w float64) []byte {
	if w == math.Trunc(w) && math.Abs(w) < 1e15 {
		return strconv.AppendFloat(dst, w, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, w, 'g', -1, 64)
}
