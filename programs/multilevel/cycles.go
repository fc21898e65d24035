package multilevel

import (
	"slices"

	"github.com/superstep/superstep/programs/multilevel/internal/jet"
)

// cycles is how many times a run goes down the levels and up again.
func (d *driver) cycles() int {
	if d.home != nil {
		return 1
	}
	return 2*d.fresh - 1 + d.polishing
}

// isFresh reports whether the cycle owes nothing to an earlier one.
func (d *driver) isFresh() bool { return d.cycle == 0 || d.cycle < 2*d.fresh-1 && d.cycle%2 == 1 }

// nextCycle keeps a cycle's result if it is the best, and sets up the next. One
// that starts from the best contracts no edge that the best or its rival cuts,
// so each level can take whole pieces from the rival.
func (d *driver) nextCycle(score jet.Score) {
	d.rival = d.labels
	if d.best == nil || score.Better(d.score) {
		d.best, d.rival, d.score = d.labels, d.best, score
	}
	d.cycle++
	d.refining, d.labels, d.groups = false, nil, d.problem.Spec().Fixed
	if d.cycle == d.cycles() || d.isFresh() {
		return
	}
	if polishing := d.cycle >= 2*d.fresh-1; polishing {
		d.rival = d.best
	}
	d.labels, d.groups = slices.Clone(d.best), make([]uint32, len(d.best))
	numbers := map[[3]uint32]uint32{}
	for v := range d.groups {
		pin, _ := d.problem.Fixed(uint32(v))
		key := [3]uint32{d.best[v], d.rival[v], pin}
		if _, ok := numbers[key]; !ok {
			numbers[key] = uint32(len(numbers))
		}
		d.groups[v] = numbers[key]
	}
}
