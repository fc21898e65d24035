package multilevel

import (
	"runtime"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/multilevel/internal/level"
	"github.com/superstep/superstep/programs/partition"
)

// A hierarchy holds the levels that have been contracted so far, finest first.
type hierarchy struct {
	levels  []*level.Level
	depth   int // of the second level, where only two are kept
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
	return hierarchy{levels: []*level.Level{l}, finest: g, tallies: tally.New(workers, g.Len(), scale)}, err
}

// at returns the level that the maps lead to, and forgets any coarser.
func (h *hierarchy) at(maps []level.Map) (*level.Level, *graph.Graph, error) {
	if len(h.levels[0].Targets) > maxKeptEdges {
		h.keepOnly(maps)
	} else {
		for i := len(h.levels) - 1; i < len(maps); i++ {
			h.levels = append(h.levels, h.levels[i].Contract(maps[i], h.tallies))
		}
		h.levels = slices.Delete(h.levels, len(maps)+1, len(h.levels))
	}
	l := h.levels[len(h.levels)-1]
	if len(maps) == 0 {
		return l, h.finest, nil
	}
	g, err := graph.FromView(l.View, graph.Attributes{Undirected: true, VertexWeights: l.Loads})
	return l, g, err
}

// maxKeptEdges is the size from which the levels between are not kept. Those of
// a skewed graph have nearly all its edges, at twelve bytes each.
var maxKeptEdges = 1 << 27

// keepOnly contracts the level that the maps lead to straight from the finest.
func (h *hierarchy) keepOnly(maps []level.Map) {
	if h.depth == len(maps) {
		return
	}
	h.levels, h.depth = slices.Delete(h.levels, 1, len(h.levels)), len(maps)
	if runtime.GC(); len(maps) == 0 {
		return
	}
	all := maps[len(maps)-1]
	for _, m := range slices.Backward(maps[:len(maps)-1]) {
		all.To = level.Project(m, all.To)
	}
	h.levels = append(h.levels, h.levels[0].Contract(all, h.tallies))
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
