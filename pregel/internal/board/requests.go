package board

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// Requests answers for the published values of vertices that need be no neighbours.
type Requests[M any] struct {
	// Asked lists the indexes that are answered for in this step, each once.
	Asked []uint32

	graph  *graph.Graph
	marks  []uint64 // a bit for each of Asked
	remote func(index uint32) M
}

// NewRequests returns a graph's requests, of which there are none yet.
func NewRequests[M any](g *graph.Graph) *Requests[M] {
	return &Requests[M]{graph: g, marks: make([]uint64, block.Count(g.NumVertices()))}
}

// Clear forgets what was asked.
func (r *Requests[M]) Clear() {
	for _, index := range r.Asked {
		r.marks[index/64] = 0
	}
	r.Asked = r.Asked[:0]
}

// Add asks for some vertices.
func (r *Requests[M]) Add(indexes []uint32) {
	for _, index := range indexes {
		if !r.Has(index) {
			r.marks[index/64] |= 1 << (index % 64)
			r.Asked = append(r.Asked, index)
		}
	}
}

// Has reports whether a vertex was asked for.
func (r *Requests[M]) Has(index uint32) bool {
	return int(index/64) < len(r.marks) && r.marks[index/64]>>(index%64)&1 != 0
}

// Fetch gets the answers from other ranks. It is collective.
func (r *Requests[M]) Fetch(values Cells[M]) (err error) {
	if r.graph.Cluster() != nil {
		r.remote, err = spread.Fetch(r.graph, r.Asked, values.Load)
	}
	return err
}

// Answer returns the value of a vertex that was asked for.
func (r *Requests[M]) Answer(values Cells[M], index uint32) M {
	if r.remote != nil {
		return r.remote(index)
	}
	return values.Load(index)
}
