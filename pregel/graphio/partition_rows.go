package graphio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

var partName = pattern.New(`^(part|partition|block|cluster|community|modularityclass)(id)?$`)

// A partRow is one row of a partition file.
type partRow struct {
	id       []byte // empty in the METIS form
	position int64  // among the rows, from 0
	line     int64
	part     uint32
}

// A partLayout is the shape of a partition file.
type partLayout struct {
	first           textscan.Row // the first that holds a part
	id, part, width int          // id is -1 in the METIS form
}

// scoreParts rates how well a separator makes a table that ends in a part.
func scoreParts(s *textscan.Sample) (points int) {
	for _, r := range s.Rows {
		if n := textscan.Width(r.Fields); n >= 2 && (isNumericID(r.Fields[n-1]) || isNumericID(r.Fields[0])) {
			points++
			if isNumericID(r.Fields[n-1]) {
				points++
			}
		}
	}
	if points < len(s.Rows) {
		return 0
	}
	return points
}

// layOut finds the columns, below any rows of words alone.
func (m *matcher) layOut(s *textscan.Sample) (y partLayout, err error) {
	top := s.Rows[:min(len(s.Rows), maxTitleRows+1)]
	first := max(0, slices.IndexFunc(top, func(r textscan.Row) bool {
		if r.Field(0) == "" || len(r.Fields) != s.Width && !isNumericID(r.Field(0)) && s.Separator == textscan.Blanks {
			return false
		}
		_, known := m.ids.Find([]byte(r.Field(0)))
		return slices.ContainsFunc(r.Fields, isNumber) || known && m.cluster == nil && findColumn(r.Fields, partName) < 0
	}))
	y.first = s.Rows[first]
	y.width = textscan.Width(y.first.Fields)
	y.id, y.part = y.width-2, y.width-1
	var header []string
	if first > 0 {
		header = s.Rows[first-1].Fields
	}
	id, part := findColumn(header, vertexName), findColumn(header, partName)
	switch {
	case id >= 0 && part >= 0 && len(header) == len(y.first.Fields):
		y.id, y.part, y.width = id, part, len(header)
	case y.width > 3 || y.width == 3 && findColumn(header, indexName) != 0:
		return y, atLine(y.first.Line+1, "the row has %d fields, where a partition has an id and a part", y.width)
	}
	if m.Format == PartitionTSV && y.id < 0 || m.Format == PartitionMETIS && y.id >= 0 {
		return y, atLine(y.first.Line+1, "a row of %s is not in the %s form", plural(y.width, "field"), m.Format)
	}
	return y, nil
}

// rows gives f each row of a partition file. f must not keep the id.
func (m *matcher) rows(path string, f func(partRow) error) error {
	in, err := openPath(m.ctx, path, nil)
	if err != nil {
		return err
	}
	defer in.Close()
	text, err := textscan.Open(in, "")
	if err != nil {
		return err
	}
	s := textscan.Sniff(text.Lines(), textscan.Separators, scoreParts)
	if len(s.Rows) == 0 {
		return errors.New("the file has no rows of a partition")
	}
	y, err := m.layOut(s)
	if err != nil {
		return err
	}
	text.Discard(y.first.Offset)
	split := textscan.Splitter{Separator: s.Separator, Hashtags: y.first.Offset > 0 && y.first.Comment == "" && s.Separator == ','}
	row := partRow{line: y.first.Line + 1}
	blocks := textscan.Blocks{Reader: text, Cut: textscan.Splitter{Separator: split.Separator, Hashtags: split.Hashtags}.Cut, Limit: textscan.MaxRow}
	_, err = blocks.Parse(func(_ int, block []byte) (lines int64, err error) {
		for ; len(block) > 0; lines, row.line = lines+split.Lines, row.line+split.Lines {
			if block, err = split.Next(block); err != nil {
				return lines, err
			} else if len(split.Fields) == 0 {
				continue
			}
			if err = m.parseRow(&row, y, split.Fields); err == nil {
				err = f(row)
			}
			if err != nil {
				return lines, err
			}
			row.position++
		}
		return lines, nil
	})
	return textscan.Shift(err, y.first.Line)
}

func (m *matcher) parseRow(row *partRow, y partLayout, fields [][]byte) error {
	if width := textscan.Width(fields); width > y.width || width <= max(y.id, y.part) {
		return fmt.Errorf("the row has %s where the first has %d", plural(width, "field"), y.width)
	}
	if y.id >= 0 {
		if row.id = fields[y.id]; len(row.id) == 0 {
			return errors.New("the id is empty")
		}
	}
	digits, _ := textscan.Integer(fields[y.part])
	part, ok := textscan.Count(digits)
	switch limit := int64(max(m.total, 1<<20)); {
	case m.Partial && string(digits) == "-1":
		part = noPart
	case !ok:
		return fmt.Errorf("the part %s is not a whole number from 0", textscan.Quote(fields[y.part]))
	case part >= limit:
		return fmt.Errorf("the part %.30s is over the limit of %d", digits, limit-1)
	}
	row.part = uint32(part)
	return nil
}
