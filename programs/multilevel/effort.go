package multilevel

import (
	"cmp"
	"math"

	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/refine"
)

// An effort is what a preset stands for.
type effort struct {
	// Coarsening ends at this many vertices for each part, or in all. A cluster weighs
	// at most growth times its level's mean vertex, and vertices that find none
	// are merged until the level has shrunk by the factor shrink.
	verticesPerPart, vertices int
	growth, shrink            float64
	clusterRounds             int

	repeats, tries int // see bisect.Task

	coarse, fine schedule // for the coarser levels, and the finest
	patience     int
	hasty        bool // it refines only every other level

	// The local refiners follow. Their efforts are for each of a level's arcs, and
	// flows run on so many of the finest levels.
	search     refine.Search
	flows      refine.Flows
	flowLevels int
	// annealing is the steps of an annealed pass over the finest level of a fresh cycle.
	annealing int

	// The first of the fresh cycles is followed by pairs: another fresh one,
	// and one that merges it with the best so far. The polishing cycles then
	// start from the best.
	fresh, polishing int
}

// A schedule is how a level is refined; see jet.Task.
type schedule struct {
	temperatures []float64
	iterations   int
}

func (m Multilevel) effort() (effort, bool) {
	e, ok := map[Preset]effort{
		Fast: {
			verticesPerPart: 20, growth: 30, shrink: 2.5, clusterRounds: 1, repeats: 1, tries: 4,
			coarse: schedule{[]float64{0.4}, 1}, fine: schedule{[]float64{0.25}, 1}, patience: 2, hasty: true, fresh: 1,
		},
		Default: {
			verticesPerPart: 100, vertices: 1500, growth: 12, shrink: 2.5, clusterRounds: 1, repeats: 2, tries: 6,
			coarse: schedule{[]float64{0.4}, 8}, fine: schedule{[]float64{0.25}, 8}, patience: 4, fresh: 1,
			search: refine.Search{Rounds: 3, Patience: 5, MaxDegree: 200, Promise: 0.4, Effort: 1},
			flows:  refine.Flows{Rounds: 1, Depth: 2, Share: 0.3, Effort: 10}, flowLevels: 2,
		},
		Strong: {
			verticesPerPart: 100, vertices: 3000, growth: 6, shrink: 2.5, clusterRounds: 2, repeats: 4, tries: 8,
			coarse: schedule{[]float64{0.6, 0.25}, 25}, fine: schedule{[]float64{0.4, 0.15}, 25}, patience: 8, fresh: 3, polishing: 1,
			search: refine.Search{Rounds: 3, Patience: 8, MaxDegree: 1000, Promise: 0.3, Effort: 3},
			flows:  refine.Flows{Rounds: 3, Depth: 16, Share: 0.5, Effort: 60}, flowLevels: math.MaxInt, annealing: 60,
		},
	}[cmp.Or(m.Preset, Default)]
	return e, ok
}

func (e *effort) coarsest(k int) int { return max(e.vertices, e.verticesPerPart*k) }

// adaptTo spends the effort where it pays on a graph. Flows find narrow places, which
// a graph with hubs lacks. Searches gain little there, and annealing only there.
//
// Unless it is thorough, it also spares levels that would keep nearly all the edges,
// since each of those costs as much as the finest and adds little to the next.
func (e *effort) adaptTo(l *level.Level, thorough bool) {
	skew := skew(l)
	switch {
	case skew < 2:
		e.annealing = 0
	case thorough:
		e.flowLevels, e.search.Promise = 0, 2*e.search.Promise
		e.coarse.iterations, e.fine.iterations, e.patience = e.coarse.iterations/2, e.fine.iterations/2, e.patience*2/3
	default:
		e.search.Rounds = 0
	}
	if thorough {
		return
	}
	// Clusters form around hubs, and can grow with them at little cost in cut.
	factor := min(16, math.Pow(max(1, skew), 2.0/3))
	e.growth, e.shrink = e.growth*factor, e.shrink*factor
	if large := l.Entries() > max(1<<24, 20*int64(l.Len())); large {
		e.coarse.iterations, e.fine.iterations = min(e.coarse.iterations, 3), min(e.fine.iterations, 4)
		e.hasty, e.search.Rounds, e.flowLevels = e.hasty || factor < 2, 0, 0
	}
}

// skew is the mean degree of an edge's end over that of a vertex.
func skew(l *level.Level) float64 {
	squares, ends := 0.0, float64(max(1, l.Entries()))
	for v := range uint32(l.Len()) {
		degree := float64(l.Degree(v))
		squares += float64(degree * degree)
	}
	return squares / ends / (ends / float64(l.Len()))
}
