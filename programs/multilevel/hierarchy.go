package multilevel

import (
	"cmp"
	"runtime/debug"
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
	narrow  bool          // large levels may have a byte for each weight
	tallies []tally.Tally // one a worker, with a label for each vertex
}

func newHierarchy(p *partition.Problem, workers int) (hierarchy, error) {
	g := p.Graph()
	scale, err := tally.Scale(g)
	if err = cmp.Or(err, g.CheckMemory("multilevel", footprint(g, workers))); err != nil {
		return hierarchy{}, err
	}
	loads, bounds := budget.Of(p.AllLoads())
	l, err := level.Of(g, scale, loads, bounds, p.Spec().Fixed)
	return hierarchy{levels: []*level.Level{l}, finest: g, bounds: bounds, tallies: tally.New(workers, g.NumVertices(), scale)}, err
}

// footprint estimates the bytes that the levels and the work on them take.
func footprint(g *graph.Graph, workers int) int64 {
	entries, entry := int64(len(g.View(graph.Both).Targets)), int64(8)
	if g.Weighted() {
		entry = 19
	}
	return entries*entry + int64(g.NumVertices())*int64(100+12*workers)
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
	h.collect()
	l := h.levels[len(maps)]
	if len(maps) == 0 {
		return l, h.finest
	}
	return l, pregel.Must(l.Graph())
}

// largeEntries is the size from which memory is spared. A level that is made from so many is narrow if it can be.
var largeEntries int64 = 1 << 22

// keeps reports whether a level stays while coarser ones are worked on. The first few of a
// skewed graph have nearly all its edges, and are dropped.
func (h *hierarchy) keeps(l *level.Level) bool {
	if l == nil || l.Entries() <= largeEntries {
		return l != nil
	}
	entry := int64(12)
	if h.narrow && !h.finest.Weighted() {
		entry = 5
	}
	return entry*l.Entries() < 7*h.levels[0].Entries()/2
}

// contractLast makes the last level from the nearest one that is kept.
func (h *hierarchy) contractLast(maps []level.Map) {
	from := len(h.levels) - 2
	all := maps[from]
	for ; from > 0 && !h.keeps(h.levels[from]); from-- {
		h.levels[from], all.To = nil, level.Project(maps[from-1], all.To)
	}
	h.collect()
	h.levels[len(h.levels)-1] = pregel.Must(h.levels[from].Contract(all, len(h.tallies), h.narrow && h.levels[from].Entries() > largeEntries))
}

// collect frees what a large graph's last stage has left. By itself, the runtime would
// first let the heap grow to twice the size of the levels.
func (h *hierarchy) collect() {
	if h.levels[0].Entries() > largeEntries {
		debug.FreeOSMemory()
	}
}

// A coarsest level is thinned if it has more entries than both of these allow. That of
// a skewed graph is nearly complete, and bisecting it would take most of the time and memory.
const maxCoarsestEntries, maxCoarsestDegree = 1 << 20, 64

// coarsestOf returns the level on every rank, with its edge weights spelled out as integers.
func (h *hierarchy) coarsestOf(l *level.Level, seed uint64) *level.Level {
	finest, most := l == h.levels[0], max(maxCoarsestEntries, maxCoarsestDegree*int64(l.Len()))
	if l = pregel.Must(l.Whole()); l.Entries() > most {
		l = l.Thinned(most, seed)
	} else if !finest && l.Weights != nil {
		return l
	}
	same := level.Map{To: make([]uint32, l.Len()), Coarse: l.Len()}
	for v := range same.To {
		same.To[v] = uint32(v)
	}
	return pregel.Must(l.Contract(same, len(h.tallies), false))
}
