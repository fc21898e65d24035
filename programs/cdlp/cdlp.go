// Package cdlp finds communities by label propagation, as LDBC Graphalytics
// defines it.
package cdlp

import (
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Program starts each vertex with its own index as its label, which is its
// state. In each iteration a vertex takes the most common label among its
// neighbours, the least such. One that is joined both ways counts twice.
//
// Only [pregel.Sync] gives the benchmark's answer. In [pregel.Async] a vertex
// sees labels of the same iteration, which ends the swings of bipartite parts.
type Program struct {
	Iterations int

	changed *pregel.Count
	scratch [][]uint32
}

// Setup is called by the engine.
func (p *Program) Setup(s *pregel.Setup[uint32]) {
	s.Read, p.changed = graph.Both, s.Count("changed", pregel.PerSuperstep)
	p.scratch = make([][]uint32, s.Workers())
	s.Master = func(m *pregel.Master) {
		if m.Superstep() >= p.Iterations {
			m.Stop(pregel.StepLimit)
		} else if m.Superstep() > 0 && p.changed.Value() == 0 {
			m.Stop(pregel.Converged)
		}
	}
}

// Compute implements [pregel.Program].
func (p *Program) Compute(v *pregel.Vertex[uint32, uint32]) {
	if v.Superstep() == 0 {
		*v.State() = v.Index()
		v.Publish(v.Index())
		return
	}
	scratch := &p.scratch[v.Worker()]
	if need := 2 * v.NumNeighbors(); cap(*scratch) < need {
		*scratch = make([]uint32, 0, 2*need+64)
	}
	labels, counts := *scratch, v.Multiplicities()
	for i, label := range v.Neighbors() {
		if labels = append(labels, label); counts != nil && counts[i] == 2 {
			labels = append(labels, label)
		}
	}
	if label := commonest(labels, *v.State()); label != *v.State() {
		*v.State() = label
		v.Publish(label)
		p.changed.Add(v.Worker(), 1)
	}
}

// commonest returns the least of the most common labels, or else best.
func commonest(labels []uint32, best uint32) uint32 {
	slices.Sort(labels)
	most, start := 0, 0
	for i, label := range labels {
		if label != labels[start] {
			start = i
		}
		if i-start+1 > most {
			best, most = label, i-start+1
		}
	}
	return best
}
