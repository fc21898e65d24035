// Package triangles counts the triangles at each vertex. Directions and self-loops do not count.
package triangles

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program leaves each vertex's count as its state. A vertex publishes its degree,
// and then its neighbours of a higher one, which are few even at a hub. It finds a
// triangle where one neighbour has listed another. It needs barriers.
type Program struct{ marks [][]uint32 } // For each worker, whose neighbour each vertex last was.

// Setup is called by the engine.
func (p *Program) Setup(s *pregel.Setup[[]uint32]) {
	s.Read, p.marks = graph.Both, make([][]uint32, s.Workers())
	for w := range p.marks {
		p.marks[w] = make([]uint32, s.Graph().NumVertices())
	}
}

// Compute implements [pregel.Program].
func (p *Program) Compute(v *pregel.Vertex[int64, []uint32]) {
	own, marks := uint32(v.NumNeighbors()), p.marks[v.Worker()]
	switch v.Superstep() {
	case 0:
		v.Publish([]uint32{own})
	case 1:
		higher := make([]uint32, 0, min(own, 16))
		for i, degree := range v.Neighbors() {
			if u := v.NeighborIndex(i); degree[0] > own || degree[0] == own && u > v.Index() {
				higher = append(higher, u)
			}
		}
		v.Publish(pregel.Clone(v, higher))
	default:
		mark, count := v.Index()+1, int64(0)
		for i := range v.NumNeighbors() {
			marks[v.NeighborIndex(i)] = mark
		}
		marks[v.Index()] = 0
		for i, higher := range v.Neighbors() {
			for _, u := range higher[:len(higher)*int(min(1, marks[v.NeighborIndex(i)]))] { // none along a loop
				count += int64((uint64(marks[u]^mark) - 1) >> 63) // 1 if it is marked, with no branch
			}
		}
		*v.State() = count
		v.VoteToHalt()
	}
}
