// Package attributed gathers a graph whose vertices and edges have named
// attributes, as in GraphML and GML. Which of them are the ids and the weights
// shows only at the end, so it holds those that could be, and no others.
package attributed

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// The limits on a file.
const (
	// MaxDepth is for elements or lists within one another.
	MaxDepth = 256
	// MaxToken is for the bytes in one tag, comment or string.
	MaxToken = 16 << 20
)

// A Way is the direction that an edge gives itself.
type Way uint8

const (
	Unsaid Way = iota
	Directed
	Undirected
)

// A Builder is given the vertices and edges in the order of the file.
type Builder struct {
	src    *format.Source
	sink   *format.Sink
	parser *format.Parser

	ids      idtable.Set
	declared []bool
	repeats  int
	labels   []labels

	pairs   []assemble.Pair
	ways    []Way
	numbers []*numbers
}

// labels holds one attribute of the vertices.
type labels struct {
	name   string
	owners []uint32
	texts  idtable.List
}

// NewBuilder takes the attributes that may name the vertices, the likelier first.
func NewBuilder(src *format.Source, sink *format.Sink, naming ...string) *Builder {
	b := &Builder{src: src, sink: sink, parser: sink.NewParser()}
	if src.IDs == "id" {
		naming = nil
	} else if src.IDs != "" {
		naming = []string{src.IDs}
	}
	for _, name := range naming {
		b.labels = append(b.labels, labels{name: name})
	}
	return b
}

func (b *Builder) intern(id []byte) (uint32, error) {
	id, err := b.parser.ExactID(id)
	if err != nil {
		return 0, err
	} else if b.ids.Len() == assemble.MaxVertices {
		return 0, assemble.ErrTooManyVertices
	}
	v := b.ids.Intern(id, idtable.Hash(id))
	if int(v) == len(b.declared) {
		b.declared = append(b.declared, false)
	}
	return v, nil
}

// Vertex declares a vertex, and returns the number by which to label it.
func (b *Builder) Vertex(id []byte) (uint32, error) {
	v, err := b.intern(id)
	if err != nil {
		return 0, err
	}
	if b.declared[v] {
		b.repeats++
	}
	b.declared[v] = true
	return v, nil
}

// Label gives a vertex an attribute.
func (b *Builder) Label(v uint32, name string, value []byte) {
	for i := range b.labels {
		if l := &b.labels[i]; strings.EqualFold(l.name, name) && len(value) > 0 {
			l.owners = append(l.owners, v)
			l.texts.Add(value)
		}
	}
}

// Edge adds an edge, and returns the number by which to measure it.
func (b *Builder) Edge(from, to []byte, way Way) (int, error) {
	u, err := b.intern(from)
	if err != nil {
		return 0, err
	}
	v, err := b.intern(to)
	b.pairs, b.ways = append(b.pairs, assemble.Pair{From: u, To: v}), append(b.ways, way)
	return len(b.pairs) - 1, err
}

// Finish gives the graph to the sink. undirected is the way of the edges that
// say none. counted reports whether an id only counts the vertices, given its
// place among them; if all do, a label may stand for them.
func (b *Builder) Finish(undirected bool, counted func(id []byte, place int) bool) error {
	ids, err := b.pickIDs(counted)
	if err != nil {
		return err
	}
	weights, err := b.pickWeights()
	if err != nil {
		return err
	}
	p, undeclared := b.parser, 0
	for v, declared := range b.declared {
		if p.Add(p.Key(ids.At(v)), assemble.None); !declared {
			undeclared++
		}
		if err := b.sink.Spill(&p.Batch); err != nil {
			return err
		}
	}
	for i, pair := range b.pairs {
		p.Add(p.Key(ids.At(int(pair.From))), p.Key(ids.At(int(pair.To))))
		if p.Rows++; b.ways[i] == Undirected || b.ways[i] == Unsaid && undirected {
			p.MarkMutual()
			p.TwoWay++
		}
		if w, ok := weights.at(i); ok {
			p.SetWeight(w) // Measure has checked it.
		} else {
			p.Unweighed++
		}
		if err := b.sink.Spill(&p.Batch); err != nil {
			return err
		}
	}
	if undeclared > 0 {
		b.sink.Note("the edges name %s that no node declares", format.Plural(undeclared, "vertex"))
	}
	if b.repeats > 0 {
		b.sink.Note("%s merged with an earlier one of the same id", format.Plural(b.repeats, "node"))
	}
	b.sink.Mirror = undirected && len(b.pairs) == 0 && !b.src.Part
	b.sink.Count(p)
	return b.sink.Flush(&p.Batch)
}

func (b *Builder) pickIDs(counted func(id []byte, place int) bool) (*idtable.List, error) {
	own := &b.ids.List
	for v := range own.Len() {
		if b.src.IDs == "" && !counted(own.At(v), v) {
			return own, nil
		}
	}
	for _, l := range b.labels {
		names, err := b.asIDs(l)
		switch {
		case b.src.IDs != "":
			return names, err
		case err == nil && (!bytes.Equal(names.Text, own.Text) || !slices.Equal(names.Ends, own.Ends)):
			b.sink.Note("the vertices go by their %q (--ids id takes their ids)", l.name)
			return names, nil
		case err == nil:
			return own, nil
		}
	}
	return own, nil
}

// asIDs returns the labels by vertex, if each has one of its own.
func (b *Builder) asIDs(l labels) (*idtable.List, error) {
	at := slices.Repeat([]int{-1}, b.ids.Len())
	for i, v := range l.owners {
		at[v] = i
	}
	var names idtable.Set
	for v, i := range at {
		if i < 0 {
			return nil, fmt.Errorf("--ids names %q, which the node %s lacks", l.name, textscan.Quote(b.ids.At(v)))
		}
		id, err := b.parser.ExactID(l.texts.At(i))
		if err != nil {
			return nil, fmt.Errorf("the %q of the node %s: %w", l.name, textscan.Quote(b.ids.At(v)), err)
		}
		if int(names.Intern(id, idtable.Hash(id))) != v {
			return nil, fmt.Errorf("--ids names %q, but several nodes have %s there", l.name, textscan.Quote(id))
		}
	}
	return &names.List, nil
}
