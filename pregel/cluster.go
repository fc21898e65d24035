package pregel

import (
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A link joins the engine of one rank to the others.
type link struct {
	*portion.Share
	self, size int
	// mirrored[r] lists the slots here whose published values rank r reads,
	// and ghosts[r] where rank r's arrive. Both ends list them in one order.
	mirrored, ghosts [][]uint32
	changed          []uint64 // a bit for each vertex that published in this step
	writers          []*codec.Writer
	bytes            int64 // sent to other ranks
}

// connect tells each rank which of its vertices are read here.
func (e *engine[S, M]) connect() error {
	share, n := portion.Of(e.graph), e.graph.Len()
	if share == nil {
		return nil
	}
	c := share.Cluster
	l := &link{Share: share, self: c.Rank(), size: c.Size(), ghosts: make([][]uint32, c.Size()), changed: make([]uint64, len(e.awake))}
	read := make([]bool, e.graph.NumSlots())
	if e.setup.Read != 0 {
		for _, slot := range e.graph.View(e.setup.Read).Targets {
			read[slot] = true
		}
	}
	wanted := make([][]uint32, l.size)
	for i, owner := range share.GhostOwner {
		if read[n+i] {
			l.ghosts[owner] = append(l.ghosts[owner], uint32(n+i))
			wanted[owner] = append(wanted[owner], share.Index[n+i])
		}
	}
	var err error
	if l.mirrored, err = plain.Exchange(c, wanted); err != nil {
		return err
	}
	for _, indexes := range l.mirrored {
		for i, index := range indexes {
			indexes[i], _ = e.graph.Slot(index)
		}
		l.writers = append(l.writers, codec.NewBuffer())
	}
	e.link = l
	return nil
}

// exchange has write fill a batch for each rank, swaps the batches, and has read
// empty those that came.
func (l *link) exchange(write func(rank int, w *codec.Writer), read func([]*codec.Reader)) error {
	out := make([][]byte, l.size)
	for r, w := range l.writers {
		w.Reset()
		write(r, w)
		if err := w.Err(); err != nil {
			return err
		}
		if out[r] = w.Bytes(); r != l.self {
			l.bytes += int64(len(out[r]))
		}
	}
	in, err := l.Cluster.Exchange(out)
	if err != nil {
		return err
	}
	readers := make([]*codec.Reader, l.size)
	for r, batch := range in {
		readers[r] = codec.FromBytes(batch)
	}
	read(readers)
	for _, r := range readers {
		if err := r.Err(); err != nil {
			return err
		}
	}
	return nil
}

// agree makes true on every rank whatever is true on one.
func (e *engine[S, M]) agree(own status) (status, error) {
	if e.link == nil {
		return own, nil
	}
	var all status
	err := e.link.exchange(func(_ int, w *codec.Writer) { codec.Write(w, own) }, func(ranks []*codec.Reader) {
		for _, r := range ranks {
			s := codec.Read[status](r)
			all = status{all.busy || s.busy, all.cancelled || s.cancelled, all.saveDue || s.saveDue}
		}
	})
	return all, err
}

// exchangeValues swaps the step's counts, aggregators and published values.
func (e *engine[S, M]) exchangeValues(own counts) (total counts, err error) {
	l := e.link
	clear(l.changed)
	published := 0
	for _, v := range e.vertices {
		published += v.tally.publishedCount
		for _, m := range v.tally.published {
			l.changed[m.block] = m.bits
		}
	}
	err = l.exchange(func(rank int, w *codec.Writer) {
		codec.Write(w, own)
		for _, a := range e.setup.aggregates {
			a.encode(w)
		}
		e.writePublished(w, l.mirrored[rank], published)
	}, func(ranks []*codec.Reader) {
		for _, r := range ranks {
			c := codec.Read[counts](r)
			total = counts{total.active + c.active, total.messages + c.messages}
		}
		for _, a := range e.setup.aggregates {
			a.mergeRanks(ranks)
		}
		for rank, r := range ranks {
			e.readPublished(r, l.ghosts[rank])
		}
	})
	return total, err
}

// writePublished writes the new values among the given slots, and says which
// they are in the shortest way: not at all, by a list, or by a bit for each.
func (e *engine[S, M]) writePublished(w *codec.Writer, slots []uint32, published int) {
	values, which, board := e.transit[:0], e.positions[:0], e.board.values
	switch {
	case published == e.graph.Len():
		values = slices.Grow(values, len(slots))[:len(slots)]
		for i, slot := range slots {
			values[i] = *board.at(slot)
		}
	case published > 0:
		for i, slot := range slots {
			if e.link.changed[slot/64]>>(slot%64)&1 != 0 {
				values, which = append(values, *board.at(slot)), append(which, uint32(i))
			}
		}
	}
	e.transit, e.positions = values, which
	codec.WriteList(w, values)
	switch {
	case len(values) == len(slots):
	case listIsShorter(len(values), len(slots)):
		codec.WriteSlice(w, which)
	default:
		marks := make([]uint64, blocksFor(len(slots)))
		for _, i := range which {
			marks[i/64] |= 1 << (i % 64)
		}
		codec.WriteSlice(w, marks)
	}
}

func listIsShorter(some, all int) bool { return some*32 < all }

func (e *engine[S, M]) readPublished(r *codec.Reader, slots []uint32) {
	values, board := codec.ReadList(r, e.transit), e.board.values
	e.transit = values
	switch {
	case len(values) == len(slots):
		for i, slot := range slots {
			*board.at(slot) = values[i]
		}
	case listIsShorter(len(values), len(slots)):
		which := make([]uint32, len(values))
		codec.ReadSlice(r, which)
		for i, at := range which {
			*board.at(slots[at]) = values[i]
		}
	default:
		marks := make([]uint64, blocksFor(len(slots)))
		codec.ReadSlice(r, marks)
		for block, rest := range marks {
			for ; rest != 0; rest &= rest - 1 {
				*board.at(slots[block*64+bits.TrailingZeros64(rest)]), values = values[0], values[1:]
			}
		}
	}
}

func (e *engine[S, M]) exchangedBytes() (total int64, err error) {
	if e.link == nil {
		return 0, nil
	}
	each, err := graph.Gather(e.graph, []int64{e.link.bytes})
	for _, n := range each {
		total += n
	}
	return total, err
}
