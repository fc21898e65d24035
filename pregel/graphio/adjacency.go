package graphio

import (
	"bytes"
	"cmp"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// readAdjacency reads lines of a vertex, perhaps a colon, and its targets.
func readAdjacency(l *loader) error {
	asked, err := l.separator()
	if err != nil {
		return err
	}
	s := textscan.Sniff(l.text.Lines(), cmp.Or(asked, ",; "), func(s *textscan.Sample) (fields int) {
		for _, r := range s.Rows {
			fields += len(r.Fields)
		}
		return fields
	})
	_, err = l.parseLines(l.text, 0, func(p *parser, line []byte) error {
		p.split.Separator = s.Separator
		if _, err := p.split.Next(line); err != nil || len(p.split.Fields) == 0 {
			return err
		}
		first, targets := p.split.Fields[0], p.split.Fields[1:]
		if s.Separator != textscan.Blanks { // "1: 2, 3" and "1<TAB>2,3"
			if head, tail, ok := bytes.Cut(first, []byte(": ")); ok {
				first, targets = head, append(targets, tail)
			} else if head, tail, ok := bytes.Cut(first, []byte("\t")); ok {
				first, targets = head, append(targets, tail)
			}
		}
		from, err := p.key(bytes.TrimSuffix(first, []byte(":")))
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
			to, err := p.key(field)
			if err != nil {
				return err
			}
			p.Add(from, to)
		}
		return nil
	})
	return err
}
