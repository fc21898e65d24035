package edgelist

import (
	"bytes"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// Join finds one layout for all parts, since a small part shows too little of
// it. The lines that all start with are taken once.
func (Format) Join(o format.Options, heads [][]byte) (format.Format, error) {
	rests, common := slices.Clone(heads), 0
	for len(heads) > 1 && len(rests[0]) > 0 {
		line, _ := textscan.NextLine(rests[0])
		if slices.ContainsFunc(rests, func(rest []byte) bool { own, _ := textscan.NextLine(rest); return !bytes.Equal(own, line) }) {
			break
		}
		for i := range rests {
			_, rests[i] = textscan.NextLine(rests[i])
		}
		common = len(heads[0]) - len(rests[0])
	}
	l := sniffer{Options: o, layout: &layout{}}
	// Parts that are the same throughout show no header by that.
	l.repeated = len(textscan.Sniff(heads[0][:common], " ", scoreEdges).Rows) > 0 && len(slices.Concat(rests...)) > 0
	rests[0] = heads[0]
	var text []byte
	for _, rest := range rests {
		if text = append(text, rest...); len(text) > 0 && text[len(text)-1] != '\n' {
			text = append(text, '\n')
		}
	}
	err := l.sniff(text)
	return Format{l.layout, text[:l.offset]}, err
}

// layOutPart fits the shared layout to a part, which may have the same header,
// another, or none.
func (f Format) layOutPart(src *format.Source) (*layout, error) {
	y, text := *f.shared, src.Text.Lines()
	y.found.Notes = slices.Clone(y.found.Notes)
	y.claim.promise = format.Promise{}
	first, split := textscan.Row{}, y.split
	for rest := text; len(rest) > 0 && len(first.Fields) == 0; {
		after, err := split.Next(rest)
		if err != nil {
			break // The parser reports it.
		}
		for _, field := range split.Fields {
			first.Fields = append(first.Fields, string(field))
		}
		if split.Comment != nil {
			first.Comment = string(split.Comment)
		}
		if rest = after; len(first.Fields) == 0 {
			first.Offset, first.Line = len(text)-len(rest), first.Line+split.Lines
		}
	}
	y.claim.readComments(text[:first.Offset], 0, &src.Options)
	switch {
	case len(f.preamble) > 0 && bytes.HasPrefix(text, f.preamble) && len(f.preamble) >= first.Offset:
	case y.isHeader(text[first.Offset:]):
		_, rest := textscan.NextLine(text[first.Offset:])
		y.offset, y.line = len(text)-len(rest), first.Line+1
	case y.header != nil && len(first.Fields) == 1, columns.Known(first.Fields), columns.Known(commentHeader(first, y.split.Separator)):
		return sniffFile(src)
	default:
		y.offset, y.line = first.Offset, first.Line
	}
	return &y, nil
}
