// Package gml reads the Graph Modelling Language of Himsolt's report "GML: A
// portable Graph File Format", one token at a time.
package gml

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/attributed"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

var start = pattern.New(`^(\s|#[^\r\n]*[\r\n])*([A-Za-z]\w*\s+("[^"]*"|[-+.\w]+)(\s|#[^\r\n]*[\r\n])+){0,8}graph\s*\[(\s|#[^\r\n]*[\r\n])*(\]|[A-Za-z]\w*[\s\["])`)

// Format is the .gml file.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	head := src.Text.Head[:min(len(src.Text.Head), 1<<16)]
	return format.SureIf(!src.Text.Plain() && bytes.Contains(head, []byte("[")) && start.Match(head))
}

type reader struct {
	scanner
	*attributed.Builder
	depth, graphs int
	directed      bool
	// keys and values are those of the node or edge that is being read.
	keys   []string
	values idtable.List
	lines  []int64
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	r := &reader{scanner: scanner{Reader: src.Text.Reader, line: 1}, Builder: attributed.NewBuilder(src, sink, "label", "name")}
	err := r.list(func(key string, nested bool) error {
		if key != "graph" || !nested {
			return r.skip(key, nested)
		} else if r.graphs++; r.graphs > 1 {
			return errors.New("a second graph starts here, and a file must hold only one")
		}
		return r.list(r.inGraph)
	})
	if _, placed := err.(*textscan.LineError); placed {
		return err
	} else if err != nil {
		return format.AtLine(r.line, "%w", err)
	}
	// NetworkX and igraph number the nodes from 0, and others from 1.
	first := 0
	return r.Finish(!r.directed, func(id []byte, place int) bool {
		if place == 0 && string(id) == "1" {
			first = 1
		}
		return string(id) == strconv.Itoa(first+place)
	})
}

// list gives f each key up to the closing bracket, or at the top level up to
// the end. The value is in r.token, unless it is a nested list, which f must read.
func (r *reader) list(f func(key string, nested bool) error) error {
	if r.depth++; r.depth > attributed.MaxDepth {
		return fmt.Errorf("lists are nested past the limit of %d", attributed.MaxDepth)
	}
	for {
		kind, err := r.next()
		if err == io.EOF && r.depth == 1 || err == nil && kind == ']' && r.depth > 1 {
			r.depth--
			return nil
		}
		key := string(r.token)
		if err == nil && (kind != word || key[0] != '_' && (key[0]|0x20)-'a' >= 26) {
			return fmt.Errorf("%s stands where a key should", textscan.Quote(cmp.Or(key, string(kind))))
		} else if err == nil {
			kind, err = r.next()
		}
		switch {
		case err == io.EOF:
			return errors.New("the file ends within a list, so it is cut short")
		case err != nil:
			return err
		case kind == ']':
			return fmt.Errorf("the key %s has no value", textscan.Quote(key))
		}
		if err := f(key, kind == '['); err != nil {
			return err
		}
	}
}

func (r *reader) skip(_ string, nested bool) error {
	if nested {
		return r.list(r.skip)
	}
	return nil
}

func parseWay(value []byte) (attributed.Way, error) {
	switch strings.ToLower(string(value)) {
	case "":
		return attributed.Unsaid, nil
	case "1", "true":
		return attributed.Directed, nil
	case "0", "false":
		return attributed.Undirected, nil
	}
	return 0, fmt.Errorf("directed is %s, and must be 0 or 1", textscan.Quote(value))
}

func (r *reader) inGraph(key string, nested bool) error {
	if key == "directed" && !nested {
		way, err := parseWay(r.token)
		r.directed = way == attributed.Directed
		return err
	} else if !nested || key != "node" && key != "edge" {
		return r.skip(key, nested)
	}
	line, add := r.line, r.node
	if key == "edge" {
		add = r.edge
	}
	r.keys, r.lines = r.keys[:0], r.lines[:0]
	r.values.Reset()
	err := r.list(func(key string, nested bool) error {
		if !nested {
			r.keys, r.lines = append(r.keys, key), append(r.lines, r.line)
			r.values.Add(r.token)
		}
		return r.skip(key, nested)
	})
	if err != nil {
		return err
	} else if err := add(); err != nil {
		return format.AtLine(line, "%w", err)
	}
	return nil
}

func (r *reader) value(key string) []byte {
	if i := slices.Index(r.keys, key); i >= 0 {
		return r.values.At(i)
	}
	return nil
}

func (r *reader) node() error {
	id := r.value("id")
	if len(id) == 0 {
		return errors.New("the node has no id")
	}
	v, err := r.Vertex(id)
	for i, key := range r.keys {
		r.Label(v, key, r.values.At(i))
	}
	return err
}

func (r *reader) edge() error {
	from, to := r.value("source"), r.value("target")
	way, err := parseWay(r.value("directed"))
	if err != nil {
		return err
	} else if len(from) == 0 || len(to) == 0 {
		return errors.New("the edge lacks its source or target")
	}
	edge, err := r.Edge(from, to, way)
	for i, key := range r.keys {
		if err == nil && key != "source" && key != "target" && key != "directed" {
			r.Measure(edge, key, r.values.At(i), r.lines[i])
		}
	}
	return err
}
