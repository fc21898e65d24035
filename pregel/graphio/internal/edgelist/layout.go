package edgelist

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/pattern"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// A layout is the shape of an edge list, as its first rows show it.
type layout struct {
	split textscan.Splitter
	// offset and line are the bytes and lines before the first edge.
	offset int
	line   int64
	// header is the text of the header's line, which files that were joined repeat.
	header []byte
	// A row has at least minWidth fields, and nothing after maxWidth.
	minWidth, maxWidth int
	// The columns, from 0; weight and kind are -1 if there is none.
	from, to, weight, kind int
	// attribute is the key of the weight, where its column holds dictionaries.
	attribute string
	decimal   textscan.Decimal
	multiline bool
	claim     claim
	verdict   format.Verdict
	// found is what the summary is to say of it.
	found format.Findings
}

// sameGraph reports whether two layouts make the same of a file.
func (y *layout) sameGraph(z *layout) bool {
	return y.offset == z.offset && y.from == z.from && y.to == z.to && y.weight == z.weight && y.attribute == z.attribute &&
		y.claim.undirected == z.claim.undirected && y.claim.vertices == z.claim.vertices
}

// A sniffer works out a layout.
type sniffer struct {
	format.Options
	*layout
	// whole says that the text is all of the file, and repeated that other parts
	// start with the same row.
	whole, repeated bool
}

var separatorLine = pattern.New(`^"?sep=([^"\r\n])"?[\r\n]`)

// sniffFile looks at the start of a file, and at its companions.
func sniffFile(src *format.Source) (*layout, error) {
	l := sniffer{Options: src.Options, layout: &layout{}, whole: src.Text.Whole && !src.Part}
	if !src.Legacy && !src.Part {
		if err := l.claim.readCompanions(src.In); err != nil {
			return nil, err
		}
	}
	return l.layout, l.sniff(src.Text.Lines())
}

func (l *sniffer) sniff(text []byte) error {
	separators, err := l.AskedSeparator()
	if err != nil {
		return err
	}
	l.to, l.weight, l.kind = 1, -1, -1
	if m := separatorLine.FindSubmatch(text); m != nil { // Excel's way to name it
		_, rest := textscan.NextLine(text)
		l.offset, l.line, text = len(text)-len(rest), 1, rest
		separators = cmp.Or(separators, string(m[1]))
	}
	s := textscan.Sniff(text, cmp.Or(separators, textscan.Separators), scoreEdges)
	l.split.Separator, l.multiline, l.found.Commas = s.Separator, s.Multiline, s.Separator == ','
	if len(s.Rows) == 0 {
		l.minWidth, l.maxWidth = 2, textscan.MaxRow
		return nil
	}
	l.claim.readComments(text[:s.Rows[0].Offset], l.line, &l.Options)

	first, hasHeader := l.findTable(s, l.line)
	rows := s.Rows[first:]
	if first > 0 {
		l.found.Note("%s skipped", format.Plural(first, "title row"))
	}
	names := commentHeader(rows[0], s.Separator)
	l.minWidth, l.maxWidth = textscan.Width(rows[0].Fields), len(rows[0].Fields)
	start, line := rows[0].Offset, rows[0].Line
	if hasHeader {
		names, rows = rows[0].Fields, rows[1:]
		header, _ := textscan.NextLine(text[start:])
		l.header = bytes.Clone(header)
		split := l.split
		rest, _ := split.Next(text[start:])
		start, line = len(text)-len(rest), line+split.Lines
		if len(rows) > 0 && s.Width == len(names)+1 && hasRowNames(rows) {
			names = append([]string{""}, names...)
		}
		l.maxWidth = len(names)
		if s.Separator == textscan.Blanks && len(rows) > 0 && !columns.Known(names) {
			l.maxWidth = len(rows[0].Fields)
		}
		l.minWidth = l.maxWidth
		l.split.Hashtags = s.Separator != textscan.Blanks
	}
	l.offset, l.line, l.found.Header = l.offset+start, l.line+line, hasHeader
	if !hasHeader && (len(names) != l.maxWidth || !columns.Known(names) && !columns.Mentions(l.Columns, names)) {
		names = l.claim.names
	}
	if err := l.pickColumns(names, rows); err != nil {
		return err
	}
	if s.Separator == ';' {
		l.decimal = textscan.Either
	}
	if !l.Legacy {
		l.decimal = textscan.DecimalOf(rows, l.weight, l.decimal)
	}
	if !hasHeader && l.Header == format.DetectHeader && l.whole && countsRows(rows, text) {
		l.found.Note("line %d was read as an edge: if it counts the vertices and edges, pass --header", l.line+1)
	}
	if l.split.Hashtags {
		l.minWidth = 0 // Spreadsheets leave out empty cells at the end of a row.
	}
	l.minWidth = max(l.minWidth, l.from+1, l.to+1)
	l.verdict = l.judge(names, rows)
	return nil
}

// judge says whether the table, one of several files, seems to hold edges.
func (y *layout) judge(names []string, rows []textscan.Row) format.Verdict {
	fits := func(r textscan.Row) bool {
		return len(r.Fields) >= y.minWidth && textscan.Width(r.Fields) <= y.maxWidth
	}
	numbers := func(r textscan.Row) bool {
		return textscan.IsInteger(r.Field(y.from)) && textscan.IsInteger(r.Field(y.to))
	}
	switch top := rows[:min(len(rows), 10)]; {
	case columns.Known(names):
		return format.Graph
	case columns.OfVertices(names) || !textscan.Every(top, fits):
		return format.NoGraph
	case textscan.Every(top, numbers):
		return format.Numbers
	}
	return format.Words
}

// scoreEdges rates how well a separator makes a table of edges.
func scoreEdges(s *textscan.Sample) (points int) {
	split := 0
	for _, r := range s.Rows {
		if textscan.Width(r.Fields) < 2 {
			continue
		}
		split++
		if len(r.Fields) == s.Width && (r.Field(1) != "" || s.Separator != '\t') {
			points++
		}
		if textscan.IsInteger(r.Field(0)) && textscan.IsInteger(r.Field(1)) || strings.HasPrefix(r.Field(2), "{") {
			points++
		}
	}
	for _, r := range s.Rows[:min(len(s.Rows), textscan.MaxTitleRows+1)] {
		named := columns.Known(r.Fields) || s.Separator == '\t' && columns.Known(commentHeader(r, '\t'))
		if named && 2*split > len(s.Rows) && s.Width <= len(r.Fields)+1 && r.Field(1) != "" {
			points += len(s.Rows)
			break
		}
	}
	return points + 2*split
}
