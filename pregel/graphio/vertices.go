package graphio

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/unpack"
)

var vertexName = pattern.New(`^(id|(node|vertex)(id)?|name)$`)

// readVertices reads Options.VerticesFile, or the .v file beside a .e file.
func (l *loader) readVertices() (err error) {
	var in *unpack.Input
	switch {
	case l.VerticesFile != "":
		if in, err = openPath(l.ctx, l.VerticesFile, nil); err != nil {
			return inFile(l.VerticesFile, err)
		}
	case ending(l.in.Name) == ".e":
		if in, err = l.in.Sibling(".v"); errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		l.note("vertices from %s", in.Name)
	default:
		return nil
	}
	defer in.Close()
	return inFile(cmp.Or(l.VerticesFile, in.Name), l.parseVertices(in))
}

func (l *loader) parseVertices(in *unpack.Input) error {
	text, err := textscan.Open(in, l.Encoding)
	if err != nil {
		return err
	}
	if text.Binary() {
		return errors.New("this is not a text file of ids")
	}
	// A separator counts if every row has it. A space does only after a number.
	s := textscan.Sniff(text.Lines(), "\t;, ", func(s *textscan.Sample) int {
		if slices.ContainsFunc(s.Rows, func(r textscan.Row) bool {
			return len(r.Fields) < 2 || s.Separator == textscan.Blanks && !isNumericID(r.Fields[0])
		}) {
			return 0
		}
		return 1
	})
	column, skipped := 0, int64(0)
	if len(s.Rows) > 1 {
		top := s.Rows[0]
		named := findColumn(top.Fields, vertexName)
		if named >= 0 || !isNumericID(top.Fields[0]) && !slices.ContainsFunc(s.Rows[1:], func(r textscan.Row) bool { return !isNumericID(r.Fields[0]) }) {
			if column = columnNamed(top.Fields, "id"); column < 0 {
				column = max(named, 0)
			}
			skipped = s.Rows[1].Line
			text.Discard(s.Rows[1].Offset)
		}
	}
	t, err := l.parseLines(text, skipped, func(p *parser, line []byte) error {
		p.split.Separator = s.Separator
		if _, err := p.split.Next(line); err != nil || len(p.split.Fields) == 0 {
			return err
		}
		if column >= len(p.split.Fields) {
			return errors.New("the row has no id")
		}
		v, err := p.key(p.split.Fields[column])
		p.Add(v, assemble.None)
		p.Rows++
		return err
	})
	l.Listed = t.Rows
	return err
}
