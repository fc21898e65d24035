package edgelist

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// Write writes every arc, under a comment that names the columns and so tells a
// reader that the first row is not a header.
func (Format) Write(w *format.Output) {
	w.LoseIf(w.Graph.Undirected(), "the mark that the graph is undirected (each edge is written in both directions)")
	w.Buf = append(w.Buf, "# "...)
	writeTable(w, RowWriter{Separator: '\t'})
}

// CSV is the edge list that is written with commas.
type CSV struct{ Format }

// Recognise leaves all edge lists to [Format], whose findings tell of commas.
func (CSV) Recognise(*format.Source) format.Match { return format.No }

// Write writes the table that Gephi reads, with each undirected edge once.
func (CSV) Write(w *format.Output) {
	writeTable(w, RowWriter{Separator: ',', once: w.Graph.Undirected()})
}

func writeTable(w *format.Output, r RowWriter) {
	g := w.Graph
	r.Out, r.ID = g.View(graph.Out), g.IDs().Append
	w.LoseVertexWeights()
	w.LoseIsolated()
	checkIDs(w, r.Separator == ',')
	w.Buf = append(append(append(w.Buf, "source"...), r.Separator), "target"...)
	if g.Weighted() {
		w.Buf = append(append(w.Buf, r.Separator), "weight"...)
	}
	if r.once {
		w.Buf = append(w.Buf, ",type"...)
	}
	w.Buf = append(w.Buf, '\n')
	for v := uint32(0); int(v) < g.Len() && w.Spill(); v++ {
		w.Buf = r.AppendArcs(w.Buf, v)
	}
}

// checkIDs reports the ids that a reader or a spreadsheet would not leave as they are.
func checkIDs(w *format.Output, forSpreadsheets bool) {
	_, _, names := (*idtable.Table)(w.Graph.IDs()).Parts()
	var respelled, formulas int
	var formula []byte
	for v := 0; names != nil && v < names.Len(); v++ {
		id := names.At(v)
		if plain, _ := textscan.Integer(id); !bytes.Equal(plain, id) || !utf8.Valid(id) {
			respelled++
		}
		if forSpreadsheets && textscan.IsFormula(id) {
			if formulas++; formulas == 1 {
				formula = id
			}
		}
	}
	w.LoseIf(respelled > 0, "the spelling of "+format.Plural(respelled, "id")+" that will be read back as a whole number or as Windows-1252")
	if formulas > 0 {
		w.Warnings = append(w.Warnings, fmt.Sprintf("a spreadsheet would take %s, such as %s, for a formula: import the columns as text", format.Plural(formulas, "id"), textscan.Quote(formula)))
	}
}

// A RowWriter formats arcs as the rows of a table.
type RowWriter struct {
	Out       *graph.View
	ID        func(dst []byte, slot uint32) []byte
	Separator byte
	once      bool // leave out the arcs that go down, and mark the rest undirected
	source    []byte
}

// AppendArcs appends a row for each arc that leaves v.
func (r *RowWriter) AppendArcs(dst []byte, v uint32) []byte {
	r.source = append(textscan.QuoteFrom(r.ID(r.source[:0], v), 0, r.Separator), r.Separator)
	if string(r.source) == "source," { // or the row could pass for a repeated header
		r.source = append(r.source[:0], `"source",`...)
	}
	for i, u := range r.Out.Row(v) {
		if r.once && u < v {
			continue
		}
		dst = append(dst, r.source...)
		dst = textscan.QuoteFrom(r.ID(dst, u), len(dst), r.Separator)
		if r.Out.Weights != nil {
			dst = format.AppendWeight(append(dst, r.Separator), r.Out.Weights[r.Out.Offsets[v]+int64(i)])
		}
		if r.once {
			dst = append(dst, ",Undirected"...)
		}
		dst = append(dst, '\n')
	}
	return dst
}
