// Package lcc finds each vertex's local clustering coefficient, as LDBC
// Graphalytics defines it.
//
// Vertices are ordered by degree, and each triangle is found once, by its lowest
// corner. A vertex has few higher neighbours even if it is a hub, so m edges take
// at most about m^1.5 operations.
package lcc

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program leaves as each vertex's state the share of the possible arcs among
// its in- and out-neighbours that exist, or 0 if it has fewer than two.
// Self-loops do not count. It publishes lists, so it needs barriers.
type Program struct {
	counters []counter // one a worker
}

// Setup is called by the engine.
func (p *Program) Setup(s *pregel.Setup[[]uint32]) {
	s.Read, p.counters = graph.Both, make([]counter, s.Workers())
}

// Compute implements [pregel.Program]. It starts in superstep 1, which is where
// the first release's checkpoints resume.
func (p *Program) Compute(v *pregel.Vertex[float64, []uint32]) {
	c := &p.counters[v.Worker()]
	switch v.Superstep() {
	case 1:
		v.Publish(corner{uint32(v.NumNeighbors())})
	case 2:
		v.Publish(pregel.Clone(v, c.higher(v)))
	case 3:
		credits, own := c.count(v)
		*v.State() = own
		v.Publish(credits)
	case 4:
		degree := 0.0
		for i, neighbor := range v.Neighbors() {
			if u := v.NeighborIndex(i); u != v.Index() {
				if degree++; corner(neighbor).below(u, v) {
					*v.State() += corner(neighbor).credit(v.Index())
				}
			}
		}
		*v.State() /= max(1, degree*(degree-1))
		v.VoteToHalt()
	}
}
