// Package metis reads and writes the graph files of METIS.
package metis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// Format is the .graph file.
type Format struct{}

// maxVertexWeights is the limit on the number of weights that a vertex has.
const maxVertexWeights = 1024

// A header is the line "n m [fmt [ncon]]".
type header struct {
	n, m        int64
	sizes       int // 1 if a line starts with the vertex's size
	weights     int // of a vertex
	edgeWeights bool
}

func isComment(line []byte) bool {
	word, _ := textscan.Word(line)
	return len(word) > 0 && word[0] == '%'
}

func (h *header) parse(line, _ []byte) (done bool, err error) {
	f, ok := format.Counts(line)
	if isComment(line) || ok && len(f) == 0 {
		return false, nil
	}
	if len(f) < 2 || len(f) > 4 {
		return false, errors.New(`a METIS file starts with "VERTICES EDGES [FMT [NCON]]"`)
	}
	f = append(f, 0, 0)
	code, ncon := f[2], f[3]
	*h = header{n: f[0], m: f[1], sizes: int(code / 100), edgeWeights: code%10 == 1}
	switch {
	case !slices.Contains([]int64{0, 1, 10, 11, 100, 101, 110, 111}, code):
		return false, fmt.Errorf("the METIS format code %d is not up to three digits 0 or 1", code)
	case ncon > maxVertexWeights:
		return false, fmt.Errorf("the header claims more weights a vertex than the limit of %d", maxVertexWeights)
	case code/10%10 == 1:
		h.weights = max(1, int(ncon))
	case ncon > 1:
		return false, fmt.Errorf("the header gives %d weights a vertex, but its format code gives none", ncon)
	}
	return true, format.CheckClaim(h.n, h.m)
}

// A reader reads the lines after the header, in order.
type reader struct {
	*format.Sink
	src *format.Source
	header
	rows           rows
	v              int64   // the last vertex read
	comments       []int64 // the vertex before each comment line
	entries, loops int64
	// balance adds a hash for each arc that goes up and takes it off for each
	// that goes down, so it ends at zero if every edge is listed both ways.
	balance uint64
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	r := &reader{Sink: sink, src: src}
	header, err := src.Preamble(r.header.parse)
	if err != nil {
		return err
	}
	sink.Declared, sink.Symmetric, sink.WeightsPerVertex = true, true, r.weights
	sink.Weighted = r.edgeWeights && sink.KeepsWeights()
	r.reserve()
	_, err = format.LineBlocks(src.Text).Parse(func(_ int, block []byte) (int64, error) { return textscan.EachLine(block, r.line) })
	if err != nil {
		return textscan.Shift(err, header)
	}
	// Editors drop a last line that is empty. The edges show if it was.
	complete := r.balance == 0 && (r.entries == 2*r.m || r.entries+r.loops == 2*r.m || r.entries-r.loops == 2*r.m)
	if complete && r.v == r.n-1 && r.sizes+r.weights == 0 {
		r.v++
		r.rows.endRow()
	}
	switch {
	case r.v < r.n:
		return format.CheckPromise(header, r.n, r.v, "vertex")
	case r.balance != 0:
		sink.Explain = func(g *graph.Graph) error { return r.findOneWay(g, header) }
	case !complete:
		return format.CheckPromise(header, r.m, (r.entries+r.loops)/2, "edge")
	}
	if r.sizes > 0 {
		sink.Note("vertex sizes ignored")
	}
	return r.finish()
}

func (r *reader) line(line []byte) error {
	word, rest := textscan.Word(line)
	switch {
	case len(word) > 0 && word[0] == '%':
		r.comments = append(r.comments, r.v)
		return nil
	case r.v == r.n && len(word) == 0:
		return nil
	case r.v == r.n:
		return fmt.Errorf("the header promises %s, and this line is one more", format.Plural(r.n, "vertex"))
	}
	r.v++
	v := uint32(r.v)
	for i := range r.sizes + r.weights {
		w, err := integer(word, "vertex weight")
		if err != nil {
			return err
		}
		if i >= r.sizes {
			r.VertexWeights = append(r.VertexWeights, w)
		}
		word, rest = textscan.Word(rest)
	}
	if err := r.neighbours(v, line[len(line)-len(rest)-len(word):]); err != nil {
		return err
	}
	if r.rows.endRow(); !r.Alone && len(r.rows.Targets)+len(r.rows.Offsets) >= assemble.BatchSize {
		return r.putRows()
	}
	return nil
}

