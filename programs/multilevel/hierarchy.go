package multilevel

import (
	"runtime"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/partition"
)

// A hierarchy holds the levels that have been contracted so far, finest first.
type hierarchy struct {
	levels  []*level.Level // nil where one was too large to keep
	finest  *graph.Graph
	bounds  budget.Bounds
	tallies []tally.Tally // one a worker, with a label for each vertex
}

func newHierarchy(p *partition.Problem, workers int) (hierarchy, error) {
	g := p.Graph()
	scale, err := tally.Scale(g)
	loads, bounds := budget.Of(p.AllLoads())
	l := level.New(*g.View(graph.Both), scale, loads, bounds, p.Spec().Fixed)
	return hierarchy{levels: []*level.Level{l}, finest: g, bounds: bounds, tallies: tally.New(workers, g.Len(), scale)}, err
}

// at returns the level that the maps lead to, and forgets any coarser.
func (h *hierarchy) at(maps []level.Map) (*level.Level, *graph.Graph) {
	for len(h.levels) <= len(maps) {
		h.levels = append(h.levels, nil)
		h.contractLast(maps)
	}
	if h.levels = slices.Delete(h.levels, len(maps)+1, len(h.levels)); h.levels[len(maps)] == nil {
		h.contractLast(maps)
	}
	l := h.levels[len(maps)]
	if len(maps) == 0 {
		return l, h.finest
	}
	return l, pregel.Must(graph.FromView(l.View, graph.Attributes{Undirected: true, VertexWeights: l.Loads}))
}

// maxKeptEdges is the size from which a level is dropped while others are worked
// on. Those of a skewed graph have nearly all its edges, at twelve bytes each.
var maxKeptEdges = 1 << 26

// contractLast makes the last level from the nearest one that is kept.
func (h *hierarchy) contractLast(maps []level.Map) {
	from := len(h.levels) - 2
	all := maps[from]
	for ; from > 0 && (h.levels[from] == nil || len(h.levels[from].Targets) > maxKeptEdges); from-- {
		h.levels[from], all.To = nil, level.Project(maps[from-1], all.To)
	}
	if len(h.levels[from].Targets) > maxKeptEdges {
		runtime.GC() // The new level takes the room of those that were dropped.
	}
	h.levels[len(h.levels)-1] = pregel.Must(h.levels[from].Contract(all, len(h.tallies)))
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
	return pregel.Must(l.Contract(same, len(h.tallies)))
}
