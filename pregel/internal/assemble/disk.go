package assemble

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// Pieces are arcs, as [Expand] leaves them, that can be made again and again.
type Pieces struct {
	Count int
	// Fill puts piece i, of about BatchSize arcs, into an empty batch. It is called concurrently.
	Fill func(i int, b *Batch)
	// Done, if not nil, is called once they are needed no more.
	Done func()
}

// All returns the pieces as batches.
func (p Pieces) All(workers int) []*Batch {
	batches, scratch := make([]*Batch, p.Count), make([]Batch, pool.Workers(workers))
	pool.Each(p.Count, workers, func(w, i int) {
		scratch[w].Reset()
		p.Fill(i, &scratch[w])
		batches[i] = scratch[w].Clone()
	})
	return batches
}

// A chunk is a range of rows that is sorted in memory.
type chunk struct {
	first, end int   // its rows
	start      int64 // where its arcs are in the file
	filled     atomic.Int64
}

// A diskSorter deals the arcs into a file by chunk, and then sorts one chunk after another.
type diskSorter struct {
	Rules
	ctx     context.Context
	n       int
	shift   uint     // turns a row into its group
	chunkOf []uint32 // by group
	chunks  []*chunk
	arcs    int64
	file    *memory.File // the pairs, and then their weights
}

// SortOnDisk is [Sort] for the arcs between n vertices, within a budget. The rows that it
// returns are in temporary files. It reads the pieces twice, and all files from front to back.
func SortOnDisk(ctx context.Context, budget *memory.Budget, n int, r Rules, p Pieces) (rows Rows, err error) {
	s := &diskSorter{Rules: r, ctx: ctx, n: n, shift: uint(max(0, bits.Len(uint(n))-16))}
	if s.file, err = budget.Create(); err != nil {
		return rows, err
	}
	defer s.file.Close()
	if err = s.plan(p, min(1<<26, budget.Limit/6/r.SortBytes())); err == nil {
		err = s.deal(p)
	}
	if p.Done != nil {
		p.Done()
	}
	if err != nil {
		return rows, err
	}
	out := NewRowWriter(budget)
	defer out.Discard()
	for _, c := range s.chunks {
		part, err := s.sort(c)
		if err != nil {
			return rows, err
		}
		if err := cmp.Or(ctx.Err(), out.Append(part)); err != nil {
			return rows, err
		}
	}
	return out.Done(r.Weighted)
}

// each fills each piece, and gives it to f.
func (s *diskSorter) each(p Pieces, f func(worker int, b *Batch) error) error {
	batches, errs := make([]Batch, pool.Workers(s.Workers)), make([]error, pool.Workers(s.Workers))
	pool.Each(p.Count, s.Workers, func(w, i int) {
		if errs[w] = cmp.Or(errs[w], s.ctx.Err()); errs[w] == nil {
			batches[w].Reset()
			p.Fill(i, &batches[w])
			errs[w] = f(w, &batches[w])
		}
	})
	return cmp.Or(errs...)
}

// plan counts the arcs in groups of rows, and joins those into chunks of about a size.
func (s *diskSorter) plan(p Pieces, size int64) error {
	s.chunkOf = make([]uint32, s.n>>s.shift+1)
	counts := make([][]int64, pool.Workers(s.Workers))
	for w := range counts {
		counts[w] = make([]int64, len(s.chunkOf))
	}
	err := s.each(p, func(w int, b *Batch) error {
		for _, arc := range b.Pairs {
			counts[w][arc.From>>(s.shift&63)]++
		}
		return nil
	})
	last := &chunk{}
	s.chunks = []*chunk{last}
	for group := range s.chunkOf {
		var arcs int64
		for _, count := range counts {
			arcs += count[group]
		}
		if s.arcs > last.start && s.arcs+arcs+int64(last.end-last.first) > last.start+size {
			last = &chunk{first: last.end, start: s.arcs}
			s.chunks = append(s.chunks, last)
		}
		s.chunkOf[group], last.end, s.arcs = uint32(len(s.chunks)-1), min(s.n, (group+1)<<s.shift), s.arcs+arcs
	}
	return err
}

