// Package dimacs reads the graphs of the DIMACS and PACE challenges: a line
// "p PROBLEM n m", and then an edge a line.
package dimacs

import (
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// tags has the word that starts an edge's line for each problem. Only "a" is
// directed, and PACE's have none.
var tags = map[string]string{
	"sp": "a", "edge": "e", "edges": "e", "col": "e",
	"tw": "", "td": "", "tdp": "", "tww": "", "ds": "", "vc": "", "cep": "",
}

var start = pattern.New(`^\s*(c([ \t][^\r\n]*)?[\r\n]\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`)

// Format is the .gr file.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	return format.SureIf(!src.Text.Plain() && start.Match(src.Text.Head))
}

type header struct {
	n, m int64
	tag  string
}

func (h *header) parse(line, _ []byte) (done bool, err error) {
	word, rest := textscan.Word(line)
	if len(word) == 0 || word[0] == 'c' {
		return false, nil
	}
	problem, rest := textscan.Word(rest)
	size, _ := format.Counts(rest)
	if string(word) != "p" || len(size) != 2 {
		return false, errors.New(`a DIMACS file must have "p sp VERTICES ARCS" before its arcs`)
	}
	tag, known := tags[string(problem)]
	if !known {
		return false, fmt.Errorf("the DIMACS problem %s cannot be read, only sp, edge, and PACE's plain graphs such as tw", textscan.Quote(problem))
	}
	*h = header{size[0], size[1], tag}
	return true, format.CheckSparseClaim(h.n, h.m)
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	var h header
	skipped, err := src.Preamble(h.parse)
	if err != nil {
		return err
	}
	sink.Mirror, sink.OneWay = h.tag != "a", h.tag == "a"
	weighted := sink.KeepsWeights()
	sink.Offered = h.tag == "a"
	err = sink.ParseLines(src.Text, skipped, func(p *format.Parser, line []byte) error {
		word, rest := textscan.Word(line)
		switch {
		case len(word) == 0 || word[0] == 'c':
			return nil
		case h.tag == "":
			rest = line
		case string(word) != h.tag:
			return fmt.Errorf("the line starts with %s, not %q", textscan.Quote(word), h.tag)
		}
		rest, err := p.AddEntry(rest, h.n, h.n, 0)
		if err != nil {
			return err
		}
		length, rest := textscan.Word(rest)
		if extra, _ := textscan.Word(rest); len(extra) > 0 || len(length) == 0 && h.tag == "a" {
			return errors.New("an arc needs a source, a target, a length and no more")
		}
		if weighted && len(length) > 0 {
			return p.WeighField(length)
		}
		p.Unweighed++
		return nil
	})
	if err != nil {
		return err
	}
	if err := format.CheckPromise(skipped, h.m, sink.Rows, "arc"); err != nil {
		return err
	}
	return sink.Declare(1, h.n)
}
