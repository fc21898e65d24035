package graphio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/table"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// A partRow is one row of a partition file.
type partRow struct {
	id       []byte // empty in the METIS form
	position int64  // among the rows, from 0
	line     int64
	part     uint32
	// guarded says that the id may have an apostrophe before a formula.
	guarded bool
	// cells is the rest of a row of attributes.
	cells []byte
}

// A partLayout is the shape of a partition file.
type partLayout struct {
	first           int // the first row that holds a part
	id, part, width int // id is -1 in the METIS form
	guarded         bool
}

func namesParts(r textscan.Row) bool {
	return columns.Find(r.Fields, columns.Part) >= 0 && columns.Find(r.Fields, columns.Vertex) >= 0
}

// scoreParts rates how well a separator makes a table of parts.
func scoreParts(s *textscan.Sample) (points int) {
	for i, r := range s.Rows {
		n := textscan.Width(r.Fields)
		if n >= 2 && i <= textscan.MaxTitleRows && n >= s.Width && namesParts(r) {
			points += 2 * len(s.Rows)
		}
		if n >= 2 && slices.ContainsFunc(r.Fields, textscan.IsInteger) {
			points++
			if textscan.IsInteger(r.Fields[n-1]) {
				points++
			}
		}
	}
	if points < len(s.Rows)-1 {
		return 0
	}
	return points
}

// layOut finds the columns, below any rows of words alone.
func (m *matcher) layOut(t *table.Table) (y partLayout, err error) {
	top := t.Rows[:min(len(t.Rows), textscan.MaxTitleRows+1)]
	y.first = slices.IndexFunc(top, func(r textscan.Row) bool {
		if r.Field(0) == "" && r.Offset == top[0].Offset || textscan.Width(r.Fields) == 1 && t.Width > 1 && !startsWithInteger(r) ||
			len(r.Fields) != t.Width && !startsWithInteger(r) && t.Separator == textscan.Blanks {
			return false
		}
		_, known := m.ids.Find([]byte(r.Field(0)))
		return slices.ContainsFunc(r.Fields, textscan.IsNumber) || known && m.cluster == nil && columns.Find(r.Fields, columns.Part) < 0
	})
	// A row that names both columns is the header. A row of units may follow it.
	above := slices.IndexFunc(top, func(r textscan.Row) bool { return namesParts(r) && !slices.ContainsFunc(r.Fields, textscan.IsNumber) })
	if above >= 0 && !t.Named && (y.first < 0 || above < y.first) {
		if y.first = above + 1; y.first < len(t.Rows) && t.Rows[y.first].Field(columns.Find(top[above].Fields, columns.Vertex)) == "" &&
			!slices.ContainsFunc(t.Rows[y.first].Fields, textscan.IsNumber) {
			y.first++
		}
	} else if above = -1; t.Named || y.first < 0 && len(top) == 1 && columns.Find(top[0].Fields, columns.Part) >= 0 {
		y.first = 1
	}
	if y.first = max(0, y.first); y.first == len(t.Rows) {
		return y, nil
	}
	row := t.Rows[y.first]
	refuse := func(text string, args ...any) error {
		if t.Named {
			return fmt.Errorf(text, args...)
		}
		return format.AtLine(row.Line+1, text, args...)
	}
	y.width = textscan.Width(row.Fields)
	var header []string
	if above >= 0 {
		header = top[above].Fields
	} else if y.first > 0 {
		header = t.Rows[y.first-1].Fields
	}
	if y.id, y.part = m.pickColumns(header, t.Rows[y.first:]); y.id >= 0 && y.part >= 0 {
		y.width, y.guarded = len(header), t.Guarded(header)
	} else if y.id, y.part = y.width-2, y.width-1; y.width > 3 || y.width == 3 && columns.Find(header, columns.Index) != 0 {
		return y, refuse(`the row has %d fields, where a partition has an id and a part; a header can name them "id" and "part"`, y.width)
	}
	if m.Format == PartitionTSV && y.id < 0 || m.Format == PartitionMETIS && y.id >= 0 {
		return y, refuse("a row of %s is not in the %s form", format.Plural(y.width, "field"), m.Format)
	}
	return y, nil
}

// pickColumns returns the columns that a header gives the id and the part, or -1.
// If it names one of them, the other is the one column that can be.
func (m *matcher) pickColumns(header []string, rows []textscan.Row) (id, part int) {
	id, part = columns.Find(header, columns.Vertex), columns.Find(header, columns.Part)
	if id < 0 && part < 0 || textscan.Width(rows[0].Fields) > len(header) {
		return -1, -1
	}
	if exact := columns.Named(header, "part"); exact >= 0 {
		part = exact
	}
	var wholes []int
	named, most := id >= 0, -1
	for c, name := range header {
		known := 0
		for _, r := range rows {
			if _, ok := m.ids.Find([]byte(r.Field(c))); ok {
				known++
			}
		}
		// Of several that could be the id, it is the one that the graph knows best.
		counter := c == 0 && columns.Find(header, columns.Index) == 0 && textscan.Width(header) > 2
		if c != part && !counter && known > most && (!named || columns.Find([]string{name}, columns.Vertex) == 0) {
			id, most = c, known
		}
		if !counter && textscan.Every(rows, func(r textscan.Row) bool { return textscan.IsInteger(r.Field(c)) }) {
			wholes = append(wholes, c)
		}
	}
	if wholes = slices.DeleteFunc(wholes, func(c int) bool { return c == id }); part < 0 && len(wholes) == 1 {
		part = wholes[0]
	}
	return id, part
}

// rows gives f each row of the file. f must not keep it.
func (m *matcher) rows(path string, f func(partRow) error) error {
	in, err := unpack.Open(m.ctx, path, nil)
	if err != nil {
		return err
	}
	defer in.Close()
	if m.attributes != nil {
		return m.attributes.rows(in, f)
	}
	var row partRow
	err = table.Each(in, table.Options{Separators: textscan.Separators, Score: scoreParts}, func(t *table.Table) error {
		y, err := m.layOut(t)
		if err != nil || y.first == len(t.Rows) {
			return err
		}
		return t.Read(y.first, func(fields [][]byte, line int64) error {
			row.line, row.guarded = line, y.guarded
			err := m.parseRow(&row, y, fields)
			if err == nil {
				err = f(row)
			}
			row.position++
			return err
		})
	})
	if err == nil && row.position == 0 {
		return errors.New("the file has no rows of a partition")
	}
	return err
}

func (m *matcher) parseRow(row *partRow, y partLayout, fields [][]byte) error {
	if width := textscan.Width(fields); m.Partial && y.id >= 0 && width > y.id && width <= y.width && (width <= y.part || len(fields[y.part]) == 0) && len(fields) > y.part {
		row.id, row.part = fields[y.id], noPart // An empty cell leaves the vertex free.
		return nil
	} else if width > y.width || width <= max(y.id, y.part) {
		return fmt.Errorf("the row has %s where the first has %d", format.Plural(width, "field"), y.width)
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
