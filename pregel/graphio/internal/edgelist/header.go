package edgelist

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// findTable returns the row at which the table starts, and whether that row
// is a header. skipped is the number of lines before the sample.
func (l *sniffer) findTable(s *textscan.Sample, skipped int64) (first int, header bool) {
	rows := s.Rows
	// A comment that names the columns is the header. In the form that
	// TSV writes, that holds whatever the first edge looks like.
	commented := columns.Known(commentHeader(rows[0], s.Separator)) && (!columns.Known(rows[0].Fields) || strings.HasPrefix(rows[0].Comment, "# source\ttarget"))
	if l.Header == format.NoHeader || l.Header == format.DetectHeader && commented {
		return 0, false
	}
	top := rows[:min(len(rows), textscan.MaxTitleRows+1)]
	if n := slices.IndexFunc(top, startsWithNumbers); n >= 0 {
		top = top[:n]
	}
	for i, r := range top {
		if columns.Mentions(l.Columns, r.Fields) || columns.Known(r.Fields) && (i == 0 || !reappears(r, rows[i+1:]) || recurs(r, rows[i+1:])) {
			return i, true
		}
	}
	// Words above a table of numbers are its title and header.
	if n, body := len(top), rows[len(top):]; n > 0 && textscan.Every(body, startsWithNumbers) && !reappears(top[n-1], top[:n-1]) &&
		!slices.ContainsFunc(top, func(r textscan.Row) bool { return isEdgeLike(r, s.Width) }) {
		if textscan.Width(top[n-1].Fields) >= 2 && (s.Separator == textscan.Blanks || len(top[n-1].Fields) >= s.Width-1) {
			return n - 1, true
		}
		return n, l.Header == format.WithHeader
	}
	// Above a table of names, a title is set off by a gap, or is a phrase on its own.
	for i := 1; i < len(top); i++ {
		if w := textscan.Width(top[i-1].Fields); w >= 2 && w == s.Width {
			break
		} else if top[i].AfterGap || len(top[i-1].Fields) == 1 && s.Width > 1 && strings.Contains(top[i-1].Field(0), " ") && !reappears(top[i-1], rows[i:]) {
			first = i
		}
	}
	r, body := rows[first], rows[first+1:]
	switch {
	case l.Header == format.WithHeader, r.Field(0) == "" && r.Field(2) != "":
		return first, true
	case len(body) == 0 || startsWithNumbers(r) || reappears(r, body):
		return first, false
	case l.repeated, labelsNumbers(r, body), !l.Legacy && labelsWeights(r, body), columns.Paired(r.Field(0), r.Field(1)) && !columns.Paired(body[0].Field(0), body[0].Field(1)):
		return first, true
	case s.Separator != textscan.Blanks && !slices.ContainsFunc(r.Fields, textscan.IsNumber):
		l.found.Note("line %d was read as an edge: if it names the columns, pass --header", skipped+r.Line+1)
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

// startsWithNumbers also holds for a row that lacks its second id.
func startsWithNumbers(r textscan.Row) bool {
	return textscan.IsInteger(r.Field(0)) && (textscan.IsInteger(r.Field(1)) || r.Field(1) == "")
}

// isEdgeLike reports whether a row has the table's width and a number for an end.
func isEdgeLike(r textscan.Row, width int) bool {
	return len(r.Fields) == width && r.Field(0) != "" && (textscan.IsInteger(r.Field(0)) || textscan.IsInteger(r.Field(1)))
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
		if f != "" && !textscan.IsNumber(f) && textscan.Every(body, func(o textscan.Row) bool { return textscan.IsNumber(o.Field(i)) }) {
			return !slices.ContainsFunc(r.Fields, textscan.IsNumber)
		}
	}
	return false
}

// labelsWeights reports whether r is all words, and past the ends names a
// weight or stands above numbers with gaps.
func labelsWeights(r textscan.Row, body []textscan.Row) bool {
	for i := 2; i < min(len(r.Fields), 16); i++ {
		numeric := func(o textscan.Row) bool { return textscan.IsNumber(o.Field(i)) }
		if columns.IsWeight(r.Fields[i]) || !isGap(r.Fields[i]) && slices.ContainsFunc(body, numeric) &&
			textscan.Every(body, func(o textscan.Row) bool { return numeric(o) || isGap(o.Field(i)) }) {
			return !slices.ContainsFunc(r.Fields, textscan.IsNumber)
		}
	}
	return false
}

// isGap reports whether a field is one of the ways to write that there is no value.
func isGap(field string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", `\n`, "-", "?"}, strings.ToLower(field))
}

// hasRowNames reports whether the first column counts the rows, as it does
// under the short header of R's write.table.
func hasRowNames(rows []textscan.Row) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		if seen[r.Field(0)] || !textscan.IsInteger(r.Field(0)) || r.Field(len(r.Fields)-1) == "" {
			return false
		}
		seen[r.Field(0)] = true
	}
	return rows[0].Field(0) == "1" && (len(rows) == 1 || rows[1].Field(0) == "2")
}

// countsRows reports whether the first row could be "n m" above m edges
// between vertices up to n. text is the whole file.
func countsRows(rows []textscan.Row, text []byte) bool {
	n, err := strconv.Atoi(rows[0].Field(0))
	edges := bytes.Count(bytes.TrimSpace(text[rows[0].Offset:]), []byte("\n"))
	return err == nil && rows[0].Field(1) == strconv.Itoa(edges) && textscan.Every(rows[1:], func(r textscan.Row) bool {
		from, _ := strconv.Atoi(r.Field(0))
		to, _ := strconv.Atoi(r.Field(1))
		return max(from, to) <= n
	})
}
