package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/pool"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

// A tally counts what parsers saw.
type tally struct {
	Lines, Rows     int64
	Weights, Mutual int64 // rows that had a weight, and that were undirected
	Comments        int64
	Legacy          int64  // ids that were not UTF-8
	Unterminated    int64  // last lines without an end
	Words           int64  // ends of edges that were not numbers
	Word            []byte // the least of those
}

func (t *tally) add(u tally) {
	if t.Words == 0 || u.Words > 0 && bytes.Compare(u.Word, t.Word) < 0 {
		t.Word = u.Word
	}
	*t = tally{
		t.Lines + u.Lines, t.Rows + u.Rows, t.Weights + u.Weights, t.Mutual + u.Mutual,
		t.Comments + u.Comments, t.Legacy + u.Legacy, t.Unterminated + u.Unterminated, t.Words + u.Words, t.Word,
	}
}

// A parser is one worker's means of turning text into a batch.
type parser struct {
	assemble.Batch
	tally
	split       textscan.Splitter
	nonNegative bool
	buf         []byte
}

// parseBlocks parses blocks in parallel and puts the batches.
func (l *loader) parseBlocks(blocks *textscan.Blocks, parse func(*parser, []byte) (int64, error)) (total tally, err error) {
	states := make([]*parser, pool.Workers(l.Workers))
	var workers []textscan.Parser
	for i := range states {
		p := &parser{nonNegative: l.NonNegative}
		states[i] = p
		workers = append(workers, func(seq int, block []byte) (int64, error) {
			p.Reset()
			p.Seq = l.seq + uint64(seq)
			lines, err := parse(p, block)
			if err != nil {
				return lines, err
			}
			return lines, l.put(&p.Batch)
		})
	}
	total.Lines, err = blocks.Parse(workers...)
	next := l.seq
	for _, p := range states {
		total.add(p.tally)
		next = max(next, p.Seq+1)
	}
	if l.seq = next; blocks.Unterminated {
		total.Unterminated = 1
	}
	return total, err
}

// parseLines is parseBlocks for a format whose lines stand alone. skipped is
// the number of lines that come before r.
func (l *loader) parseLines(r io.Reader, skipped int64, parse func(*parser, []byte) error) (tally, error) {
	t, err := l.parseBlocks(lineBlocks(r), func(p *parser, block []byte) (int64, error) {
		return textscan.EachLine(block, func(line []byte) error { return parse(p, line) })
	})
	l.noteContent(t)
	t.Lines += skipped
	return t, textscan.Shift(err, skipped)
}

func lineBlocks(r io.Reader) *textscan.Blocks {
	return &textscan.Blocks{Reader: r, Cut: textscan.CutAtLine, Limit: textscan.MaxLine}
}

func (l *loader) noteContent(t tally) {
	l.Report.Weighted = l.Report.Weighted || t.Weights > 0
	if t.Legacy > 0 && l.Report.Encoding == "" {
		l.Report.Encoding = "Windows-1252"
		l.note("the text is not UTF-8: if names look wrong, pass --encoding")
	}
}

// id returns the id that a field stands for. It is valid until the next call.
func (p *parser) id(field []byte) ([]byte, error) {
	id, rounded := textscan.Integer(field)
	if !utf8.Valid(id) {
		p.buf = textscan.FromWindows1252(p.buf[:0], id)
		id = p.buf
		p.Legacy++
	}
	switch {
	case len(id) == 0:
		return nil, errors.New("an id is empty")
	case len(id) > idtable.MaxLength:
		return nil, fmt.Errorf("an id is over the limit of %d bytes", idtable.MaxLength)
	case id[0] == 0 || id[len(id)-1] == 0:
		return nil, errors.New("the line holds zero bytes, so the file is damaged or not text")
	case rounded:
		return nil, fmt.Errorf("the id %s has lost digits in a spreadsheet; format the column as text and save it again", field)
	}
	return id, nil
}

// key returns the key of the id in a field.
func (p *parser) key(field []byte) (uint32, error) {
	id, err := p.id(field)
	if err != nil {
		return 0, err
	}
	return p.Key(id), nil
}

// weigh gives the last edge the weight in a field.
func (p *parser) weigh(field []byte) error {
	w, err := textscan.Float(field, p.split.Separator == ';')
	if err != nil {
		return fmt.Errorf("bad weight: %w", err)
	}
	return p.setWeight(w)
}

func checkSign(w float64, nonNegative bool) error {
	if w < 0 && nonNegative {
		return fmt.Errorf("the weight %v is negative", w)
	}
	return nil
}

func (p *parser) setWeight(w float64) error {
	if err := checkSign(w, p.nonNegative); err != nil {
		return err
	}
	p.Weigh(w)
	p.tally.Weights++
	return nil
}

// flush puts a batch that was filled in order, and empties it.
func (l *loader) flush(b *assemble.Batch) error {
	b.Seq = l.seq
	l.seq++
	defer b.Reset()
	return errors.Join(l.ctx.Err(), l.put(b))
}

// spill flushes a batch if it is full.
func (l *loader) spill(b *assemble.Batch) error {
	if len(b.Pairs) < assemble.BatchSize {
		return nil
	}
	return l.flush(b)
}

// declare puts the vertices 1 to n.
func (l *loader) declare(n int64) error {
	var b assemble.Batch
	for v := range n {
		b.Add(uint32(v+1), assemble.None)
		if err := l.spill(&b); err != nil {
			return err
		}
	}
	return l.flush(&b)
}
