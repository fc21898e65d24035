// Package lcc finds each vertex's local clustering coefficient, as LDBC
// Graphalytics defines it.
package lcc

import (
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program leaves as each vertex's state the share of the possible arcs among
// its in- and out-neighbours that exist, or 0 if it has fewer than two.
// Self-loops do not count. It publishes lists, so it needs barriers.
type Program struct {
	scratch [][]uint32
}

// Setup is called by the engine.
func (p *Program) Setup(s *pregel.Setup[[]uint32]) {
	s.Read, p.scratch = graph.Both, make([][]uint32, s.Workers())
}

// Compute implements [pregel.Program].
func (p *Program) Compute(v *pregel.Vertex[float64, []uint32]) {
	if v.Superstep() == 0 {
		targets := make([]uint32, 0, v.OutDegree())
		for u := range v.Edges() {
			if u != v.Index() {
				targets = append(targets, u)
			}
		}
		v.Publish(targets)
		return
	}
	around := p.scratch[v.Worker()][:0]
	for i := range v.NumNeighbors() {
		if u := v.NeighborIndex(i); u != v.Index() {
			around = append(around, u)
		}
	}
	p.scratch[v.Worker()] = around
	if d := float64(len(around)); d > 1 {
		arcs := 0
		for i, targets := range v.Neighbors() {
			if v.NeighborIndex(i) != v.Index() {
				arcs += shared(around, targets)
			}
		}
		*v.State() = float64(arcs) / (d * (d - 1))
	}
	v.VoteToHalt()
}

// shared counts the elements that two ascending lists have in common.
func shared(a, b []uint32) (n int) {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(b) > 16*len(a) { // Beside a hub, searching beats merging.
		for _, x := range a {
			at, found := slices.BinarySearch(b, x)
			b, n = b[at:], n+one(found)
		}
		return n
	}
	for i, j := 0, 0; i < len(a) && j < len(b); {
		x, y := a[i], b[j]
		i, j, n = i+one(x <= y), j+one(y <= x), n+one(x == y)
	}
	return n
}

// one compiles to no branch.
func one(b bool) int {
	if b {
		return 1
	}
	return 0
}
