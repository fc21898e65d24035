// Package graphml reads GraphML 1.0, one token at a time.
package graphml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/attributed"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

var start = pattern.New(`(?s)^\s*((<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\])?\s*>)\s*)*<(\w+:)?graphml[\s>/]`)

// Format is the .graphml file.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	return format.SureIf(bytes.HasPrefix(bytes.TrimSpace(src.Text.Head), []byte("<")) && start.Match(src.Text.Head))
}

// A reader walks the elements. Each of its methods that takes one reads to its end.
type reader struct {
	*attributed.Builder
	sink    *format.Sink
	decoder *xml.Decoder
	input   *rationed
	depth   int
	// names has each key's attr.name.
	names  map[string]string
	graphs int
	// undirected is the edgedefault of the outermost graph.
	undirected bool
	text       []byte
}

// A rationed reader fails once a token has taken more than its limit.
type rationed struct {
	io.Reader
	used int
	// err is the underlying reader's.
	err error
}

func (r *rationed) Read(p []byte) (n int, err error) {
	if r.used > attributed.MaxToken {
		return 0, fmt.Errorf("a tag, text or comment is over the limit of %d MiB", attributed.MaxToken>>20)
	}
	n, r.err = r.Reader.Read(p)
	r.used += n
	return n, r.err
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	r := &reader{Builder: attributed.NewBuilder(src, sink, "name", "label"), sink: sink, input: &rationed{Reader: src.Text}, names: map[string]string{}}
	r.decoder = xml.NewDecoder(r.input)
	r.decoder.CharsetReader = func(name string, input io.Reader) (io.Reader, error) {
		if src.Text.Settled || strings.HasPrefix(strings.ToLower(name), "utf") { // It was decoded, or saved again as UTF-8.
			return input, nil
		}
		sink.Encoding = name
		return textscan.Decode(input, name)
	}
	err := r.children(func(e xml.StartElement) error {
		if e.Name.Local != "graphml" {
			return fmt.Errorf("the document is <%.40s>, not <graphml>", e.Name.Local)
		}
		return r.children(r.topLevel)
	})
	if syntax, ok := err.(*xml.SyntaxError); ok {
		advice := map[string]string{"invalid UTF-8": "; pass --encoding", "unexpected EOF": ", so the file is cut short"}[syntax.Msg]
		return format.AtLine(r.line(), "the XML is not well formed: %.200s%s", syntax.Msg, advice)
	} else if err != io.EOF && err == r.input.err {
		return err
	} else if err != io.EOF {
		return format.AtLine(r.line(), "%w", err)
	}
	// igraph and others number the nodes n0, n1 and so on.
	return r.Finish(r.undirected, func(id []byte, place int) bool { return string(id) == "n"+strconv.Itoa(place) })
}

func (r *reader) line() int64 {
	line, _ := r.decoder.InputPos()
	return int64(line)
}

// children gives f each element within the present one, and leaves the text
// after the last of them in r.text.
func (r *reader) children(f func(xml.StartElement) error) error {
	if r.depth++; r.depth > attributed.MaxDepth {
		return fmt.Errorf("elements are nested past the limit of %d", attributed.MaxDepth)
	}
	for r.text = r.text[:0]; ; {
		r.input.used = len(r.text)
		token, err := r.decoder.Token()
		switch t := token.(type) {
		case xml.StartElement:
			err = f(t)
			r.text = r.text[:0]
		case xml.EndElement:
			r.depth--
			return nil
		case xml.CharData:
			r.text = append(r.text, t...)
		case xml.Directive:
			if bytes.Contains(t, []byte("<!ENTITY")) {
				err = errors.New("the file declares XML entities, and the limit on those is none; save it with them written out")
			}
		}
		if err != nil {
			return err
		}
	}
}

func (r *reader) skip(xml.StartElement) error { return r.children(r.skip) }

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}

func (r *reader) topLevel(e xml.StartElement) error {
	switch e.Name.Local {
	case "key":
		return r.key(e)
	case "graph":
		if r.graphs++; r.graphs > 1 {
			return errors.New("a second graph starts here, and a file must hold only one")
		}
		if attribute(e, "edgedefault") == "" {
			r.sink.Note("the graph has no edgedefault, and was taken as undirected (--directed overrules that)")
		}
		r.undirected = attribute(e, "edgedefault") != "directed"
		return r.graph(e, attributed.Unsaid)
	}
	return r.skip(e)
}

func (r *reader) key(e xml.StartElement) error {
	name := cmp.Or(attribute(e, "attr.name"), attribute(e, "id"))
	if attribute(e, "attr.type") == "boolean" || attribute(e, "yfiles.type") != "" {
		name = ""
	}
	r.names[attribute(e, "id")] = name
	return r.children(func(child xml.StartElement) error {
		err := r.skip(child)
		if domain := attribute(e, "for"); child.Name.Local == "default" && name != "" && (domain == "edge" || domain == "all" || domain == "") {
			r.Measure(attributed.Default, name, r.text, r.line())
		}
		return err
	})
}

// way reads an attribute that has one of two values, or is absent.
func way(e xml.StartElement, name string, otherwise attributed.Way) (attributed.Way, error) {
	switch value := attribute(e, name); strings.ToLower(strings.TrimSpace(value)) {
	case "":
		return otherwise, nil
	case "directed", "true", "1":
		return attributed.Directed, nil
	case "undirected", "false", "0":
		return attributed.Undirected, nil
	default:
		return 0, fmt.Errorf("%s=%s is no direction", name, textscan.Quote(value))
	}
}

// graph reads a graph, or one that is nested in a node or edge: its nodes are
// vertices like any other.
func (r *reader) graph(e xml.StartElement, outer attributed.Way) error {
	usual, err := way(e, "edgedefault", outer)
	if err != nil {
		return err
	}
	return r.children(func(e xml.StartElement) error {
		switch e.Name.Local {
		case "node":
			v, err := r.Vertex([]byte(attribute(e, "id")))
			if err != nil {
				return err
			}
			return r.data(usual, func(name string) { r.Label(v, name, bytes.TrimSpace(r.text)) })
		case "edge":
			return r.edge(e, usual)
		case "hyperedge", "locator":
			return fmt.Errorf("a <%s> cannot be read", e.Name.Local)
		}
		return r.skip(e)
	})
}

func (r *reader) edge(e xml.StartElement, usual attributed.Way) error {
	from, to := attribute(e, "source"), attribute(e, "target")
	own, err := way(e, "directed", usual)
	if err != nil {
		return err
	} else if from == "" || to == "" {
		return errors.New("the edge lacks its source or target")
	}
	edge, err := r.Edge([]byte(from), []byte(to), own)
	if err != nil {
		return err
	}
	for _, a := range e.Attr { // Some programs write weight="2" in the tag.
		if a.Name.Local == "weight" {
			r.Measure(edge, "weight", []byte(a.Value), r.line())
		}
	}
	return r.data(usual, func(name string) { r.Measure(edge, name, r.text, r.line()) })
}

// data reads what is in a node or edge, and calls take with each attribute's
// value in r.text.
func (r *reader) data(usual attributed.Way, take func(name string)) error {
	return r.children(func(e xml.StartElement) error {
		if e.Name.Local == "graph" {
			return r.graph(e, usual)
		}
		err := r.skip(e)
		name, declared := r.names[attribute(e, "key")]
		if !declared {
			name = attribute(e, "key")
		}
		if e.Name.Local == "data" && name != "" {
			take(name)
		}
		return err
	})
}
