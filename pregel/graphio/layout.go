package graphio

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/internal/idtable"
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

var separatorLine = regexp.MustCompile(`^"?sep=([^"\r\n])"?[\r\n]`)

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

// findTable returns the row at which the table starts, and whether that row
// is a header. skipped is the number of lines before the sample.
func (l *loader) findTable(s *textscan.Sample, skipped int64) (first int, header bool) {
	rows := s.Rows
	// A comment that names the columns is the header. In the form that
	// writeEdgeList gives it, that holds whatever the first edge looks like.
	commented := knownHeader(commentHeader(rows[0], s.Separator)) && (!knownHeader(rows[0].Fields) || strings.HasPrefix(rows[0].Comment, "# source\ttarget"))
	if l.Header == NoHeader || l.Header == DetectHeader && commented {
		return 0, false
	}
	top := rows[:min(len(rows), maxTitleRows+1)]
	if n := slices.IndexFunc(top, startsWithNumbers); n >= 0 {
		top = top[:n]
	}
	for i, r := range top {
		if l.namesColumns(r.Fields) || knownHeader(r.Fields) && (i == 0 || !reappears(r, rows[i+1:]) || recurs(r, rows[i+1:])) {
			return i, true
		}
	}
	// Words above a table of numbers are its title and header.
	if n, body := len(top), rows[len(top):]; n > 0 && len(body) > 0 && !slices.ContainsFunc(body, startsWithName) &&
		!slices.ContainsFunc(top, func(r textscan.Row) bool { return isEdgeLike(r, s.Width) }) {
		if textscan.Width(top[n-1].Fields) >= 2 && (s.Separator == textscan.Blanks || len(top[n-1].Fields) >= s.Width-1) {
			return n - 1, true
		}
		return n, l.Header == WithHeader
	}
	// Above a table of names, only a gap sets a title off.
	for i := 1; i < len(top); i++ {
		if w := textscan.Width(top[i-1].Fields); w >= 2 && w == s.Width {
			break
		} else if top[i].AfterGap {
			first = i
		}
	}
	r, body := rows[first], rows[first+1:]
	switch {
	case l.Header == WithHeader, r.Field(0) == "" && r.Field(2) != "":
		return first, true
	case len(body) == 0 || startsWithNumbers(r) || reappears(r, body):
		return first, false
	case labelsNumbers(r, body), pairedNames(r.Field(0), r.Field(1)) && !pairedNames(body[0].Field(0), body[0].Field(1)):
		return first, true
	case s.Separator != textscan.Blanks && !slices.ContainsFunc(r.Fields, isNumber):
		l.note("line %d was read as an edge: if it names the columns, pass --header", skipped+r.Line+1)
	}
	return first, false
}

// commentHeader returns the words of the comment above a row, in which SNAP
// and NumPy name the columns.
func commentHeader(r textscan.Row, separator byte) []string {
	text := strings.TrimLeft(r.Comment, "#% ")
	if separator == textscan.Blanks {
		return strings.Fields(text)
	}
	return strings.Split(text, string(separator))
}

func isNumericID(field string) bool {
	id, _ := textscan.Integer([]byte(field))
	return idtable.IsNumber(id)
}

func isNumber(field string) bool {
	_, err := textscan.Float(bytes.TrimSpace([]byte(field)), true)
	return err == nil
}

// startsWithNumbers also holds for a row that lacks its second id.
func startsWithNumbers(r textscan.Row) bool {
	return isNumericID(r.Field(0)) && (isNumericID(r.Field(1)) || r.Field(1) == "")
}

func startsWithName(r textscan.Row) bool { return !startsWithNumbers(r) }

// isEdgeLike reports whether a row has the table's width and a number for an end.
func isEdgeLike(r textscan.Row, width int) bool {
	return len(r.Fields) == width && r.Field(0) != "" && (isNumericID(r.Field(0)) || isNumericID(r.Field(1)))
}

// reappears reports whether one of r's first two fields is an end of a later row.
func reappears(r textscan.Row, later []textscan.Row) bool {
	ends := []string{r.Field(0), r.Field(1)}
	return slices.ContainsFunc(later, func(o textscan.Row) bool {
		return slices.Contains(ends, o.Field(0)) || slices.Contains(ends, o.Field(1))
	})
}

// recurs reports whether a row is repeated, as the header of joined files is.
func recurs(r textscan.Row, later []textscan.Row) bool {
	return slices.ContainsFunc(later, func(o textscan.Row) bool { return slices.Equal(r.Fields, o.Fields) })
}

// labelsNumbers reports whether r has a word above a column of numbers.
func labelsNumbers(r textscan.Row, body []textscan.Row) bool {
	for i, f := range r.Fields[:min(len(r.Fields), 16)] {
		if f != "" && !isNumber(f) && !slices.ContainsFunc(body, func(o textscan.Row) bool { return !isNumber(o.Field(i)) }) {
			return !slices.ContainsFunc(r.Fields, isNumber)
		}
	}
	return false
}

// hasRowNames reports whether the first column counts the rows, as it does
// under the short header of R's write.table.
func hasRowNames(rows []textscan.Row) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		if seen[r.Field(0)] || !isNumericID(r.Field(0)) || r.Field(len(r.Fields)-1) == "" {
			return false
		}
		seen[r.Field(0)] = true
	}
	return rows[0].Field(0) == "1" && (len(rows) == 1 || rows[1].Field(0) == "2")
}
