// Package table reads and writes the tables that have a row for each vertex, as
// text or as Parquet.
package table

import (
	"errors"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/member"
	"github.com/superstep/superstep/pregel/graphio/internal/parquet"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

// A Table is one file, whose first rows can be looked at before it is read.
type Table struct {
	*textscan.Sample
	// Named says that the first row is known to be the header.
	Named bool

	text *textscan.Text
	file *parquet.File
}

// Options says how to read text.
type Options struct {
	Encoding string
	// Separators are tried in turn, and the one to which Score gives most is taken.
	Separators string
	Score      func(*textscan.Sample) int
}

// Each gives f the table in a file, or each of its parts in a folder or
// archive. Empty parts are left out.
func Each(in *unpack.Input, o Options, f func(*Table) error) error {
	if in.Files == nil {
		t, err := open(in, o)
		if err != nil || len(t.Rows) == 0 {
			return err
		}
		return f(t)
	}
	names, err := member.PickTable(in)
	for i := 0; i < len(names) && err == nil; i++ {
		var part *unpack.Input
		if part, err = in.Member(names[i], nil); err == nil {
			err = Each(part, o, f)
			part.Close()
		}
		err = format.InFile(in.PathOf(names[i]), err)
	}
	return err
}

// errSampled ends the reading of a sample.
var errSampled = errors.New("enough rows")

func open(in *unpack.Input, o Options) (t *Table, err error) {
	t = &Table{Named: parquet.Is(in)}
	if !t.Named {
		if t.text, err = textscan.Open(in, o.Encoding); err != nil {
			return nil, err
		} else if t.text.Binary() {
			return nil, errors.New("this is neither a table of text nor Parquet")
		}
		t.Sample = textscan.Sniff(t.text.Lines(), o.Separators, o.Score)
		return t, nil
	}
	if t.file, err = parquet.Open(in); err != nil {
		return nil, err
	}
	t.Sample = &textscan.Sample{Width: len(t.file.Names), Rows: []textscan.Row{{Fields: t.file.Names}}}
	err = t.file.Rows(func(fields [][]byte, _ int64) error {
		var r textscan.Row
		for _, f := range fields {
			r.Fields = append(r.Fields, string(f))
		}
		if t.Rows = append(t.Rows, r); len(t.Rows) > 100 {
			return errSampled
		}
		return nil
	})
	if errors.Is(err, errSampled) {
		err = nil
	}
	return t, err
}

// Guarded reports whether the table may be CSV from [Writer], in which an
// apostrophe guards a formula.
func (t *Table) Guarded(header []string) bool {
	return (t.Separator == ',' || t.Separator == ';') && len(header) > 1 && header[0] == "id"
}

// Read gives take the rows from the sample's row first on, each with the number
// of its line, or in Parquet its own. take must not keep the fields.
func (t *Table) Read(first int, take func(fields [][]byte, line int64) error) error {
	if t.file != nil {
		return t.file.Rows(take)
	}
	// Under a header a row may start like #tag, which the sample took for a comment.
	hashtags := first > 0 && (t.Separator == ',' || t.Separator == ';')
	top := t.Rows[max(0, first-1)]
	t.text.Discard(top.Offset)
	split := textscan.Splitter{Separator: t.Separator, Hashtags: hashtags}
	line, header := top.Line+1, first > 0
	blocks := textscan.Blocks{Reader: t.text, Cut: split.Cut, Limit: textscan.MaxRow}
	_, err := blocks.Parse(func(_ int, block []byte) (lines int64, err error) {
		for ; len(block) > 0; lines, line, header = lines+split.Lines, line+split.Lines, false {
			if block, err = split.Next(block); err == nil && len(split.Fields) > 0 && !header {
				err = take(split.Fields, line)
			}
			if err != nil {
				return lines, err
			}
		}
		return lines, nil
	})
	return textscan.Shift(err, top.Line)
}
