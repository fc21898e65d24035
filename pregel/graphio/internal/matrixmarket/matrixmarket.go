// Package matrixmarket reads and writes the coordinate form of Matrix Market.
package matrixmarket

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

var start = pattern.New(`(?i)^\s*%%?\s*MatrixMarket\s`)

// Format is the .mtx file.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	if !src.Text.Plain() && start.Match(src.Text.Head) {
		return format.Sure
	} else if src.Named {
		return format.Named
	}
	return format.No
}

// A matrix is the header of a Matrix Market file.
type matrix struct {
	banner                 bool
	values                 int // after an entry's row and column
	symmetric              bool
	rows, columns, entries int64
}

func (m *matrix) headerLine(line, after []byte) (done bool, err error) {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(string(line), "% \t")))
	first, _ := textscan.Word(line)
	switch {
	case len(first) == 0:
		return false, nil
	case m.banner:
		size, _ := format.Counts(bytes.TrimLeft(line, "% \t"))
		// The Network Repository has files with their size in the last comment.
		if first[0] == '%' && (len(size) != 3 || !m.lacksSize(after)) {
			return false, nil
		}
		if len(size) != 3 {
			return false, errors.New("the size line must give rows, columns and entries")
		}
		m.rows, m.columns, m.entries = size[0], size[1], size[2]
		if m.symmetric && m.rows != m.columns {
			return false, errors.New("a symmetric matrix must be square")
		}
		if err := format.CheckClaim(max(m.rows, m.columns), m.entries); err != nil {
			return false, err
		}
		return true, format.CheckSparseClaim(m.shift()+m.columns, m.entries)
	case len(words) < 5 || words[0] != "matrixmarket" || words[1] != "matrix":
		return false, errors.New(`a Matrix Market file starts with "%%MatrixMarket matrix coordinate FIELD SYMMETRY" (for an edge list, pass --format edgelist)`)
	case words[2] != "coordinate":
		return false, fmt.Errorf("the matrix is in %s form, and only the coordinate form is a graph", textscan.Quote(words[2]))
	case !slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, words[4]):
		return false, fmt.Errorf("unknown symmetry %s", textscan.Quote(words[4]))
	}
	values, known := map[string]int{"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}[words[3]]
	if !known {
		return false, fmt.Errorf("unknown field %s", textscan.Quote(words[3]))
	}
	m.banner, m.values, m.symmetric = true, values, words[4] != "general"
	return false, nil
}

// lacksSize reports whether text starts with entries: its first line is no
// comment, and no size that fits the lines after it.
func (m *matrix) lacksSize(text []byte) bool {
	var size []int64
	for entries := int64(0); len(text) > 0 && entries < 1000; {
		var line []byte
		line, text = textscan.NextLine(text)
		row, rest := textscan.Word(line)
		column, _ := textscan.Word(rest)
		switch {
		case len(row) == 0:
		case row[0] == '%':
			return false
		case size == nil:
			if size, _ = format.Counts(line); len(size) != 3 || m.symmetric && size[0] != size[1] {
				return true
			}
		default:
			i, _ := textscan.Count(row)
			j, _ := textscan.Count(column)
			if entries++; i > size[0] || j > size[1] || entries > size[2] {
				return true
			}
		}
	}
	return false
}

// shift is what to add to a column's number to get its vertex.
func (m *matrix) shift() int64 {
	if m.rows == m.columns {
		return 0
	}
	return m.rows
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	var m matrix
	header, err := src.Preamble(m.headerLine)
	if err != nil {
		return err
	}
	sink.Offered = m.values > 0
	weighted := sink.KeepsWeights() && sink.Offered
	err = sink.ParseLines(src.Text, header, func(p *format.Parser, line []byte) error {
		if word, _ := textscan.Word(line); len(word) == 0 || word[0] == '%' {
			return nil
		}
		rest, err := p.AddEntry(line, m.rows, m.columns, m.shift())
		if err != nil {
			return err
		}
		var value [2]float64
		for i := range m.values {
			var word []byte
			if word, rest = textscan.Word(rest); len(word) == 0 {
				return errors.New("the entry lacks its value")
			}
			if weighted {
				if value[i], err = textscan.Float(word, textscan.Unknown); err != nil {
					return fmt.Errorf("bad value: %w", err)
				}
			}
		}
		if extra, _ := textscan.Word(rest); len(extra) > 0 && m.values > 0 {
			return errors.New("the entry has more values than its field allows")
		}
		if m.values == 2 {
			value[0] = min(math.Hypot(value[0], value[1]), math.MaxFloat64)
		}
		if weighted {
			return p.SetWeight(value[0])
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := format.CheckPromise(header, m.entries, sink.Rows, "entry"); err != nil {
		return err
	}
	if sink.Mirror, sink.OneWay = m.symmetric, !m.symmetric; m.shift() > 0 {
		sink.Note("rectangular: column j is vertex %d+j", m.rows)
	}
	return sink.Declare(1, m.shift()+m.columns)
}

func (Format) Write(w *format.Output) {
	g, out := w.Graph, w.Graph.View(graph.Out)
	w.Renumber()
	w.LoseVertexWeights()
	field, symmetry, entries := "pattern", "general", int64(len(out.Targets))
	if g.Weighted() {
		field = "real"
	}
	if g.Undirected() {
		symmetry, entries = "symmetric", entries-g.NumEdges()
	}
	w.Buf = fmt.Appendf(w.Buf, "%%%%MatrixMarket matrix coordinate %s %s\n%d %[3]d %d\n", field, symmetry, g.Len(), entries)
	for v := range uint32(g.Len()) {
		for i, u := range out.Row(v) {
			if g.Undirected() && u > v {
				break
			}
			w.Number(int64(v) + 1)
			w.Number(int64(u) + 1)
			if g.Weighted() {
				w.Buf = append(format.AppendWeight(w.Buf, out.Weights[out.Offsets[v]+int64(i)]), ' ')
			}
			w.EndLine()
		}
		if !w.Spill() {
			return
		}
	}
}
