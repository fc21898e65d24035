package format

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// A Parser is one goroutine's means of turning text into a batch.
type Parser struct {
	assemble.Batch
	Tally
	Split       textscan.Splitter
	Decimal     textscan.Decimal
	NonNegative bool
	buf         []byte
}

// ID returns the id that a field of a text table stands for. It is valid until
// the next call.
func (p *Parser) ID(field []byte) ([]byte, error) {
	id, rounded := textscan.Integer(field)
	if rounded {
		return nil, fmt.Errorf("the id %s has lost digits in a spreadsheet; format the column as text and save it again", field)
	}
	return p.ExactID(id)
}

// ExactID is ID for a format in which 2.0 and 2 are different names.
func (p *Parser) ExactID(id []byte) ([]byte, error) {
	if !utf8.Valid(id) {
		p.buf = textscan.FromWindows1252(p.buf[:0], id)
		id = p.buf
		p.Recoded++
	}
	switch {
	case len(id) == 0:
		return nil, errors.New("an id is empty")
	case len(id) > idtable.MaxLength:
		return nil, fmt.Errorf("an id is over the limit of %d bytes", idtable.MaxLength)
	case id[0] == 0 || id[len(id)-1] == 0:
		return nil, errors.New("the line holds zero bytes, so the file is damaged or not text")
	}
	return id, nil
}

// FieldKey returns the key of the id in a field.
func (p *Parser) FieldKey(field []byte) (uint32, error) {
	id, err := p.ID(field)
	if err != nil {
		return 0, err
	}
	return p.Key(id), nil
}

// AddEntry adds the arc from the row to the column that line starts with, both
// counted from 1, and returns the rest of it.
func (p *Parser) AddEntry(line []byte, rows, columns, shift int64) (rest []byte, err error) {
	word, rest := textscan.Word(line)
	from, err := VertexNumber(word, rows)
	if err != nil {
		return nil, err
	}
	word, rest = textscan.Word(rest)
	to, err := VertexNumber(word, columns)
	p.Add(from, to+uint32(shift))
	p.Rows++
	return rest, err
}

// WeighField gives the last edge the weight in a field.
func (p *Parser) WeighField(field []byte) error {
	w, err := textscan.Float(field, p.Decimal)
	if err != nil {
		return fmt.Errorf("bad weight: %w", err)
	}
	return p.SetWeight(w)
}

// SetWeight gives the last edge a weight.
func (p *Parser) SetWeight(w float64) error {
	if err := CheckSign(w, p.NonNegative); err != nil {
		return err
	}
	p.Weigh(w)
	p.Weighed++
	return nil
}

// CheckSign refuses a negative weight, if it is asked to.
func CheckSign(w float64, nonNegative bool) error {
	if w < 0 && nonNegative {
		return fmt.Errorf("the weight %v is negative", w)
	}
	return nil
}
