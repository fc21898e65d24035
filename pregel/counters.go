package pregel

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/codec"
)

// Counters are shared integers, such as the loads of parts, that start at 0 and
// last the whole run. In [Sync] they read as of the last barrier. Otherwise
// they are live: within a rank, a change is seen at once.
type Counters struct {
	label   string
	values  []int64
	changes [][]int64 // each worker's in this step; nil if live
	settled []int64   // the values at the last barrier
	added   []int64   // in the step that is ending
}

// Counters adds n counters to the run.
func (s *Setup[M]) Counters(name string, n int) *Counters {
	c := &Counters{label: name, values: padded[int64](n), settled: make([]int64, n), added: make([]int64, n)}
	if s.mode == Sync {
		for range s.workers {
			c.changes = append(c.changes, padded[int64](n))
		}
	}
	s.register(c)
	return c
}

// Get returns counter i.
func (c *Counters) Get(i int) int64 { return atomic.LoadInt64(&c.values[i]) }

// Add adds n to counter i, for the vertex that w is computing.
func (c *Counters) Add(w Worker, i int, n int64) {
	if c.changes != nil {
		c.changes[w][i] += n
	} else {
		atomic.AddInt64(&c.values[i], n)
	}
}

// Take adds n to counter i if that leaves it at most limit, and reports whether
// it did. Live counters never pass the limit this way. In [Sync] each call is
// judged alone against the last barrier, so several together may.
func (c *Counters) Take(w Worker, i int, n, limit int64) bool {
	for {
		old := c.Get(i)
		switch {
		case old+n > limit:
			return false
		case c.changes != nil:
			c.changes[w][i] += n
			return true
		case atomic.CompareAndSwapInt64(&c.values[i], old, old+n):
			return true
		}
	}
}

func (c *Counters) name() string { return c.label }
func (c *Counters) scope() Scope { return Persistent }
func (c *Counters) report() any  { return slices.Clone(c.values) }

func (c *Counters) collect() {
	for i, v := range c.values {
		c.added[i] = v - c.settled[i]
	}
	for _, changes := range c.changes {
		addTo(c.added, changes)
		clear(changes)
	}
}

func (c *Counters) encode(w *codec.Writer) { codec.WriteSlice(w, c.added) }

func (c *Counters) mergeRanks(ranks []*codec.Reader) {
	clear(c.added)
	theirs := make([]int64, len(c.added))
	for _, r := range ranks {
		codec.ReadSlice(r, theirs)
		addTo(c.added, theirs)
	}
}

func (c *Counters) commit() {
	addTo(c.settled, c.added)
	copy(c.values, c.settled)
}

func (c *Counters) layout() string       { return fmt.Sprintf("%s [%d]i64", c.label, len(c.values)) }
func (c *Counters) save(w *codec.Writer) { codec.WriteSlice(w, c.values) }

func (c *Counters) load(r *codec.Reader) {
	codec.ReadSlice(r, c.values)
	copy(c.settled, c.values)
}

func addTo(sums, terms []int64) {
	for i, x := range terms {
		sums[i] += x
	}
}
