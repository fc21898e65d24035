package multilevel

import "cmp"

// An effort is what a preset stands for.
type effort struct {
	// Coarsening ends at this many vertices for each part. A cluster weighs at
	// most growth times its level's mean vertex.
	verticesPerPart int
	growth          float64
	clusterRounds   int

	repeats, tries int // see bisect.Task

	coarse, fine            []float64 // the temperatures, for the coarser levels and the finest
	patience, maxIterations int
	hasty                   bool // it refines only every other level

	// The first of the fresh cycles is followed by pairs: another fresh one,
	// and one that merges it with the best so far. The polishing cycles then
	// start from the best.
	fresh, polishing int
}

func (m Multilevel) effort() (effort, bool) {
	e, ok := map[Preset]effort{
		Fast: {
			verticesPerPart: 20, growth: 30, clusterRounds: 1, repeats: 1, tries: 4,
			coarse: []float64{0.4}, fine: []float64{0.25}, patience: 2, maxIterations: 1, hasty: true, fresh: 1,
		},
		Default: {
			verticesPerPart: 40, growth: 12, clusterRounds: 1, repeats: 2, tries: 6,
			coarse: []float64{0.4}, fine: []float64{0.25}, patience: 4, maxIterations: 8, fresh: 1,
		},
		Strong: {
			verticesPerPart: 80, growth: 6, clusterRounds: 2, repeats: 4, tries: 8,
			coarse: []float64{0.6, 0.25}, fine: []float64{0.4, 0.15}, patience: 8, maxIterations: 25, fresh: 3, polishing: 1,
		},
	}[cmp.Or(m.Preset, Default)]
	return e, ok
}
