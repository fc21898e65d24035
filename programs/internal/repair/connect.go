package repair

import (
	"slices"

	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/refine"
)

// Connect makes each part one piece, as far as that leaves the balance no worse. On
// a cluster each rank does that for a copy of the whole graph.
func Connect(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		l, all := r.whole()
		if r.err != nil {
			return
		}
		size := int64(len(l.Targets) + l.Len())
		s := refine.New(l, p.Bounds, all, 0)
		s.Connect(1<<26 + 64*size)
		if s.Whole = true; !slices.Equal(all, byIndex(r, r.labels, 1)) {
			s.Search(refine.Search{Rounds: 4, MaxDegree: 200, Patience: 8, Effort: 1<<20 + 4*size})
		}
		r.relabel(func(v uint32) uint32 { return all[r.graph.Index(v)] })
	})
}

// whole returns the whole graph, and a copy of its labels.
func (r *repairer) whole() (*level.Level, []uint32) {
	p, g := &r.problem, r.graph
	if g.Cluster() == nil {
		return level.New(*r.both, r.tally.Scale, p.Loads, p.Bounds, p.Pins), slices.Clone(r.labels)
	}
	var arcs []arc
	for v := range uint32(g.Len()) {
		for e := r.both.Offsets[v]; e < r.both.Offsets[v+1]; e++ {
			arcs = append(arcs, arc{g.Index(v), g.Index(r.both.Targets[e]), r.weight(e)})
		}
	}
	members := make([]member, g.Len())
	for v := range members {
		members[v].group = g.Index(uint32(v))
	}
	q, loads := r.assemble(members, arcs), byIndex(r, p.Loads, p.Kinds)
	var pins []uint32
	if p.Pins != nil {
		pins = byIndex(r, p.Pins, 1)
	}
	if r.err != nil {
		return nil, nil
	}
	return level.New(q.View, 1, loads, p.Bounds, pins), byIndex(r, r.labels, 1)
}

// byIndex returns so many values for each vertex of the whole graph, given those held here.
func byIndex[T any](r *repairer, own []T, each int) []T {
	indexes, values := gather(r, r.graph.Indexes()), gather(r, own[:each*r.graph.Len()])
	all := make([]T, len(values))
	for i := range len(values) / each {
		copy(all[int(indexes[i])*each:], values[i*each:][:each])
	}
	return all
}
