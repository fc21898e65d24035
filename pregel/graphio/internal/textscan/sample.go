package textscan

import (
	"bytes"
	"slices"
)

// sampleRows is the number of rows by which a table is judged.
const sampleRows = 1000

// MaxTitleRows is the most rows that may stand above a table's header.
const MaxTitleRows = 10

// A Row is one row of a [Sample].
type Row struct {
	Fields []string
	// Offset and Line are the bytes and the lines that come before the row.
	Offset int
	Line   int64
	// Comment is the last comment line before the row, if any.
	Comment string
	// AfterGap says that an empty row comes just before.
	AfterGap bool
}

// A Sample is the first rows of a table, without comments and empty rows.
type Sample struct {
	Separator byte
	Rows      []Row
	// Width is the most common number of fields.
	Width int
	// Multiline says that a field holds a line end.
	Multiline bool
}

// Separators lists the separators that are tried, the likelier first.
const Separators = "\t;,| :"

// Sniff splits the start of text by each of the separators, and returns the
// sample to which score gives the most, the first if several.
func Sniff(text []byte, separators string, score func(*Sample) int) *Sample {
	var best *Sample
	most := 0
	for _, c := range []byte(separators) {
		s := newSample(text, c)
		if points := score(s); best == nil || points > most {
			best, most = s, points
		}
	}
	return best
}

func newSample(text []byte, separator byte) *Sample {
	s, split := &Sample{Separator: separator}, Splitter{Separator: separator}
	widths := map[int]int{}
	var row Row
	for rest := text; len(rest) > 0 && len(s.Rows) < sampleRows; row.Line += split.Lines {
		row.Offset = len(text) - len(rest)
		var err error
		if rest, err = split.Next(rest); err != nil {
			break // The parser reports it, if this separator is chosen.
		}
		switch {
		case split.Comment != nil:
			row.Comment = string(split.Comment)
		case len(split.Fields) == 0:
			row.AfterGap = true
		default:
			for _, f := range split.Fields {
				row.Fields = append(row.Fields, string(f))
			}
			n := len(row.Fields)
			if widths[n]++; widths[n] >= widths[s.Width] {
				s.Width = n
			}
			s.Rows, s.Multiline = append(s.Rows, row), s.Multiline || split.Lines > 1
			row = Row{Line: row.Line}
		}
	}
	return s
}

// Field returns field i, or "" if the row has none.
func (r Row) Field(i int) string {
	if i < 0 || i >= len(r.Fields) {
		return ""
	}
	return r.Fields[i]
}

// Every reports whether there are rows, and something holds for all of them.
func Every(rows []Row, holds func(Row) bool) bool {
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(r Row) bool { return !holds(r) })
}

// FirstRows returns the start of a text, up to about n lines that are no comments.
func FirstRows(text []byte, n int) []byte {
	rest := text
	for quotes := 0; len(rest) > 0 && (n > 0 || quotes%2 == 1); {
		var line []byte
		if line, rest = NextLine(rest); len(line) > 0 && line[0] != '#' && line[0] != '%' {
			n, quotes = n-1, quotes+bytes.Count(line, []byte(`"`))
		}
	}
	return text[:len(text)-len(rest)]
}
