// Package link joins the engine of one rank to the others.
package link

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A Link carries a run's published values and messages between ranks. Its methods
// are collective: all ranks call them together.
type Link[M any] struct {
	share      *portion.Share
	graph      *graph.Graph
	self, size int
	// mirrored[r] lists the slots here whose published values rank r reads,
	// and ghosts[r] where rank r's arrive. Both ends list them in one order.
	mirrored, ghosts [][]uint32
	writers          []*codec.Writer
	bytes            int64 // sent to other ranks

	// Scratch space for published values.
	values    []M
	positions []uint32
}

// Connect tells each rank which of its vertices are read here, along a view that
// may be empty. It returns nil for a whole graph.
func Connect[M any](g *graph.Graph, read *graph.View) (*Link[M], error) {
	share, n := portion.Of(g), g.Len()
	if share == nil {
		return nil, nil
	}
	c := share.Cluster
	l := &Link[M]{share: share, graph: g, self: c.Rank(), size: c.Size(), ghosts: make([][]uint32, c.Size())}
	isRead := make([]bool, g.NumSlots())
	for _, slot := range read.Targets {
		isRead[slot] = true
	}
	wanted := make([][]uint32, l.size)
	for i, owner := range share.GhostOwner {
		if isRead[n+i] {
			l.ghosts[owner] = append(l.ghosts[owner], uint32(n+i))
			wanted[owner] = append(wanted[owner], share.Index[n+i])
		}
	}
	var err error
	if l.mirrored, err = plain.Exchange(c, wanted); err != nil {
		return nil, err
	}
	for _, indexes := range l.mirrored {
		for i, index := range indexes {
			indexes[i], _ = g.Slot(index)
		}
		l.writers = append(l.writers, codec.NewBuffer())
	}
	return l, nil
}

// Exchange has write fill a batch for each rank, swaps the batches, and has read
// empty those that came.
func (l *Link[M]) Exchange(write func(rank int, w *codec.Writer), read func([]*codec.Reader)) error {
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
	in, err := l.share.Cluster.Exchange(out)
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

// Bytes returns what all ranks have sent each other.
func (l *Link[M]) Bytes() (total int64, err error) {
	each, err := graph.Gather(l.graph, []int64{l.bytes})
	for _, n := range each {
		total += n
	}
	return total, err
}
