// Package parquet reads and writes flat tables in Apache Parquet, and edge
// tables as a graph format.
package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	schema "github.com/parquet-go/parquet-go/format"

	"github.com/parquet-go/parquet-go"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
)

const (
	magic = "PAR1"
	// maxFooter is the limit on the size of a file's metadata.
	maxFooter = 256 << 20
)

// Is reports whether a file starts as Parquet does.
func Is(in *unpack.Input) bool {
	head, _ := in.Peek(64)
	signed := bytes.HasPrefix(head, []byte(magic)) || bytes.HasPrefix(head, []byte("PARE"))
	return signed && bytes.ContainsFunc(head, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' })
}

// A File is an open table.
type File struct {
	Names   []string
	in      *unpack.Input
	meta    *schema.FileMetaData
	columns []column
	groups  []parquet.RowGroup
	// before has the number of rows before each group, and then that of all.
	before []int64
}

// A damage is a fault in the bytes, and not in what they say.
type damage struct{ cause any }

func (d damage) Error() string {
	return fmt.Sprintf("the Parquet file is damaged, or uses what cannot be read: %.200s", fmt.Sprint(d.cause))
}

// survive turns a panic of the decoder into an error. It is to be deferred.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = damage{cause}
	}
}

// Open reads a file's metadata.
func Open(in *unpack.Input) (_ *File, err error) {
	defer survive(&err)
	if err := in.Seekable(); err != nil {
		return nil, err
	}
	var end [8]byte
	in.File.ReadAt(end[:], max(0, in.Size-8))
	switch {
	case string(end[4:]) == "PARE":
		return nil, errors.New("the Parquet file is encrypted")
	case string(end[4:]) != magic:
		return nil, errors.New("the file does not end as Parquet does: it is cut short, or something else")
	case binary.LittleEndian.Uint32(end[:]) > maxFooter:
		return nil, fmt.Errorf("the Parquet metadata is over the limit of %d MiB", maxFooter>>20)
	}
	file, err := parquet.OpenFile(in.File, in.Size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(1<<16))
	if err != nil {
		return nil, damage{err}
	}
	f := &File{in: in, meta: file.Metadata(), groups: file.RowGroups(), before: []int64{0}}
	for _, c := range file.Root().Columns() {
		f.Names, f.columns = append(f.Names, c.Name()), append(f.columns, describe(c))
	}
	for i, g := range f.groups {
		if err := format.CheckClaim(0, max(g.NumRows(), f.before[i]+g.NumRows())); err != nil {
			return nil, err
		} else if g.NumRows() < 0 {
			return nil, damage{"a row group has a negative size"}
		}
		f.before = append(f.before, f.before[i]+g.NumRows())
	}
	return f, nil
}

// atRow returns a fault in the row with a number from 0.
func atRow(row int64, err error) error { return fmt.Errorf("row %d: %w", row+1, err) }

// Rows gives each row to take as text, with its number from 1. A null is empty,
// and so is a value that is neither a number nor a string.
func (f *File) Rows(take func(fields [][]byte, row int64) error) (err error) {
	defer survive(&err)
	fields := make([][]byte, len(f.columns))
	for group := range f.groups {
		cursors := make([]*cursor, len(f.columns))
		for c := range cursors {
			if f.columns[c].kind != unusable {
				cursors[c] = f.cursor(group, c)
			}
		}
		for row := f.before[group]; row < f.before[group+1]; row++ {
			for i, c := range cursors {
				if fields[i] = fields[i][:0]; c == nil {
					continue
				}
				values, err := c.next(1)
				if err != nil {
					return err
				}
				fields[i] = c.appendText(fields[i], values[0])
			}
			if err := take(fields, row+1); err != nil {
				return atRow(row, err)
			}
		}
	}
	return nil
}
