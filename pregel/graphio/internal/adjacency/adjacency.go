// Package adjacency reads lines of a vertex, perhaps a colon, and its targets.
package adjacency

import (
	"bytes"
	"cmp"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// Format is the adjacency list.
type Format struct{}

// Recognise goes by the name alone, since the content could be an edge list's.
func (Format) Recognise(src *format.Source) format.Match {
	if src.Named {
		return format.Asked
	}
	return format.No
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	asked, err := src.AskedSeparator()
	if err != nil {
		return err
	}
	s := textscan.Sniff(src.Text.Lines(), cmp.Or(asked, ",; "), func(s *textscan.Sample) (fields int) {
		for _, r := range s.Rows {
			fields += len(r.Fields)
		}
		return fields
	})
	return sink.ParseLines(src.Text, 0, func(p *format.Parser, line []byte) error {
		p.Split.Separator = s.Separator
		if _, err := p.Split.Next(line); err != nil || len(p.Split.Fields) == 0 {
			return err
		}
		first, targets := p.Split.Fields[0], p.Split.Fields[1:]
		if s.Separator != textscan.Blanks { // "1: 2, 3" and "1<TAB>2,3"
			if head, tail, ok := bytes.Cut(first, []byte(": ")); ok {
				first, targets = head, append(targets, tail)
			} else if head, tail, ok := bytes.Cut(first, []byte("\t")); ok {
				first, targets = head, append(targets, tail)
			}
		}
		from, err := p.FieldKey(bytes.TrimSuffix(first, []byte(":")))
		if err != nil {
			return err
		}
		p.Add(from, assemble.None)
		for _, field := range targets {
			if s.Separator == textscan.Blanks {
				field = bytes.TrimSuffix(field, []byte(","))
			}
			if len(field) == 0 || string(field) == ":" || string(field) == "->" {
				continue
			}
			to, err := p.FieldKey(field)
			if err != nil {
				return err
			}
			p.Add(from, to)
		}
		return nil
	})
}
