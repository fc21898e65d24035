package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/pattern"
	"github.com/superstep/superstep/pregel/internal/textscan"
)

func readEdgeList(l *loader) error {
	y, err := l.sniffLayout()
	if err != nil {
		return err
	}
	l.text.Discard(y.offset)
	t, err := l.parseEdges(y, l.text)
	if err != nil {
		return textscan.Shift(err, y.line)
	}
	return l.endEdgeList(y, t)
}

func (l *loader) parseEdges(y *layout, r io.Reader) (tally, error) {
	if err := checkClaim(0, y.claim.edges); err != nil {
		return tally{}, atLine(y.claim.line-y.line, "%w", err)
	}
	return l.parseBlocks(&textscan.Blocks{Reader: r, Cut: y.split.Cut, Limit: textscan.MaxRow}, y.parse)
}

// endEdgeList draws the conclusions that need all the rows.
func (l *loader) endEdgeList(y *layout, t tally) error {
	if t.Rows == 0 && l.Listed == 0 {
		return errNoEdges
	}
	l.noteContent(t)
	l.Mirror = y.claim.symmetric || t.Mutual > 0 && t.Mutual == t.Rows
	if t.Mutual > 0 && !l.undirected() {
		l.note("%s undirected", plural(t.Mutual, "row"))
	}
	if t.Comments > 0 {
		l.note("%s among the edges skipped", plural(t.Comments, "comment or repeated header line"))
	}
	if t.Words > 0 && t.Words <= t.Rows/2 {
		l.note("most ids are numbers, but %s was read as a vertex too", textscan.Quote(t.Word))
	}
	if y.claim.bipartite {
		l.note("bipartite: ids start with L on the left and R on the right")
	}
	return l.checkRows(y.claim, t)
}

// parse reads a block of rows.
func (y *layout) parse(p *parser, block []byte) (lines int64, err error) {
	p.split.Separator, p.split.Hashtags = y.split.Separator, y.split.Hashtags
	quick := y.from == 0 && y.to == 1 && y.weight <= 2 && y.kind < 0 && !y.claim.bipartite && y.maxWidth >= 2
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
		if block, err = p.split.Next(block); err == nil {
			err = y.row(p, start)
		}
		if err != nil {
			return lines, err
		}
		lines += p.split.Lines
	}
	return lines, nil
}

// numericRows is the fast path. It takes rows of plain numbers with single
// separators, and returns the text from the first row that is anything else.
func (y *layout) numericRows(p *parser, text []byte) []byte {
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
		if y.weight >= 0 && p.weigh(weight) != nil {
			p.Pairs = p.Pairs[:len(p.Pairs)-1]
			return text // The slow path words the error.
		}
		text = text[end+1:]
	}
}

// row adds the edge in the splitter's fields, which came from the start of text.
func (y *layout) row(p *parser, text []byte) error {
	fields := p.split.Fields
	if len(fields) == 1 && y.split.Separator == '\t' { // A row of numbers typed in by hand.
		line, _ := textscan.NextLine(text)
		if words := bytes.Fields(line); len(words) > 1 && idtable.IsNumber(words[0]) && idtable.IsNumber(words[1]) {
			fields = words
		}
	}
	switch width := textscan.Width(fields); {
	case p.split.Comment != nil, y.isHeader(text):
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
		id, err := p.id(fields[c])
		if err != nil {
			return err
		}
		if !idtable.IsNumber(id) {
			if p.Words++; p.Words == 1 || bytes.Compare(id, p.Word) < 0 {
				p.Word = append(p.Word[:0], id...)
			}
		}
		if y.claim.bipartite {
			p.buf = slices.Insert(append(p.buf[:0], id...), 0, "LR"[side])
			id = p.buf
		}
		keys[side] = p.Key(id)
	}
	p.Add(keys[0], keys[1])
	p.Rows++
	if y.kind >= 0 && y.kind < len(fields) && bytes.EqualFold(fields[y.kind], []byte("undirected")) {
		p.MarkMutual()
		p.tally.Mutual++
	}
	switch {
	case y.weight < 0:
		return nil
	case y.weight >= len(fields) || len(fields[y.weight]) == 0:
		return errors.New("the weight is missing")
	case fields[y.weight][0] != '{':
		return p.weigh(fields[y.weight])
	}
	if m := dictWeight.FindSubmatch(fields[y.weight]); m != nil {
		return p.weigh(m[1])
	}
	return nil
}

func (y *layout) isHeader(text []byte) bool {
	rest, ok := bytes.CutPrefix(bytes.TrimPrefix(text, []byte("\ufeff")), y.header)
	return ok && y.header != nil && (len(rest) == 0 || rest[0] == '\r' || rest[0] == '\n')
}

// dictWeight finds the weight among the attributes that NetworkX writes.
var dictWeight = pattern.New(`['"]weight['"]\s*:\s*(?:(?:np|numpy)\.\w+\(|['"])?([^\s,})'"]*)`)
