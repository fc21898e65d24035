package graphio

import (
	"bytes"
	"strings"

	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// maxTitleRows is the most rows that may stand above a table's header.
const maxTitleRows = 10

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
	multiline              bool
	claim                  claim
}

var separatorLine = pattern.New(`^"?sep=([^"\r\n])"?[\r\n]`)

// sniffLayout looks at the start of an edge list, and reports its guesses.
func (l *loader) sniffLayout() (*layout, error) {
	separators, err := l.separator()
	if err != nil {
		return nil, err
	}
	text, y := l.text.Lines(), &layout{to: 1, weight: -1, kind: -1}
	if m := separatorLine.FindSubmatch(text); m != nil { // Excel's way to name it
		_, rest := textscan.NextLine(text)
		y.offset, y.line, text = len(text)-len(rest), 1, rest
		if separators == "" {
			separators = string(m[1])
		}
	}
	if separators == "" {
		separators = textscan.Separators
	}
	s := textscan.Sniff(text, separators, scoreEdges)
	y.split.Separator, y.multiline = s.Separator, s.Multiline
	if s.Separator == ',' && l.Format == "" {
		l.Report.Format = CSV
	}
	if len(s.Rows) == 0 {
		y.minWidth, y.maxWidth = 2, textscan.MaxRow
		return y, nil
	}
	y.claim = readClaim(text[:s.Rows[0].Offset], y.line)

	first, hasHeader := l.findTable(s, y.line)
	rows := s.Rows[first:]
	if first > 0 {
		l.note("%s skipped", plural(first, "title row"))
	}
	names := commentHeader(rows[0], s.Separator)
	y.minWidth, y.maxWidth = textscan.Width(rows[0].Fields), len(rows[0].Fields)
	start, line := rows[0].Offset, rows[0].Line
	if hasHeader {
		names, rows = rows[0].Fields, rows[1:]
		header, _ := textscan.NextLine(text[start:])
		y.header = bytes.Clone(header)
		split := y.split
		rest, _ := split.Next(text[start:])
		start, line = len(text)-len(rest), line+split.Lines
		if len(rows) > 0 && s.Width == len(names)+1 && hasRowNames(rows) {
			names = append([]string{""}, names...)
		}
		y.maxWidth = len(names)
		if s.Separator == textscan.Blanks && len(rows) > 0 && !knownHeader(names) {
			y.maxWidth = len(rows[0].Fields)
		}
		y.minWidth = y.maxWidth
		y.split.Hashtags = s.Separator != textscan.Blanks
	}
	y.offset, y.line, l.Report.Header = y.offset+start, y.line+line, hasHeader
	if !hasHeader && (len(names) != y.maxWidth || !knownHeader(names) && !l.namesColumns(names)) {
		names = nil
	}
	if err := l.pickColumns(y, names, rows); err != nil {
		return nil, err
	}
	if !hasHeader && l.Header == DetectHeader && l.text.Whole && countsRows(rows, text) {
		l.note("line %d was read as an edge: if it counts the vertices and edges, pass --header", y.line+1)
	}
	if y.split.Hashtags {
		y.minWidth = 0 // Spreadsheets leave out empty cells at the end of a row.
	}
	y.minWidth = max(y.minWidth, y.from+1, y.to+1)
	return y, nil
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
		if isNumericID(r.Field(0)) && isNumericID(r.Field(1)) || strings.HasPrefix(r.Field(2), "{") {
			points++
		}
	}
	for _, r := range s.Rows[:min(len(s.Rows), maxTitleRows+1)] {
		named := knownHeader(r.Fields) || s.Separator == '\t' && knownHeader(commentHeader(r, '\t'))
		if named && 2*split > len(s.Rows) && s.Width <= len(r.Fields)+1 && r.Field(1) != "" {
			points += len(s.Rows)
			break
		}
	}
	return points + 2*split
}
