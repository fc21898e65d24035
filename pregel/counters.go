package pregel

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/block"

	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// Counters are shared integers, such as the loads of parts, that start at 0 and
// last the whole run. In [Sync] they read as of the last barrier. Otherwise
// they are live: within a rank, a change is seen at once.
//
// A barrier costs time for the changes and not for the counters, so there can
// be one for each vertex.
type Counters struct {
	label   string
	values  []int64
	live    bool
	ledgers []part[ledger] // each worker's changes; nil if the barrier needs none
	added   []change       // in the step that is ending, and not yet in values
}

type change struct{ counter, by int64 }

// A ledger adds changes up if the counters are few, and otherwise lists them.
type ledger struct {
	sums []int64
	list []change
}

const fewCounters = 1 << 12

// Counters adds n counters to the run.
func (s *Setup[M]) Counters(name string, n int) *Counters {
	c := &Counters{label: name, values: block.Padded[int64](n), live: s.mode != Sync}
	if !c.live || s.graph.Cluster() != nil {
		c.ledgers = make([]part[ledger], s.workers)
	}
	for w := range c.ledgers {
		if n <= fewCounters {
			c.ledgers[w].acc.sums = block.Padded[int64](n)
		}
	}
	s.register(c)
	return c
}

// Get returns counter i.
func (c *Counters) Get(i int) int64 { return atomic.LoadInt64(&c.values[i]) }

// Set gives counter i its starting value. It is for Setup, and must be called
// alike on every rank.
func (c *Counters) Set(i int, n int64) { c.values[i] = n }

// Add adds n to counter i, for the vertex that w is computing.
func (c *Counters) Add(w Worker, i int, n int64) {
	if counter := &c.values[i]; c.live {
		atomic.AddInt64(counter, n)
	}
	c.record(w, i, n)
}

// Take adds n to counter i if that leaves it at most limit, and reports whether
// it did. Live counters never pass the limit this way. In [Sync] each call is
// judged alone against the last barrier, so several together may.
func (c *Counters) Take(w Worker, i int, n, limit int64) bool {
	for old := c.Get(i); old+n <= limit; old = c.Get(i) {
		if !c.live || atomic.CompareAndSwapInt64(&c.values[i], old, old+n) {
			c.record(w, i, n)
			return true
		}
	}
	return false
}

func (c *Counters) record(w Worker, i int, n int64) {
	if c.ledgers == nil {
		return
	}
	if l := &c.ledgers[w].acc; l.sums != nil {
		l.sums[i] += n
	} else {
		l.list = append(l.list, change{int64(i), n})
	}
}

func (c *Counters) name() string { return c.label }
func (c *Counters) scope() Scope { return Persistent }
func (c *Counters) report() any  { return slices.Clone(c.values) }

func (c *Counters) collect() {
	c.added = c.added[:0]
	for w := range c.ledgers {
		l := &c.ledgers[w].acc
		c.added, l.list = append(c.added, l.list...), l.list[:0]
		for i, by := range l.sums {
			if by != 0 {
				c.added, l.sums[i] = append(c.added, change{int64(i), by}), 0
			}
		}
	}
	if c.live { // They come back with the other ranks'.
		c.apply(-1)
	}
}

func (c *Counters) encode(w *codec.Writer) { codec.WriteList(w, c.added) }

func (c *Counters) mergeRanks(ranks []*codec.Reader) {
	c.added = c.added[:0]
	for _, r := range ranks {
		c.added = append(c.added, codec.ReadList[change](r, nil)...)
	}
}

func (c *Counters) commit() { c.apply(1) }

func (c *Counters) apply(sign int64) {
	for _, change := range c.added {
		c.values[change.counter] += sign * change.by
	}
}

func (c *Counters) layout() string       { return fmt.Sprintf("%s [%d]i64", c.label, len(c.values)) }
func (c *Counters) save(w *codec.Writer) { codec.WriteSlice(w, c.values) }
func (c *Counters) load(s *piece.Source) {
	for p := range s.Pieces() {
		codec.ReadSlice(p.Reader, c.values)
	}
}
