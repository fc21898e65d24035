package edgelist

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// parse reads a block of rows.
func (y *layout) parse(p *format.Parser, block []byte) (lines int64, err error) {
	p.Split.Separator, p.Split.Hashtags = y.split.Separator, y.split.Hashtags
	p.Decimal = y.decimal
	quick := y.from == 0 && y.to == 1 && y.weight <= 2 && y.attribute == "weight" && y.kind < 0 && !y.claim.bipartite && y.maxWidth >= 2
	for len(block) > 0 {
		if quick {
			before := len(p.Pairs)
			block = y.numericRows(p, block)
			n := int64(len(p.Pairs) - before)
			if lines, p.Rows = lines+n, p.Rows+n; len(block) == 0 {
				break
			}
		}
		start := block
		if block, err = p.Split.Next(block); err == nil {
			err = y.row(p, start)
		}
		if err != nil {
			return lines, err
		}
		lines += p.Split.Lines
	}
	return lines, nil
}

// numericRows is the fast path. It takes rows of plain numbers with single
// separators, and returns the text from the first row that is anything else.
func (y *layout) numericRows(p *format.Parser, text []byte) []byte {
	separator, other := y.split.Separator, y.split.Separator
	if separator == textscan.Blanks {
		other = '\t'
	}
	for {
		from, a := textscan.Digits(text, 0)
		if a == 0 || a == len(text) || text[a] != separator && text[a] != other || text[0] == '0' && a > 1 {
			return text
		}
		to, end := textscan.Digits(text, a+1)
		if end == a+1 || text[a+1] == '0' && end > a+2 {
			return text
		}
		width, weight := 2, []byte(nil)
		for ; end < len(text) && (text[end] == separator || text[end] == other); width++ {
			start := end + 1
			for end = start; end < len(text) && (text[end]-'0' <= 9 || text[end] == '.' && separator != '.'); {
				end++
			}
			if end == start {
				return text
			} else if width == y.weight {
				weight = text[start:end]
			}
		}
		if end < len(text) && text[end] == '\r' {
			end++
		}
		if end == len(text) || text[end] != '\n' || width != y.maxWidth {
			return text
		}
		if from|to < assemble.Named {
			p.Add(uint32(from), uint32(to))
		} else {
			p.Add(p.NumberKey(from), p.NumberKey(to))
		}
		if y.weight >= 0 && p.WeighField(weight) != nil {
			p.Pairs = p.Pairs[:len(p.Pairs)-1]
			return text // The slow path words the error.
		}
		text = text[end+1:]
	}
}

// row adds the edge in the splitter's fields, which came from the start of text.
func (y *layout) row(p *format.Parser, text []byte) error {
	fields := p.Split.Fields
	if len(fields) == 1 && y.split.Separator == '\t' { // A row of numbers typed in by hand.
		line, _ := textscan.NextLine(text)
		if words := bytes.Fields(line); len(words) > 1 && idtable.IsNumber(words[0]) && idtable.IsNumber(words[1]) {
			fields = words
		}
	}
	switch width := textscan.Width(fields); {
	case p.Split.Comment != nil, y.isHeader(text):
		p.Comments++
		return nil
	case width == 0:
		return nil
	case width == 1 && y.split.Separator == textscan.Blanks:
		return fmt.Errorf("the row has one id, %s, and an edge needs two (for an adjacency list, pass --format adjacency)", textscan.Quote(fields[0]))
	case width <= max(y.from, y.to) || len(fields[y.from]) == 0 || len(fields[y.to]) == 0:
		line, _ := textscan.NextLine(text)
		return fmt.Errorf("the row %s lacks its source or target (for an adjacency list, pass --format adjacency)", textscan.Quote(line))
	case len(fields) < y.minWidth || width > y.maxWidth:
		return fmt.Errorf("the row has %d fields where the first has %d (for an adjacency list, pass --format adjacency)", width, y.maxWidth)
	}
	var keys [2]uint32
	for side, c := range [2]int{y.from, y.to} {
		id, err := p.ID(fields[c])
		if err != nil {
			return err
		}
		if !idtable.IsNumber(id) {
			if p.Words++; p.Words == 1 || bytes.Compare(id, p.Word) < 0 {
				p.Word = append(p.Word[:0], id...)
			}
		}
		if y.claim.bipartite {
			var room [32]byte
			keys[side] = p.Key(append(append(room[:0], "LR"[side]), id...))
			continue
		}
		keys[side] = p.Key(id)
	}
	p.Add(keys[0], keys[1])
	p.Rows++
	if y.kind >= 0 && y.kind < len(fields) && bytes.EqualFold(fields[y.kind], []byte("undirected")) {
		p.MarkMutual()
		p.TwoWay++
	}
	switch {
	case y.weight < 0:
		return nil
	case y.weight >= len(fields) || len(fields[y.weight]) == 0:
		return errors.New("the weight is missing")
	case fields[y.weight][0] != '{':
		return p.WeighField(fields[y.weight])
	}
	return weighAttribute(p, fields[y.weight], y.attribute)
}

func (y *layout) isHeader(text []byte) bool {
	rest, ok := bytes.CutPrefix(bytes.TrimPrefix(text, []byte("\ufeff")), y.header)
	return ok && y.header != nil && (len(rest) == 0 || rest[0] == '\r' || rest[0] == '\n')
}
