package pregel

import (
	"cmp"
	"slices"
	"sync"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
	"github.com/superstep/superstep/pregel/reshape"
)

// Drop leaves the vertex and its edges out of the next graph. Like all changes, it
// needs [Setup.Changes], and takes effect when the run ends.
func (v *Vertex[S, M]) Drop() { v.Join(reshape.Dropped) }

// Join merges the vertex with all others that name the same index; see
// [reshape.Edit.Groups]. Each starts in the group of its own.
func (v *Vertex[S, M]) Join(group uint32) { v.log().groups[v.slot] = group }

// DropEdge drops the edge to a neighbour in the direction [Setup.Send].
func (v *Vertex[S, M]) DropEdge(neighbor uint32) {
	own := &v.log().workers[v.worker]
	if v.direction != graph.In {
		own.drops = append(own.drops, graph.Edge{From: v.Index(), To: neighbor})
	}
	if v.direction != graph.Out {
		own.drops = append(own.drops, graph.Edge{From: neighbor, To: v.Index()})
	}
}

// AddEdge adds an edge between any two vertices.
func (v *Vertex[S, M]) AddEdge(from, to uint32, weight float64) {
	own := &v.log().workers[v.worker]
	own.adds = append(own.adds, graph.Edge{From: from, To: to, Weight: weight})
}

// AddVertex adds a vertex, unless the id is in use. It returns an index that is
// good only for this vertex's calls of AddEdge.
func (v *Vertex[S, M]) AddVertex(id string) uint32 {
	l := v.log()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ids = append(l.ids, id)
	return uint32(v.total + len(l.ids) - 1)
}

func (v *Vertex[S, M]) log() *editLog {
	if v.edits == nil {
		panic("changing the graph needs Setup.Changes")
	}
	return v.edits
}

// An editLog is what the vertices have added to [Setup.Changes].
type editLog struct {
	groups  []uint32
	workers []edgeEdits
	mu      sync.Mutex
	ids     []string
	total   int // the graph's vertices, from which those of ids count
	// renumbered says that ids come from a run on other ranks, which numbered them otherwise.
	renumbered bool
}

type edgeEdits struct {
	drops, adds []graph.Edge
	_           [block.CacheLine]byte
}

func newEditLog(e *reshape.Edit, g *graph.Graph, workers int) *editLog {
	l := &editLog{groups: slices.Clone(e.Groups), workers: make([]edgeEdits, workers), ids: slices.Clone(e.AddVertices), total: g.NumVertices()}
	if l.workers[0].drops, l.workers[0].adds = slices.Clone(e.DropEdges), slices.Clone(e.AddEdges); l.groups == nil {
		l.groups = g.Indexes()
	}
	return l
}

// gather moves all the edges to the first worker's lists, and returns those.
func (l *editLog) gather() *edgeEdits {
	all := &l.workers[0]
	for w := 1; w < len(l.workers); w++ {
		all.drops, all.adds = append(all.drops, l.workers[w].drops...), append(all.adds, l.workers[w].adds...)
		l.workers[w] = edgeEdits{}
	}
	return all
}

func (l *editLog) apply(e reshape.Edit, g *graph.Graph) (*reshape.Change, error) {
	all := l.gather()
	e.Groups, e.DropEdges, e.AddEdges, e.AddVertices, e.Workers = l.groups, all.drops, all.adds, l.ids, cmp.Or(e.Workers, len(l.workers))
	return e.Apply(g)
}

func (l *editLog) layout() string { return "changes" }

func (l *editLog) save(w *codec.Writer) {
	all := l.gather()
	codec.WriteSlice(w, l.groups)
	codec.WriteList(w, all.drops)
	codec.WriteList(w, all.adds)
	codec.WriteList(w, l.ids)
}

func (l *editLog) load(s *piece.Source) {
	piece.Own(s, l.groups)
	own := &l.workers[0]
	own.drops, own.adds, l.ids = piece.Dealt[graph.Edge](s), nil, nil
	for p := range s.Pieces() {
		adds, ids := codec.ReadList[graph.Edge](p.Reader, nil), codec.ReadList[string](p.Reader, nil)
		if l.renumbered = l.renumbered || s.Moved && len(ids) > 0; !p.Dealt {
			continue
		}
		for i := range adds {
			for _, end := range []*uint32{&adds[i].From, &adds[i].To} {
				if int(*end) >= l.total {
					*end += uint32(len(l.ids))
				}
			}
		}
		own.adds, l.ids = append(own.adds, adds...), append(l.ids, ids...)
	}
}
