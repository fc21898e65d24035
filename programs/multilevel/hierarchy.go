package multilevel

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/multilevel/internal/level"
	"github.com/superstep/superstep/programs/partition"
)

// A hierarchy holds the levels that have been contracted so far, finest first.
type hierarchy struct {
	levels  []*level.Level
	finest  *graph.Graph
	tallies []tally.Tally // one a worker, with a label for each vertex
}

func newHierarchy(p *partition.Problem, workers int) (hierarchy, error) {
	g := p.Graph()
	scale, err := tally.Scale(g)
	l := &level.Level{View: *g.View(graph.Both), Scale: scale, Loads: p.Loads(), Pins: p.Spec().Fixed}
	if p.Oversized() { // Such a vertex fills one part, and no more.
		most := slices.Max(p.Limits())
		l.Loads = slices.Clone(l.Loads)
		for v, load := range l.Loads {
			l.Loads[v] = min(load, most)
		}
	}
	return hierarchy{[]*level.Level{l}, g, tally.New(workers, g.Len(), scale)}, err
}

// at returns the level that the maps lead to, and forgets any coarser.
func (h *hierarchy) at(maps []level.Map) (*level.Level, *graph.Graph, error) {
	for i := len(h.levels) - 1; i < len(maps); i++ {
		h.levels = append(h.levels, h.levels[i].Contract(maps[i], h.tallies))
	}
	h.levels = slices.Delete(h.levels, len(maps)+1, len(h.levels))
	l := h.levels[len(maps)]
	if len(maps) == 0 {
		return l, h.finest, nil
	}
	g, err := graph.FromView(l.View, graph.Attributes{Undirected: true, VertexWeights: l.Loads})
	return l, g, err
}

// weighted returns the level with its edge weights spelled out as integers.
func (h *hierarchy) weighted(l *level.Level) *level.Level {
	if l != h.levels[0] {
		return l
	}
	same := level.Map{To: make([]uint32, l.Len()), Coarse: l.Len()}
	for v := range same.To {
		same.To[v] = uint32(v)
	}
	return l.Contract(same, h.tallies)
}
