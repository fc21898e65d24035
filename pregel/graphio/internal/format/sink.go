package format

import (
	"cmp"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// MaxPieces is the limit on the parts or ranges of a graph. A batch's number
// has room for its piece above that of its block.
const (
	MaxPieces = 1<<16 - 1
	blockBits = 20
)

// A Sink takes one piece of a graph: its edges in batches, and the findings.
type Sink struct {
	Findings
	// Put is safe for concurrent use, and keeps nothing of its argument.
	Put func(*assemble.Batch) error
	// Seq is the number of the next batch.
	Seq uint64
	// Workers limits the goroutines that parse.
	Workers int

	// Alone says that the piece is the whole graph. A reader may then make it
	// without batches, and leave it in Ready.
	Alone         bool
	Ready         *graph.Graph
	VertexWeights []int64
	// Explain is set by a reader that found a fault which the graph can locate.
	// It is given nil where there is no whole graph.
	Explain func(*graph.Graph) error

	options *Options
}

// NewSink returns the sink of the piece with a number from 0 to MaxPieces.
func NewSink(o *Options, piece int, put func(*assemble.Batch) error) *Sink {
	return &Sink{Put: put, Seq: uint64(piece) << blockBits, Workers: o.Workers, options: o}
}

// KeepsWeights reports whether the weights of this file are wanted.
func (s *Sink) KeepsWeights() bool {
	use := s.options.Weights
	return use != NoWeights && (use != DeclaredWeights || s.Declared)
}

// NewParser returns a parser for one goroutine. Give it to [Sink.Count] in the end.
func (s *Sink) NewParser() *Parser { return &Parser{NonNegative: s.options.NonNegative} }

// Count adds what a parser saw to the findings.
func (s *Sink) Count(p *Parser) { s.Tally.add(p.Tally) }

// ParseBlocks parses blocks in parallel and puts the batches.
func (s *Sink) ParseBlocks(blocks *textscan.Blocks, parse func(*Parser, []byte) (int64, error)) error {
	states := make([]*Parser, pool.Workers(s.Workers))
	var workers []textscan.Parser
	for i := range states {
		p := s.NewParser()
		states[i] = p
		workers = append(workers, func(seq int, block []byte) (int64, error) {
			p.Reset()
			p.Seq = s.Seq + uint64(seq)
			lines, err := parse(p, block)
			if err != nil {
				return lines, err
			}
			return lines, s.Put(&p.Batch)
		})
	}
	_, err := blocks.Parse(workers...)
	for _, p := range states {
		s.Count(p)
		s.Seq = max(s.Seq, p.Seq+1)
	}
	if blocks.Unterminated {
		s.Unterminated++
	}
	return err
}

// ParseLines is ParseBlocks for a format whose lines stand alone. skipped is
// the number of lines that come before r.
func (s *Sink) ParseLines(r io.Reader, skipped int64, parse func(*Parser, []byte) error) error {
	return textscan.Shift(s.ParseBlocks(LineBlocks(r), func(p *Parser, block []byte) (int64, error) {
		return textscan.EachLine(block, func(line []byte) error { return parse(p, line) })
	}), skipped)
}

// LineBlocks cuts r at the ends of lines.
func LineBlocks(r io.Reader) *textscan.Blocks {
	return &textscan.Blocks{Reader: r, Cut: textscan.CutAtLine, Limit: textscan.MaxLine}
}

// Flush puts a batch that was filled in order, and empties it.
func (s *Sink) Flush(b *assemble.Batch) error {
	b.Seq = s.Seq
	s.Seq++
	defer b.Reset()
	return errors.Join(s.options.Context.Err(), s.Put(b))
}

// Spill flushes a batch if it is full.
func (s *Sink) Spill(b *assemble.Batch) error {
	if len(b.Pairs) < assemble.BatchSize {
		return nil
	}
	return s.Flush(b)
}

// Declare puts n vertices, numbered from first.
func (s *Sink) Declare(first, n int64) error {
	var b assemble.Batch
	for v := range n {
		b.Add(uint32(first+v), assemble.None)
		if err := s.Spill(&b); err != nil {
			return err
		}
	}
	return s.Flush(&b)
}

// InParallel does n tasks, which it starts in order, and returns the error of
// the first that failed. It starts none after that one.
func InParallel(n, workers int, do func(task int) error) error {
	faults := make([]error, n)
	var next atomic.Int64
	var wg sync.WaitGroup
	for range min(n, pool.Workers(workers)) {
		wg.Go(func() {
			for task := next.Add(1) - 1; task < int64(n); task = next.Add(1) - 1 {
				if faults[task] = do(int(task)); faults[task] != nil {
					next.Store(int64(n))
				}
			}
		})
	}
	wg.Wait()
	return cmp.Or(faults...)
}
