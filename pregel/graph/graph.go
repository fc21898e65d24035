package graph

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// MaxVertices is the most vertices a graph can have.
const MaxVertices = 1<<31 - 1

// A Graph is a set of vertices and arcs in compressed sparse rows. It never
// changes and is safe for concurrent use.
type Graph struct {
	attrs Attributes
	out   *View
	share *portion.Share // nil in a whole graph
	pocket

	in, both lazy[*View]
	counts   lazy[arcCounts]
	print    lazy[uint64]
	viewTime atomic.Int64
}

// Attributes is all there is to a graph beside its arcs.
type Attributes struct {
	// IDs names the vertices. If nil, a vertex's id is its index.
	IDs *IDs
	// Undirected says that each arc has its reverse, of the same weight, and
	// that the two are one edge.
	Undirected bool
	// VertexWeights holds the same number of weights for each vertex, vertex
	// after vertex, or is nil.
	VertexWeights []int64

	pocket
}

// FromView returns the graph whose out-arcs are the given rows. It keeps the
// slices, and does not check that the rows ascend: [View.Check] does.
func FromView(out View, attrs Attributes) (*Graph, error) {
	share, columns := portion.Of(&attrs), out.Len()
	if share != nil {
		columns = len(share.Index)
	}
	stored := portion.StoredIn(&attrs)
	if stored == nil {
		if err := out.checkBounds(columns); err != nil {
			return nil, err
		}
	}
	if out.Unordered && !attrs.Undirected {
		return nil, errors.New("graph: the rows of a directed graph must ascend")
	}
	n := out.Len()
	if attrs.IDs == nil {
		attrs.IDs = Sequence(0, n)
	}
	if attrs.IDs.Len() != n {
		return nil, fmt.Errorf("graph: %d ids for %d vertices", attrs.IDs.Len(), n)
	}
	if w := len(attrs.VertexWeights); w > 0 && (n == 0 || w%n != 0) {
		return nil, fmt.Errorf("graph: %d vertex weights for %d vertices", w, n)
	}
	g := &Graph{attrs: attrs, out: &out, share: share, pocket: attrs.pocket}
	if share != nil {
		return g, g.join(share)
	} else if stored != nil {
		if g.counts.set(arcCounts{stored.NumArcs, stored.NumEdges}); stored.In.Offsets != nil {
			g.in.set(viewOf(stored.In))
			g.both.set(viewOf(stored.Both))
		}
	}
	return g, nil
}

// Len returns the number of vertices held here: all of them, unless the graph
// is a share.
func (g *Graph) Len() int { return g.out.Len() }

// NumVertices returns the number of vertices in the whole graph.
func (g *Graph) NumVertices() int {
	if g.share != nil {
		return g.share.NumVertices
	}
	return g.Len()
}

// NumArcs returns the number of distinct directed edges, without self-loops.
// An undirected edge is two arcs.
func (g *Graph) NumArcs() int64 { return g.counts.get(g.countArcs).arcs }

// NumEdges returns the number of unordered pairs that an arc joins.
func (g *Graph) NumEdges() int64 { return g.counts.get(g.countArcs).edges }

// IDs returns the ids of the vertices held here.
func (g *Graph) IDs() *IDs { return g.attrs.IDs }

// Undirected reports whether the graph was declared to be undirected.
func (g *Graph) Undirected() bool { return g.attrs.Undirected }

// Weighted reports whether the arcs have weights.
func (g *Graph) Weighted() bool { return g.out.Weights != nil }

// VertexWeights returns the weights of the vertices held here, vertex after
// vertex, and how many each has. It returns nil, 0 if there are none.
func (g *Graph) VertexWeights() (weights []int64, perVertex int) {
	if g.share != nil {
		return g.attrs.VertexWeights, g.share.WeightsPerVertex
	}
	if len(g.attrs.VertexWeights) == 0 {
		return nil, 0
	}
	return g.attrs.VertexWeights, len(g.attrs.VertexWeights) / g.Len()
}

// View returns the graph's rows in one direction, building them on first use.
// The three views of an undirected graph are the same.
//
// Under a limit on memory a view may be built on disk. If that fails, View panics
// with the error that [Graph.Prepare] would return.
func (g *Graph) View(d Direction) *View {
	view, err := g.Prepare(context.Background(), d)
	if err != nil {
		panic(memory.Fault{Err: err})
	}
	return view
}

// Prepare is View with an error, which only a limit on memory makes possible.
func (g *Graph) Prepare(ctx context.Context, d Direction) (*View, error) {
	switch {
	case d < Out || d > Both:
		panic(fmt.Sprintf("graph: no view in direction %d", d))
	case d == Out || g.attrs.Undirected:
		return g.out, nil
	case d == In:
		return g.in.try(func() (*View, error) {
			defer g.timeView(time.Now())
			return g.buildIn(ctx)
		})
	}
	return g.both.try(func() (*View, error) { return g.buildBoth(ctx) })
}

// CheckMemory refuses work that will take so many more bytes, if the graph was read
// under a limit on memory that has no room for them.
func (g *Graph) CheckMemory(work string, bytes int64) error {
	return portion.BudgetOf(g).Check(work, bytes)
}

// viewsOnDisk returns the budget if it cannot hold all the views, and else nil.
func (g *Graph) viewsOnDisk() *memory.Budget {
	arc := int64(18)
	if g.Weighted() {
		arc += 32
	}
	if b := portion.BudgetOf(g); !b.Holds(arc*int64(len(g.out.Targets)) + 40*int64(g.Len())) {
		return b
	}
	return nil
}

// ViewTime returns the time spent so far on building views.
func (g *Graph) ViewTime() time.Duration { return time.Duration(g.viewTime.Load()) }

func (g *Graph) timeView(start time.Time) { g.viewTime.Add(int64(time.Since(start))) }

// lazy is a value that is computed once, on first use.
type lazy[T any] struct {
	mu    sync.Mutex
	done  atomic.Bool
	value T
}

// try leaves the value to be computed again after an error.
func (l *lazy[T]) try(compute func() (T, error)) (_ T, err error) {
	if l.done.Load() {
		return l.value, nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.done.Load() {
		l.value, err = compute()
		l.done.Store(err == nil)
	}
	return l.value, err
}

func (l *lazy[T]) get(compute func() T) T {
	value, _ := l.try(func() (T, error) { return compute(), nil })
	return value
}

func (l *lazy[T]) set(value T) { l.get(func() T { return value }) }
