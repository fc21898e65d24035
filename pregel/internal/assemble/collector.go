package assemble

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// MaxVertices is graph.MaxVertices, which this package cannot import.
const MaxVertices = 1<<31 - 1

// ErrTooManyVertices says that a graph is past MaxVertices.
var ErrTooManyVertices = fmt.Errorf("the graph is over the limit of %d vertices", MaxVertices)

// shards is the number of sets that names are spread over, each with a lock.
const shards = 64

// A Collector gathers batches. The zero Collector is empty.
type Collector struct {
	// Budget, if set, sends the batches to disk once they are too many to sort in
	// memory. Those from Number then last until Close.
	Budget *memory.Budget

	mu      sync.Mutex
	batches []*Batch
	bytes   int64 // of the batches, wherever they are
	stowed  []stowed
	file    *memory.File
	largest uint32 // of the keys below Named
	names   [shards]struct {
		sync.Mutex
		idtable.Set
	}
}

// Put keeps a copy of the batch. It is safe for concurrent use.
func (c *Collector) Put(b *Batch) error {
	keys := make([]uint32, b.Names.Len())
	for i := range keys {
		hash := idtable.Hash(b.Names.At(i))
		set := &c.names[hash%shards]
		set.Lock()
		at := set.Intern(b.Names.At(i), hash)
		set.Unlock()
		if at >= Named/shards-1 {
			return ErrTooManyVertices
		}
		keys[i] = Named | at*shards | uint32(hash%shards)
	}
	var largest uint32
	share := func(key uint32) uint32 {
		if key < Named {
			largest = max(largest, key)
		} else if key != None {
			return keys[key-Named]
		}
		return key
	}
	b = b.Clone()
	for i, p := range b.Pairs {
		if p.From|p.To < Named {
			largest = max(largest, p.From, p.To)
		} else {
			b.Pairs[i] = Pair{share(p.From), share(p.To)}
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.batches, c.largest = append(c.batches, b), max(c.largest, largest)
	if c.bytes += 8 * int64(len(b.Pairs)+len(b.Weights)); !c.Budget.Holds(c.bytes * 3 / 2) {
		return c.stow()
	}
	return c.Budget.Check("what has been read so far", c.bytes/2)
}

// Number gives each id its index, and returns the ids and the batches, in
// order and with indexes for keys. Indexes follow the ids' values if all are
// numbers, else their first appearance. It leaves the collector empty.
func (c *Collector) Number(workers int) (*idtable.Table, []*Batch, error) {
	defer func() { *c = Collector{Budget: c.Budget, file: c.file} }()
	if err := c.mapStowed(); err != nil {
		return nil, nil, err
	}
	batches := c.batches
	slices.SortFunc(batches, func(a, b *Batch) int { return cmp.Compare(a.Seq, b.Seq) })

	// Small numbers get the first provisional indexes, then each set's names.
	small := newKeySet(batches, c.largest, c.Budget, workers)
	var base [shards + 1]int
	base[0] = len(small.sorted)
	for s := range shards {
		base[s+1] = base[s] + c.names[s].Len()
	}
	if base[shards] > MaxVertices {
		return nil, nil, ErrTooManyVertices
	}
	pool.Each(len(batches), workers, func(_, i int) {
		pairs := batches[i].Pairs
		provisional := func(key uint32) uint32 {
			switch {
			case key < Named:
				return small.rank(key)
			case key == None:
				return None
			}
			return uint32(base[key%shards]) + (key-Named)/shards
		}
		for j, p := range pairs {
			if m := small.bitmap; m != nil && p.From|p.To < Named {
				pairs[j] = Pair{m.Rank(p.From), m.Rank(p.To)}
			} else {
				pairs[j] = Pair{provisional(p.From), provisional(p.To)}
			}
		}
	})
	if base[shards] == base[0] {
		return idtable.FromNumbers(small.sorted), batches, nil
	}

	if err := c.Budget.Check("numbering the ids", 64*int64(base[shards])); err != nil {
		return nil, nil, err
	}
	var ids idtable.List
	var buf []byte
	for _, x := range small.sorted {
		buf = strconv.AppendUint(buf[:0], x, 10)
		ids.Add(buf)
	}
	for s := range shards {
		for i := range c.names[s].Len() {
			ids.Add(c.names[s].At(i))
		}
		c.names[s].Set = idtable.Set{}
	}
	return reorder(&ids, batches, workers), batches, nil
}

// reorder replaces positions in ids by final indexes.
func reorder(ids *idtable.List, batches []*Batch, workers int) *idtable.Table {
	order := numericOrder(ids)
	if order == nil {
		order = make([]uint32, 0, ids.Len())
		FirstAppearances(batches, ids.Len(), func(v uint32, _ uint64) { order = append(order, v) })
	}
	index := make([]uint32, len(order))
	sorted := idtable.List{Text: make([]byte, 0, len(ids.Text)), Ends: make([]uint64, 0, len(order))}
	for i, v := range order {
		index[v] = uint32(i)
		sorted.Add(ids.At(int(v)))
	}
	pool.Each(len(batches), workers, func(_, i int) {
		for j := range batches[i].Pairs {
			p := &batches[i].Pairs[j]
			if p.From = index[p.From]; p.To != None {
				p.To = index[p.To]
			}
		}
	})
	return idtable.FromList(sorted)
}

// numericOrder returns nil unless all ids are numbers.
func numericOrder(ids *idtable.List) []uint32 {
	var keys idtable.List
	var buf []byte
	for i := range ids.Len() {
		if !idtable.IsNumber(ids.At(i)) {
			return nil
		}
		buf = idtable.AppendSortKey(buf[:0], ids.At(i))
		keys.Add(buf)
	}
	return idtable.Order(&keys)
}

// FirstAppearances calls f, in the order of the batches, for the first
// appearance of each of n vertices. Positions ascend with Seq.
func FirstAppearances(batches []*Batch, n int, f func(v uint32, position uint64)) {
	seen := NewBitmap(n)
	for _, b := range batches {
		for i, p := range b.Pairs {
			for side, v := range [2]uint32{p.From, p.To} {
				if v != None && !seen.Has(v) {
					seen.Add(v)
					f(v, b.Seq<<28+uint64(2*i+side))
				}
			}
		}
	}
}
