package assemble

import (
	"context"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/plain"
)

// A stowed batch has its pairs, weights and marks in the collector's file.
type stowed struct {
	seq     uint64
	extents [3]struct{ at, size int64 }
}

// stow moves the batches from the heap to the file.
func (c *Collector) stow() (err error) {
	if c.file == nil {
		c.file, err = c.Budget.Create()
	}
	for _, b := range c.batches {
		s := stowed{seq: b.Seq}
		for i, bytes := range [][]byte{plain.Bytes(b.Pairs), plain.Bytes(b.Weights), plain.Bytes(b.Mutual)} {
			if e := &s.extents[i]; err == nil && len(bytes) > 0 {
				e.at, e.size = c.file.Reserve(int64(len(bytes))), int64(len(bytes))
				err = memory.WriteAt(c.file, bytes, e.at)
			}
		}
		c.stowed = append(c.stowed, s)
	}
	c.batches = nil
	return err
}

// mapStowed turns the stowed batches into ones whose memory is the file's.
func (c *Collector) mapStowed() error {
	if c.file == nil {
		return nil
	}
	data, err := c.file.Map()
	if err != nil {
		return err
	}
	for _, s := range c.stowed {
		part := func(i int) []byte { return data[s.extents[i].at:][:s.extents[i].size] }
		c.batches = append(c.batches, &Batch{Seq: s.seq, Pairs: plain.View[Pair](part(0)), Weights: plain.View[float64](part(1)), Mutual: plain.View[bool](part(2))})
	}
	return nil
}

// Close removes the collector's file, if it has one.
func (c *Collector) Close() {
	c.file.Close()
	c.file = nil
}

// Build is [Expand] and [Sort] for the batches that Number has returned, on disk if
// the budget calls for that. It closes the collector.
func (c *Collector) Build(ctx context.Context, batches []*Batch, n int, r Rules) (rows Rows, loops int64, err error) {
	defer c.Close()
	arcs := Count(batches)
	if r.Mirror {
		arcs *= 2
	}
	if c.file == nil && c.Budget.Holds(arcs*r.SortBytes()) {
		if err := c.Budget.Check("sorting the arcs", (arcs-Count(batches)*2/3)*r.SortBytes()); err != nil {
			return rows, 0, err
		}
		loops = Expand(batches, r)
		rows, err = Sort(batches, n, n, nil, r)
		return rows, loops, err
	}
	loopsIn := make([]int64, len(batches))
	rows, err = SortOnDisk(ctx, c.Budget, n, r, Pieces{Count: len(batches), Fill: func(i int, b *Batch) {
		from := batches[i]
		b.Pairs, b.Weights, b.Mutual = append(b.Pairs, from.Pairs...), append(b.Weights, from.Weights...), append(b.Mutual, from.Mutual...)
		loopsIn[i] = b.Expand(r)
	}, Done: func() {
		clear(batches)
		c.Close()
	}})
	for _, n := range loopsIn {
		loops += n
	}
	return rows, loops, err
}
