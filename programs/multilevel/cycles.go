package multilevel

import (
	"cmp"
	"maps"
	"slices"

	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/repair"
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
	bar := d.score
	if spec := d.problem.Spec(); spec.From != nil && d.cycle > 0 && d.isFresh() {
		if bar.Cut = int64(float64(bar.Cut) / repair.Loyalty); spec.Fixed == nil && spec.Targets == nil && spec.Weights == nil {
			nameAfter(d.best, d.labels, spec.K)
		}
	}
	if d.best == nil || score.Better(bar) {
		d.best, d.rival, d.score = d.labels, d.best, score
	}
	d.cycle++
	d.refining, d.labels, d.groups = false, nil, d.levels[0].Pins
	if d.cycle == d.cycles() || d.isFresh() {
		return
	}
	if polishing := d.cycle >= 2*d.fresh-1; polishing {
		d.rival = d.best
	}
	d.labels, d.groups = slices.Clone(d.best), make([]uint32, len(d.best))
	numbers := map[[3]uint32]uint32{}
	for v := range d.groups {
		key := [3]uint32{d.best[v], d.rival[v]}
		if pins := d.levels[0].Pins; pins != nil {
			key[2] = pins[v]
		}
		if _, ok := numbers[key]; !ok {
			numbers[key] = uint32(len(numbers))
		}
		d.groups[v] = numbers[key]
	}
}

// nameAfter renames the parts of labels after the earlier ones that they share most with.
func nameAfter(earlier, labels []uint32, k int) {
	shared := map[[2]uint32]int{}
	for v, part := range labels {
		shared[[2]uint32{part, earlier[v]}]++
	}
	names, taken := slices.Repeat([]uint32{level.None}, k), make([]bool, k)
	for _, pair := range slices.SortedFunc(maps.Keys(shared), func(a, b [2]uint32) int {
		return cmp.Or(shared[b]-shared[a], slices.Compare(a[:], b[:]))
	}) {
		if names[pair[0]] == level.None && !taken[pair[1]] {
			names[pair[0]], taken[pair[1]] = pair[1], true
		}
	}
	for v, part := range labels {
		if names[part] == level.None {
			free := slices.Index(taken, false)
			names[part], taken[free] = uint32(free), true
		}
		labels[v] = names[part]
	}
}
