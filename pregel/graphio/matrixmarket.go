package graphio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// A matrix is the header of a Matrix Market file.
type matrix struct {
	banner                 bool
	values                 int // after an entry's row and column
	symmetric              bool
	rows, columns, entries int64
}

func (m *matrix) headerLine(line []byte) (done bool, err error) {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(string(line), "% \t")))
	first, _ := textscan.Word(line)
	switch {
	case len(first) == 0 || m.banner && first[0] == '%':
		return false, nil
	case m.banner:
		size, _ := counts(line)
		if len(size) != 3 {
			return false, errors.New("the size line must give rows, columns and entries")
		}
		m.rows, m.columns, m.entries = size[0], size[1], size[2]
		if m.symmetric && m.rows != m.columns {
			return false, errors.New("a symmetric matrix must be square")
		}
		if err := checkClaim(max(m.rows, m.columns), m.entries); err != nil {
			return false, err
		}
		return true, checkSparseClaim(m.shift()+m.columns, m.entries)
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

// shift is what to add to a column's number to get its vertex.
func (m *matrix) shift() int64 {
	if m.rows == m.columns {
		return 0
	}
	return m.rows
}

func readMatrixMarket(l *loader) error {
	var m matrix
	header, err := l.preamble(m.headerLine)
	if err != nil {
		return err
	}
	weighted := l.keepsWeights() && m.values > 0
	t, err := l.parseLines(l.text, header, func(p *parser, line []byte) error {
		if word, _ := textscan.Word(line); len(word) == 0 || word[0] == '%' {
			return nil
		}
		rest, err := p.addEntry(line, m.rows, m.columns, m.shift())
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
				if value[i], err = textscan.Float(word, false); err != nil {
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
			return p.setWeight(value[0])
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := checkPromise(header, m.entries, t.Rows, "entry"); err != nil {
		return err
	}
	if l.Mirror = m.symmetric; m.shift() > 0 {
		l.note("rectangular: column j is vertex %d+j", m.rows)
	}
	return l.declare(m.shift() + m.columns)
}

// addEntry adds the arc from the row to the column that line starts with, and
// returns the rest of it.
func (p *parser) addEntry(line []byte, rows, columns, shift int64) (rest []byte, err error) {
	word, rest := textscan.Word(line)
	from, err := vertexNumber(word, rows)
	if err != nil {
		return nil, err
	}
	word, rest = textscan.Word(rest)
	to, err := vertexNumber(word, columns)
	p.Add(from, to+uint32(shift))
	p.Rows++
	return rest, err
}

func writeMatrixMarket(w *writer) {
	g, out := w.g, w.g.View(graph.Out)
	w.renumber()
	w.loseVertexWeights()
	field, symmetry, entries := "pattern", "general", int64(len(out.Targets))
	if g.Weighted() {
		field = "real"
	}
	if g.Undirected() {
		symmetry, entries = "symmetric", entries-g.NumEdges()
	}
	w.buf = fmt.Appendf(w.buf, "%%%%MatrixMarket matrix coordinate %s %s\n%d %[3]d %d\n", field, symmetry, g.Len(), entries)
	for v := range uint32(g.Len()) {
		for i, u := range out.Row(v) {
			if g.Undirected() && u > v {
				break
			}
			w.number(int64(v) + 1)
			w.number(int64(u) + 1)
			if g.Weighted() {
				w.buf = append(appendWeight(w.buf, out.Weights[out.Offsets[v]+int64(i)]), ' ')
			}
			w.endLine()
		}
		if !w.spill() {
			return
		}
	}
}