func (s *diskSorter) deal(p Pieces) error {
	spares := make([]Batch, pool.Workers(s.Workers))
	return s.each(p, func(w int, b *Batch) (err error) {
		next, to := make([]int, len(s.chunks)+2), &spares[w]
		for _, arc := range b.Pairs {
			next[s.chunkOf[arc.From>>(s.shift&63)]+2]++
		}
		for i := 2; i < len(next); i++ {
			next[i] += next[i-1]
		}
		to.Pairs, to.Weights = resize(to.Pairs, len(b.Pairs)), resize(to.Weights, len(b.Pairs))
		for i, arc := range b.Pairs {
			at := &next[s.chunkOf[arc.From>>(s.shift&63)]+1]
			if to.Pairs[*at] = arc; s.Weighted {
				to.Weights[*at] = b.Weights[i]
			}
			*at++
		}
		for i, c := range s.chunks {
			lo, hi := next[i], next[i+1]
			at := c.start + c.filled.Add(int64(hi-lo)) - int64(hi-lo)
			if err = cmp.Or(err, memory.WriteAt(s.file, to.Pairs[lo:hi], 8*at)); s.Weighted {
				err = cmp.Or(err, memory.WriteAt(s.file, to.Weights[lo:hi], 8*(s.arcs+at)))
			}
		}
		return err
	})
}

func (s *diskSorter) sort(c *chunk) (Rows, error) {
	size := c.filled.Load()
	batches, errs := make([]*Batch, (size+BatchSize-1)/BatchSize), make([]error, pool.Workers(s.Workers))
	pool.Each(len(batches), s.Workers, func(w, i int) {
		at := c.start + int64(i)*BatchSize
		b := &Batch{Pairs: make([]Pair, min(BatchSize, c.start+size-at))}
		if errs[w] = cmp.Or(errs[w], memory.ReadAt(s.file, b.Pairs, 8*at)); s.Weighted {
			b.Weights = make([]float64, len(b.Pairs))
			errs[w] = cmp.Or(errs[w], memory.ReadAt(s.file, b.Weights, 8*(s.arcs+at)))
		}
		for j := range b.Pairs {
			b.Pairs[j].From -= uint32(c.first)
		}
		batches[i] = b
	})
	if err := cmp.Or(errs...); err != nil {
		return Rows{}, err
	}
	self := make([]uint32, c.end-c.first)
	for row := range self {
		self[row] = uint32(c.first + row)
	}
	return Sort(batches, len(self), s.n, self, s.Rules)
}

// A RowWriter puts ranges of rows together, in temporary files if it has a budget.
type RowWriter struct {
	offsets        memory.List[int64]
	targets        memory.List[uint32]
	weights        memory.List[float64]
	multiplicities memory.List[uint8]
	arcs, merged   int64
}

// NewRowWriter returns one without rows.
func NewRowWriter(b *memory.Budget) *RowWriter {
	w := &RowWriter{}
	w.offsets.Budget, w.targets.Budget, w.weights.Budget, w.multiplicities.Budget = b, b, b, b
	w.offsets.Append([]int64{0})
	return w
}

// Append adds rows, whose offsets it changes.
func (w *RowWriter) Append(r Rows) error {
	for i := range r.Offsets {
		r.Offsets[i] += w.arcs
	}
	w.arcs, w.merged = w.arcs+int64(len(r.Targets)), w.merged+r.Merged
	return cmp.Or(w.offsets.Append(r.Offsets[1:]), w.targets.Append(r.Targets), w.weights.Append(r.Weights), w.multiplicities.Append(r.Multiplicities))
}

// Done returns all the rows.
func (w *RowWriter) Done(weighted bool) (r Rows, err error) {
	var errs [4]error
	r.Offsets, errs[0] = w.offsets.Done()
	r.Targets, errs[1] = w.targets.Done()
	r.Weights, errs[2] = w.weights.Done()
	r.Multiplicities, errs[3] = w.multiplicities.Done()
	if r.Merged = w.merged; weighted && r.Weights == nil {
		r.Weights = []float64{}
	}
	return r, cmp.Or(errs[:]...)
}

// Discard gives up the files, unless they are done.
func (w *RowWriter) Discard() {
	w.offsets.Discard()
	w.targets.Discard()
	w.weights.Discard()
	w.multiplicities.Discard()
}

// RowsAt returns the rows whose first arcs lie in the piece with a number, where pieces have BatchSize arcs.
func RowsAt(offsets []int64, piece int) (first, end int) {
	starts := offsets[:len(offsets)-1]
	first, _ = slices.BinarySearch(starts, int64(piece)*BatchSize)
	end, _ = slices.BinarySearch(starts, int64(piece+1)*BatchSize)
	return first, end
}
