package multilevel

import (
	"cmp"

	"github.com/superstep/superstep/programs/multilevel/internal/tune"
)

// An effort is what a preset stands for.
type effort struct {
	// Coarsening ends at this many vertices for each part. A cluster weighs at
	// most growth times its level's mean vertex.
	verticesPerPart int
	growth          float64
	clusterRounds   int

	repeats, tries int // see bisect.Task

	coarse, fine            []float64 // the temperatures, for the finest level and the rest
	patience, maxIterations int

	// The first of the fresh cycles is followed by pairs: another fresh one,
	// and one that merges it with the best so far. The polishing cycles then
	// start from the best.
	fresh, polishing int
}

func (m Multilevel) effort() (effort, bool) {
	e, ok := map[Preset]effort{
		Fast:    {verticesPerPart: 40, growth: 12, clusterRounds: 1, repeats: 1, tries: 4, coarse: []float64{0.5}, fine: []float64{0.25}, patience: 2, maxIterations: 4, fresh: 1},
		Default: {verticesPerPart: 60, growth: 6, clusterRounds: 2, repeats: 2, tries: 6, coarse: []float64{0.75}, fine: []float64{0.25}, patience: 6, maxIterations: 20, fresh: 1},
		Strong:  {verticesPerPart: 100, growth: 4, clusterRounds: 3, repeats: 4, tries: 8, coarse: []float64{0.75, 0.25}, fine: []float64{0.5, 0.2}, patience: 10, maxIterations: 50, fresh: 2, polishing: 1},
	}[cmp.Or(m.Preset, Default)]
	e.verticesPerPart = tune.Int("vpp", e.verticesPerPart)
	e.growth = tune.F("growth", e.growth)
	e.clusterRounds = tune.Int("crounds", e.clusterRounds)
	e.repeats = tune.Int("repeats", e.repeats)
	e.tries = tune.Int("tries", e.tries)
	e.patience = tune.Int("patience", e.patience)
	e.maxIterations = tune.Int("iters", e.maxIterations)
	e.fresh = tune.Int("fresh", e.fresh)
	e.polishing = tune.Int("polish", e.polishing)
	if ok {
		e.coarse[0] = tune.F("tc", e.coarse[0])
		e.fine[0] = tune.F("tf", e.fine[0])
		if t := tune.F("t2", -1); t >= 0 {
			e.coarse, e.fine = append(e.coarse[:1], t), append(e.fine[:1], t)
		}
	}
	return e, ok
}
