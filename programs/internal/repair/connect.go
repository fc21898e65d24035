package repair

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/refine"
)

// Connect makes each part one piece, as far as that leaves the balance no worse. On
// a cluster each rank does that for a copy of the whole graph.
func Connect(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		l, err := level.Of(r.graph, r.tally.Scale, p.Loads, p.Bounds, p.Pins)
		if err == nil {
			l, err = l.Whole()
		}
		before, also := level.ByIndex(r.graph, r.labels, 1)
		if r.err = cmp.Or(r.err, err, also); r.err != nil {
			return
		}
		all, size := slices.Clone(before), int64(len(l.Targets)+l.Len())
		s := refine.New(l, p.Bounds, all, 0)
		s.Connect(1<<26 + 64*size)
		if s.Whole = true; !slices.Equal(all, before) {
			s.Search(refine.Search{Rounds: 4, MaxDegree: 200, Patience: 8, Effort: 1<<20 + 4*size})
		}
		r.relabel(func(v uint32) uint32 { return all[r.graph.Index(v)] })
	})
}
