package graphio

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/table"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// readVertices reads Options.VerticesFile, or the .v file beside a .e file.
func (l *loader) readVertices(sink *format.Sink) (err error) {
	var in *unpack.Input
	switch {
	case l.VerticesFile != "":
		if in, err = unpack.Open(l.reading.Context, l.VerticesFile, nil); err != nil {
			return inFile(l.VerticesFile, err)
		}
	case l.file != nil && unpack.Ending(l.file.In.Name) == ".e":
		if in, err = l.file.In.Sibling(".v"); errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		sink.Note("vertices from %s", in.Name)
	default:
		return nil
	}
	defer in.Close()
	p := sink.NewParser()
	err = table.Each(in, table.Options{Encoding: l.Options.Encoding, Separators: "\t;, ", Score: scoreVertices}, func(t *table.Table) error {
		first, column, guarded := layOutVertices(t)
		return t.Read(first, func(fields [][]byte, _ int64) error {
			if column >= len(fields) {
				return errors.New("the row has no id")
			} else if guarded {
				fields[column] = textscan.Unguard(fields[column])
			}
			id, err := p.ID(fields[column])
			if t.Named { // Its ids are not typed by hand.
				id, err = p.ExactID(fields[column])
			}
			if err != nil {
				return err
			}
			p.Add(p.Key(id), assemble.None)
			sink.Listed++
			return sink.Spill(&p.Batch)
		})
	})
	if sink.Count(p); sink.Listed == 0 {
		sink.Note("%s lists no vertex", in.Path)
	}
	return cmp.Or(inFile(in.Path, err), sink.Flush(&p.Batch))
}

// scoreVertices counts a separator if the header has it, or else every row. A
// space counts only after a number.
func scoreVertices(s *textscan.Sample) int {
	header := vertexHeader(s)
	rows := s.Rows[max(0, header):]
	if slices.ContainsFunc(rows, func(r textscan.Row) bool {
		return len(r.Fields) < 2 && (header < 0 || len(rows[0].Fields) < 2) || s.Separator == textscan.Blanks && !textscan.IsInteger(r.Fields[0])
	}) {
		return 0
	}
	return 1
}

// vertexHeader returns the row that names a column of ids, or -1.
func vertexHeader(s *textscan.Sample) int {
	top := s.Rows[:min(len(s.Rows), textscan.MaxTitleRows+1)]
	i := slices.IndexFunc(top, func(r textscan.Row) bool { return columns.Find(r.Fields, columns.Vertex) >= 0 })
	if i <= 0 {
		return i
	}
	// Lower down, the word may be a vertex's name, unless a title or numbers set it off.
	hasNumber := func(r textscan.Row) bool { return slices.ContainsFunc(r.Fields, textscan.IsNumber) }
	titled := top[i].AfterGap || len(top[i].Fields) > 1 && textscan.Width(top[i-1].Fields) == 1
	if titled || !slices.ContainsFunc(top[:i+1], hasNumber) && textscan.Every(s.Rows[i+1:], hasNumber) {
		return i
	}
	return -1
}

func startsWithInteger(r textscan.Row) bool { return textscan.IsInteger(r.Field(0)) }

// layOutVertices returns the first row of data and the column of the ids.
func layOutVertices(t *table.Table) (first, column int, guarded bool) {
	at := vertexHeader(t.Sample)
	if t.Named {
		at = 0
	} else if len(t.Rows) == 1 && (at < 0 || t.Width == 1) {
		return 0, 0, false
	} else if at < 0 { // Words above numbers are a title and a header.
		first = slices.IndexFunc(t.Rows, startsWithInteger)
		if first < 1 || !textscan.Every(t.Rows[first:], startsWithInteger) || first > 1 && !t.Rows[first].AfterGap && !t.Rows[first-1].AfterGap {
			return 0, 0, false
		}
		at = first - 1
	}
	header := t.Rows[at].Fields
	if column = columns.Named(header, "id"); column < 0 {
		column = max(columns.Find(header, columns.Vertex), 0)
	}
	if column == 0 && header[0] == "" && len(header) > 1 { // pandas' index
		column = 1
	}
	return at + 1, column, t.Guarded(header)
}
