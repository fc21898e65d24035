package multilevel

import (
	"cmp"
	"math"

	"github.com/superstep/superstep/programs/internal/level"
)

// An effort is what a preset stands for.
type effort struct {
	// Coarsening ends at this many vertices for each part. A cluster weighs at
	// most growth times its level's mean vertex, and vertices that find none
	// are merged until the level has shrunk by the factor shrink.
	verticesPerPart int
	growth, shrink  float64
	clusterRounds   int

	repeats, tries int // see bisect.Task

	coarse, fine schedule // for the coarser levels, and the finest
	patience     int
	hasty        bool // it refines only every other level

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
			verticesPerPart: 40, growth: 12, shrink: 2.5, clusterRounds: 1, repeats: 2, tries: 6,
			coarse: schedule{[]float64{0.4}, 8}, fine: schedule{[]float64{0.25}, 8}, patience: 4, fresh: 1,
		},
		Strong: {
			verticesPerPart: 80, growth: 6, shrink: 2.5, clusterRounds: 2, repeats: 4, tries: 8,
			coarse: schedule{[]float64{0.6, 0.25}, 25}, fine: schedule{[]float64{0.4, 0.15}, 25}, patience: 8, fresh: 3, polishing: 1,
		},
	}[cmp.Or(m.Preset, Default)]
	return e, ok
}

// adaptTo spares levels that would keep nearly all the edges, since each of
// those costs as much as the finest and adds little to the next.
func (e *effort) adaptTo(l *level.Level) {
	// Clusters form around hubs, and can grow with them at little cost in cut.
	factor := min(16, math.Pow(max(1, skew(l)), 2.0/3))
	e.growth, e.shrink = e.growth*factor, e.shrink*factor
	if large := len(l.Targets) > max(1<<24, 20*l.Len()); large {
		e.coarse.iterations, e.fine.iterations = min(e.coarse.iterations, 3), min(e.fine.iterations, 4)
		e.hasty = e.hasty || factor < 2
	}
}

// skew is the mean degree of an edge's end over that of a vertex.
func skew(l *level.Level) float64 {
	squares, ends := 0.0, float64(max(1, len(l.Targets)))
	for v := range uint32(l.Len()) {
		degree := float64(l.Degree(v))
		squares += float64(degree * degree)
	}
	return squares / ends / (ends / float64(l.Len()))
}