// neighbours reads the rest of v's line. A plain number before a space is read
// in place, and anything else as a word.
func (r *reader) neighbours(v uint32, text []byte) (err error) {
	for at, last := 0, uint32(0); at < len(text); {
		x, end := textscan.Digits(text, at)
		u, w := uint32(x), 1.0
		if x-1 >= uint64(r.n) || end < len(text) && text[end] != ' ' {
			word, rest := textscan.Word(text[at:])
			if len(word) == 0 {
				break
			}
			if u, err = format.VertexNumber(word, r.n); err != nil {
				return err
			}
			end = len(text) - len(rest)
		}
		if at = end + 1; r.edgeWeights {
			x, next := textscan.Digits(text, min(at, len(text)))
			if w = float64(int64(x)); next <= at || next < len(text) && text[next] != ' ' {
				word, rest := textscan.Word(text[end:])
				if len(word) == 0 {
					return fmt.Errorf("the edge to %d lacks its weight", u)
				}
				if w, err = textscan.Float(word, textscan.Unknown); err != nil {
					return fmt.Errorf("bad edge weight: %w", err)
				}
				next = len(text) - len(rest)
			}
			at = next + 1
		}
		if r.Weighted {
			if err := format.CheckSign(w, r.src.NonNegative); err != nil {
				return err
			}
			r.rows.Weights = append(r.rows.Weights, w)
		}
		r.rows.Targets = append(r.rows.Targets, u-1)
		r.rows.untidy = r.rows.untidy || u <= last || u == v
		last = u
		r.weighUp(v, u, w)
	}
	return nil
}

func integer(word []byte, what string) (int64, error) {
	sign := int64(1)
	if len(word) == 0 {
		return 0, fmt.Errorf("a %s is missing", what)
	} else if x, end := textscan.Digits(word, 0); end == len(word) {
		return int64(x), nil
	} else if word[0] == '-' {
		sign, word = -1, word[1:]
	}
	digits, _ := textscan.Integer(word)
	x, ok := textscan.Count(digits)
	if !ok || x == math.MaxInt64 {
		return 0, fmt.Errorf("the %s %s is not a whole number within the limit of 18 digits", what, textscan.Quote(word))
	}
	return sign * x, nil
}

func (r *reader) weighUp(v, u uint32, w float64) {
	mix := func(x uint64) uint64 {
		x = (x ^ x>>32) * 0x9e3779b97f4a7c15
		return (x ^ x>>29) * 0xd6e8feb86659fd93
	}
	hash := mix(mix(uint64(min(u, v))<<32|uint64(max(u, v))) + math.Float64bits(w))
	if r.entries++; u == v {
		r.loops++
	} else {
		r.balance += (hash ^ hash>>32) * uint64((int64(u)-int64(v))>>63|1)
	}
}

// findOneWay names an edge that its two ends list differently. g is nil on a cluster.
func (r *reader) findOneWay(g *graph.Graph, header int64) error {
	for v := uint32(0); g != nil && int64(g.Len()) == r.n && int64(v) < r.n; v++ {
		out := g.View(graph.Out)
		line := header + int64(v) + 1 + int64(sort.Search(len(r.comments), func(i int) bool { return r.comments[i] > int64(v) }))
		for i, u := range out.Row(v) {
			back, found := slices.BinarySearch(out.Row(u), v)
			if !found {
				return format.AtLine(line, "vertex %d lists %d, but %[2]d does not list %[1]d", v+1, u+1)
			}
			if a, b := out.Weight(out.Offsets[v]+int64(i)), out.Weight(out.Offsets[u]+int64(back)); a != b {
				return format.AtLine(line, "vertex %d gives its edge to %d the weight %v, but %[2]d gives it %[4]v", v+1, u+1, a, b)
			}
		}
	}
	return errors.New("an edge is not listed by both its ends equally often and with the same weight")
}
