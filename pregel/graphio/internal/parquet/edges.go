package parquet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/superstep/superstep/pregel/graphio/internal/columns"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// Format is a table with an edge in each row.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match { return format.SureIf(Is(src.In)) }

func (Format) Divisible(*format.Source) bool { return true }

func (Format) Judge(src *format.Source) format.Verdict {
	f, err := Open(src.In)
	if err != nil {
		return format.Numbers // Reading it says what is wrong.
	}
	r := reader{File: f}
	switch {
	case r.pickEnds(src.Columns) != nil || src.Columns == "" && columns.OfVertices(f.Names):
		return format.NoGraph
	case columns.Known(f.Names):
		return format.Graph
	case f.columns[r.from].numeric() && f.columns[r.to].numeric():
		return format.Numbers
	}
	return format.Words
}

// A reader reads the chosen columns of a file.
type reader struct {
	*File
	// The columns, from 0; weight and kind are -1 if there is none.
	from, to, weight, kind int
}

func (r *reader) pickEnds(asked string) error {
	chosen, err := columns.Asked(asked, r.Names, len(r.Names))
	if err != nil {
		return err
	}
	r.from, r.to, r.weight = chosen[0], chosen[1], chosen[2]
	if from, to, known := columns.KnownEnds(r.Names); r.from < 0 && known {
		r.from, r.to = from, to
	} else if r.from < 0 {
		usable, names := r.those(func(c int) bool { return r.columns[c].kind != unusable })
		if len(usable) < 2 {
			return errors.New("a table of edges needs two columns of numbers or strings")
		}
		from, to = columns.GuessEnds(names, len(names), false)
		r.from, r.to = usable[from], usable[to]
	}
	for _, c := range []int{r.from, r.to, r.weight} {
		if c >= 0 && r.columns[c].kind == unusable {
			return fmt.Errorf("the column %q holds neither numbers nor strings; --columns picks others", r.Names[c])
		}
	}
	if r.weight == r.from || r.weight == r.to {
		return columns.WeightIsEnd(asked)
	}
	return nil
}

// those returns some of the columns, and their names.
func (r *reader) those(fit func(c int) bool) (chosen []int, names []string) {
	for c, name := range r.Names {
		if fit(c) {
			chosen, names = append(chosen, c), append(names, name)
		}
	}
	return chosen, names
}

func (r *reader) pickColumns(src *format.Source, sink *format.Sink) error {
	if err := r.pickEnds(src.Columns); err != nil {
		return err
	}
	if r.kind = columns.Named(r.Names, "type"); r.kind == r.from || r.kind == r.to || r.kind >= 0 && r.columns[r.kind].kind != text {
		r.kind = -1
	}
	if !sink.KeepsWeights() {
		r.weight, sink.Offered = -1, len(r.Names) > 2
	} else if r.weight < 0 {
		numeric, names := r.those(func(c int) bool {
			return c != r.from && c != r.to && (r.columns[c].numeric() || r.columns[c].kind == text && columns.IsAmount(r.Names[c]))
		})
		if i, err := columns.Weight(names, src.Weights, &sink.Findings); err != nil {
			return err
		} else if i >= 0 {
			r.weight = numeric[i]
		}
	}
	for _, c := range []int{r.from, r.to, r.weight} {
		if c >= 0 {
			sink.Columns = append(sink.Columns, columns.Label(r.Names, c))
		}
	}
	return nil
}

// Read reads the row groups in parallel.
func (Format) Read(src *format.Source, sink *format.Sink) error {
	f, err := Open(src.In)
	if err != nil {
		return err
	}
	r := reader{File: f}
	if err := r.pickColumns(src, sink); err != nil {
		return err
	}
	first, end := 0, len(f.groups)
	if src.Ranks > 0 {
		first, end = end*src.Rank/src.Ranks, end*(src.Rank+1)/src.Ranks
	}
	seqs := make([]uint64, end)
	for g := first; g < end; g++ {
		seqs[g] = sink.Seq
		sink.Seq += uint64(f.groups[g].NumRows()+assemble.BatchSize-1) / assemble.BatchSize
	}
	var mu sync.Mutex
	var done int64
	return format.InParallel(end-first, src.Workers, func(i int) error {
		g, p := first+i, sink.NewParser()
		p.Seq = seqs[g]
		err := r.readGroup(g, p, func() error { return cmp.Or(src.Context.Err(), sink.Put(&p.Batch)) })
		mu.Lock()
		defer mu.Unlock()
		sink.Count(p)
		if done++; src.Progress != nil {
			src.Progress(src.In.Size*done/int64(end-first), src.In.Size)
		}
		return err
	})
}

