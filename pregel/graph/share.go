package graph

import (
	"errors"
	"slices"

	"github.com/superstep/superstep/pregel/internal/portion"
)

// A Cluster is the processes, called ranks, that hold a graph between them.
type Cluster interface {
	// Rank returns this process's number, from 0.
	Rank() int
	// Size returns the number of ranks.
	Size() int
	// Exchange sends out[r] to each rank r, itself included, and returns what
	// each sent here. Every rank must call it, the same number of times. The
	// result is the caller's to keep, but may share memory with out.
	Exchange(out [][]byte) ([][]byte, error)
}

// pocket hides a share's layout in [Attributes] and [Graph].
type pocket = portion.Pocket

// join completes a graph whose attributes say that it is a share.
func (g *Graph) join(s *portion.Share) error {
	if len(s.Index) != g.Len()+len(s.GhostOwner) {
		return errors.New("graph: a share needs one index for each vertex and ghost")
	}
	if !g.Undirected() {
		in := &View{Offsets: s.InOffsets, Targets: s.InTargets, Weights: s.InWeights}
		if err := in.checkBounds(len(s.Index)); err != nil {
			return err
		}
		if in.Len() != g.Len() {
			return errors.New("graph: the in and out views differ in their number of rows")
		}
		g.in.set(in)
	}
	g.counts.set(arcCounts{s.NumArcs, s.NumEdges})
	return nil
}

// Cluster returns nil unless the graph is one rank's share of a larger one.
func (g *Graph) Cluster() Cluster {
	if g.share == nil {
		return nil
	}
	return g.share.Cluster
}

// NumSlots returns the number of vertices and ghosts held here.
func (g *Graph) NumSlots() int {
	if g.share != nil {
		return len(g.share.Index)
	}
	return g.Len()
}

// Index returns the index in the whole graph of the vertex in a slot.
func (g *Graph) Index(slot uint32) uint32 {
	if g.share != nil {
		return g.share.Index[slot]
	}
	return slot
}

// Slot returns where a vertex or its ghost is held here, if it is.
func (g *Graph) Slot(index uint32) (slot uint32, ok bool) {
	n := g.Len()
	if g.share == nil {
		return index, int(index) < n
	}
	if at, ok := slices.BinarySearch(g.share.Index[:n], index); ok {
		return uint32(at), true
	}
	at, ok := slices.BinarySearch(g.share.Index[n:], index)
	return uint32(n + at), ok
}

// Indexes returns a new slice with the index of each vertex held here.
func (g *Graph) Indexes() []uint32 {
	indexes := make([]uint32, g.Len())
	for slot := range indexes {
		indexes[slot] = g.Index(uint32(slot))
	}
	return indexes
}
