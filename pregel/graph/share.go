package graph

import (
	"errors"
	"slices"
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

// A Share says how the part of a graph that one rank holds fits in the whole.
//
// A share numbers what it holds by slot. Its own vertices come first; they have
// rows and ids. Then come the ghosts, its vertices' neighbours on other ranks.
// Views hold slots, in ascending order of their index. In a whole graph, slot
// and index are the same.
type Share struct {
	Cluster Cluster

	// The size of the whole graph.
	NumVertices       int
	NumArcs, NumEdges int64
	WeightsPerVertex  int

	// Index gives each slot's index. It ascends over the rank's own vertices,
	// and again over the ghosts.
	Index []uint32
	// GhostOwner gives each ghost's rank; the first ghost is at position 0.
	GhostOwner []int32
	// Directory gives the rank that owns each vertex whose [Share.Home] is
	// this rank, in ascending order of index.
	Directory []int32

	_ struct{}
}

// Home returns the rank whose Directory lists the vertex, and where in it.
// Each rank is home to one run of consecutive indexes.
func (s *Share) Home(index uint32) (rank, position int) {
	size := s.Cluster.Size()
	run := (s.NumVertices + size - 1) / size
	return int(index) / run, int(index) % run
}

// FromShare returns one rank's part of a graph. The views and attrs cover the
// rank's own vertices; in is ignored if the graph is undirected.
func FromShare(out, in View, attrs Attributes, share Share) (*Graph, error) {
	g, err := fromRows(out, len(share.Index), attrs)
	if err != nil {
		return nil, err
	}
	if len(share.Index) != g.Len()+len(share.GhostOwner) {
		return nil, errors.New("graph: a share needs one index for each vertex and ghost")
	}
	if !attrs.Undirected {
		if err := in.checkBounds(len(share.Index)); err != nil {
			return nil, err
		}
		if in.Len() != out.Len() {
			return nil, errors.New("graph: the in and out views differ in their number of rows")
		}
		g.in.set(&in)
	}
	g.share = &share
	g.counts.set(arcCounts{share.NumArcs, share.NumEdges})
	return g, nil
}

// Share returns nil unless the graph is one rank's part of a larger one.
func (g *Graph) Share() *Share { return g.share }

// Slots returns the number of vertices and ghosts held here.
func (g *Graph) Slots() int {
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