// readGroup fills p's batch column by column, and puts it each time it is full.
func (r *reader) readGroup(group int, p *format.Parser, put func() error) (err error) {
	defer survive(&err)
	type step struct {
		*cursor
		fill func(c *cursor, pairs []assemble.Pair) (filled int, err error)
	}
	b := filler{Parser: p, room: make([]byte, 0, 64)}
	steps := []step{{r.cursor(group, r.from), b.sources}, {r.cursor(group, r.to), b.targets}}
	if r.weight >= 0 {
		steps = append(steps, step{r.cursor(group, r.weight), b.weights})
	}
	if r.kind >= 0 {
		steps = append(steps, step{r.cursor(group, r.kind), b.kinds})
	}
	for row, end := r.before[group], r.before[group+1]; row < end; row, p.Seq = row+assemble.BatchSize, p.Seq+1 {
		n := int(min(end-row, assemble.BatchSize))
		p.Reset()
		p.Pairs = slices.Grow(p.Pairs, n)[:n]
		for _, s := range steps {
			for at := 0; at < n; {
				filled, err := s.fill(s.cursor, p.Pairs[at:])
				if at += filled; s.err != nil {
					return s.err
				} else if err != nil {
					return atRow(row+int64(at), err)
				}
			}
		}
		p.Rows += int64(n)
		if err := put(); err != nil {
			return err
		}
	}
	for _, s := range steps {
		s.close()
	}
	return nil
}

// A filler puts a column's next values in a batch. Each method says how many
// rows it has filled, of those that are left.
type filler struct {
	*format.Parser
	room []byte
	slow []uint32
}

func (b *filler) sources(c *cursor, pairs []assemble.Pair) (int, error) {
	keys, err := b.keys(c, len(pairs))
	for i, key := range keys {
		pairs[i].From = key
	}
	return len(keys), err
}

func (b *filler) targets(c *cursor, pairs []assemble.Pair) (int, error) {
	keys, err := b.keys(c, len(pairs))
	for i, key := range keys {
		pairs[i].To = key
	}
	return len(keys), err
}

// keys returns those of up to n ids, or of the ones before a fault.
func (b *filler) keys(c *cursor, n int) ([]uint32, error) {
	if keys := c.nextKeys(n); keys != nil {
		return keys, nil
	}
	values, err := c.next(n)
	b.slow = b.slow[:0]
	for _, v := range values {
		if err := c.checkID(v); err != nil {
			return b.slow, err
		}
		b.room = c.appendText(b.room[:0], v)
		id, err := b.ExactID(b.room)
		if err != nil {
			return b.slow, err
		}
		b.slow = append(b.slow, b.Key(id))
	}
	return b.slow, err
}

func (b *filler) weights(c *cursor, pairs []assemble.Pair) (int, error) {
	values, err := c.next(len(pairs))
	for i, v := range values {
		w, err := c.weight(v, b.room)
		if err = cmp.Or(err, format.CheckSign(w, b.NonNegative)); err != nil {
			return i, err
		}
		b.Weights = append(b.Weights, w)
	}
	b.Weighed += int64(len(values))
	return len(values), err
}

func (b *filler) kinds(c *cursor, pairs []assemble.Pair) (int, error) {
	values, err := c.next(len(pairs))
	for _, v := range values {
		twoWay := !v.IsNull() && bytes.EqualFold(v.ByteArray(), []byte("undirected"))
		if b.Mutual = append(b.Mutual, twoWay); twoWay {
			b.TwoWay++
		}
	}
	return len(values), err
}
