// Package reshape makes one graph from another: it drops vertices and edges, adds
// them, and merges vertices into groups. The old graph stays as it is, and values
// can be carried from either to the other.
//
// The new graph is the same for any workers and ranks. On a cluster all ranks must
// make each call together.
package reshape

import (
	"fmt"
	"math"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// Dropped is the group, and the new index, of a vertex that is left out.
const Dropped = math.MaxUint32

// An Edit describes a new graph. It names vertices by their indexes in the old
// one. The zero Edit changes nothing, except that it drops self-loops.
type Edit struct {
	// Groups, if not nil, has for each vertex held here the vertex that names its
	// group, or Dropped. A group becomes one vertex, which has that one's id, and
	// the edges and the vertex weights of all its members.
	Groups []uint32
	// Classes, if not nil, has a class for each vertex held here. The edges between
	// different classes are dropped.
	Classes []uint64
	// DropEdges and AddEdges may be given by any rank. Edges are dropped first,
	// and one that does not exist is passed over. In an undirected graph each
	// stands for both directions.
	DropEdges, AddEdges []graph.Edge
	// AddVertices has the ids of new vertices. In AddEdges, the one at position i
	// has the index NumVertices()+i. An id that is in use means that vertex. The
	// new vertices come last, in the order of their ids.
	AddVertices []string

	// Undirected and Weighted make the new graph so, if the old one is not. An
	// edge without a weight weighs 1. Merge says what edges weigh that fall
	// together, and KeepLoops keeps those within a group.
	graph.BuildOptions
	// Scale, if not 0, is what the old graph's weights are multiplied by. They are
	// then cut to whole numbers of at least 1, whose sums are exact.
	Scale float64
	// Unordered allows rows in any order, which makes it several times faster to
	// merge the vertices of an undirected graph whose weights are scaled or absent.
	Unordered bool
	// Narrow lets such a merge keep the weights as [graph.View.Multiplicities], in a byte
	// each, if the old graph has no Weights. The new one is then not Weighted.
	Narrow bool
	// Workers limits the goroutines at work; 0 means one for each processor.
	Workers int

	_ struct{}
}

// A Change leads from one graph to another.
type Change struct {
	// Graph is the new graph. Its vertices keep their order.
	Graph *graph.Graph
	// To has, for each old vertex held here, its index in Graph, or Dropped.
	To []uint32

	indexes []uint32 // of the old vertices, on a cluster
}

// Apply makes the new graph.
func (e Edit) Apply(g *graph.Graph) (*Change, error) {
	if err := e.check(g); err != nil {
		return nil, fmt.Errorf("cannot change the graph: %w", err)
	}
	b := builder{Edit: e, old: g}
	b.Undirected, b.Weighted = e.Undirected || g.Undirected(), e.Weighted || g.Weighted()
	b.Narrow = e.Narrow && !g.Weighted()
	if !g.Weighted() {
		b.Scale = 0
	}
	if err := b.number(); err != nil {
		return nil, err
	}
	changed, err := b.build()
	if err != nil {
		return nil, fmt.Errorf("cannot change the graph: %w", err)
	}
	portion.SetBudget(changed, portion.BudgetOf(g))
	portion.NoteDroppedWeights(changed, portion.DroppedWeights(g))
	c := &Change{Graph: changed, To: b.to[:g.Len()]}
	if share := portion.Of(g); share != nil {
		c.indexes = share.Index
	}
	return c, c.sumWeights(g, b.held.Weights)
}

func (e Edit) check(g *graph.Graph) error {
	n := int64(g.NumVertices())
	if e.Groups != nil && len(e.Groups) != g.Len() {
		return fmt.Errorf("%d vertices were given %d groups", g.Len(), len(e.Groups))
	}
	if e.Classes != nil && len(e.Classes) != g.Len() {
		return fmt.Errorf("%d vertices were given %d classes", g.Len(), len(e.Classes))
	}
	for v, group := range e.Groups {
		if int64(group) >= n && group != Dropped {
			return fmt.Errorf("vertex %s joins index %d, in a graph of %d vertices", g.IDs().Text(uint32(v)), group, n)
		}
	}
	for _, edge := range e.DropEdges {
		if end := max(edge.From, edge.To); int64(end) >= n {
			return fmt.Errorf("an edge is dropped at index %d, in a graph of %d vertices", end, n)
		}
	}
	for _, edge := range e.AddEdges {
		if end := max(edge.From, edge.To); int64(end) >= n+int64(len(e.AddVertices)) {
			return fmt.Errorf("an edge is added at index %d, in a graph of %d vertices", end, n)
		} else if math.IsNaN(edge.Weight - edge.Weight) {
			return fmt.Errorf("an added edge weighs %v", edge.Weight)
		}
	}
	return nil
}
