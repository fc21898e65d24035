package table

import (
	"bufio"
	"encoding/binary"
	"io"
	"strconv"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/parquet"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// A Writer takes the rows of a table, as [AppendCell] has made them.
type Writer interface {
	Row(cells []byte) error
	Close() error
}

// A Form is a way to write a table.
type Form uint8

const (
	TSV Form = iota
	CSV
	Parquet
)

// AppendCell adds to a row the cell that value appends for a slot.
// In TSV only an id is
// put in quotes where it needs them, and other values stay as they are.
func (f Form) AppendCell(row []byte, first, isID bool, value func([]byte, uint32) []byte, slot uint32) []byte {
	separator := [...]byte{TSV: '\t', CSV: ',', Parquet: 0}[f]
	if f == Parquet {
		row = append(row, 0, 0, 0, 0)
	} else if !first {
		row = append(row, separator)
	}
	start := len(row)
	switch row = value(row, slot); {
	case f == Parquet:
		binary.LittleEndian.PutUint32(row[start-4:], uint32(len(row)-start))
	case f == CSV && len(row) > start:
		row = textscan.QuoteFrom(textscan.GuardFrom(row, start), start, separator)
	case isID:
		row = textscan.QuoteFrom(row, start, separator)
	}
	return row
}

// NewWriter starts a table. Only Parquet heeds the fields' types, and TSV has
// no header. wide says that there is text beyond ASCII, which a spreadsheet
// takes for UTF-8 only after a byte-order mark.
func (f Form) NewWriter(w io.Writer, fields []parquet.Field, wide bool) Writer {
	if f == Parquet {
		return &typedWriter{parquet.NewWriter(w, fields), fields}
	}
	t := textWriter{bufio.NewWriterSize(w, format.SpillSize)}
	if f == CSV {
		var header []byte
		if wide {
			header = []byte("\ufeff")
		}
		for i, field := range fields {
			header = f.AppendCell(header, i == 0, false, func(dst []byte, _ uint32) []byte { return append(dst, field.Name...) }, 0)
		}
		t.Row(header)
	}
	return t
}

type textWriter struct{ *bufio.Writer }

func (t textWriter) Row(cells []byte) error {
	t.Write(cells)
	return t.WriteByte('\n')
}

func (t textWriter) Close() error { return t.Flush() }

// A typedWriter writes null for a cell that is not of its column's type.
type typedWriter struct {
	*parquet.Writer
	fields []parquet.Field
}

func (t *typedWriter) Row(cells []byte) error {
	for _, f := range t.fields {
		end := 4 + binary.LittleEndian.Uint32(cells)
		cell := cells[4:end]
		cells = cells[end:]
		if f.Type == parquet.String {
			t.Text(cell)
		} else if f.Type == parquet.Integer {
			if x, ok := parquet.Int64(cell); ok {
				t.Int(x)
			} else {
				t.Null()
			}
		} else if x, err := strconv.ParseFloat(string(cell), 64); err == nil {
			t.Float(x)
		} else {
			t.Null()
		}
	}
	return t.EndRow()
}

// TypeOf returns the narrowest type that gives a cell back as it is.
func TypeOf(cell []byte, isID bool) parquet.Type {
	if _, ok := parquet.Int64(cell); ok {
		return parquet.Integer
	}
	if _, err := strconv.ParseFloat(string(cell), 64); err != nil || isID || idtable.IsNumber(cell) {
		return parquet.String
	}
	return parquet.Real
}
