// Package tally adds up the weight of a vertex's edges by label: the inner loop
// of every label propagation.
package tally

import (
	"math"
	"math/bits"

	"github.com/superstep/superstep/pregel/graph"
)

// A Tally is one worker's scratch space, and must not be copied. Weights are integers, which add up
// exactly and, when one label repeats, several times as fast as floats.
type Tally struct {
	// Weight is each label's total. Whoever reads a tally sets it back to 0.
	Weight []int64
	// Scale is what real edge weights are multiplied by.
	Scale float64
	seen  []uint32
	n     int
	ones  []uint8 // the counts of a view that has none
	// What the edges had at the last CountVotes.
	weighted, counted bool

	// With few labels, Weight and seen are these, which need no bounds check, and
	// a count notes the labels that it meets in a set that stays in a register.
	fewWeights [few]int64
	fewSeen    [2 * few]uint32
}

const few = 64

// New returns a tally for each worker, for labels below k. Real edge weights
// are multiplied by scale and count as at least 1.
func New(workers, k int, scale float64) []Tally {
	const padding = 32
	all := make([]Tally, workers)
	for w := range all {
		t := &all[w]
		t.Scale, t.Weight, t.seen = scale, t.fewWeights[:min(k, few)], t.fewSeen[:]
		if k > few {
			t.Weight, t.seen = make([]int64, k, k+padding), make([]uint32, k+1, k+padding)
		}
	}
	return all
}

// Labels returns the labels of the last count.
func (t *Tally) Labels() []uint32 { return t.seen[:t.n] }

// Scaled returns what an edge of the given weight counts as.
func (t *Tally) Scaled(weight float64) int64 { return max(1, int64(weight*t.Scale)) }

// Start begins a count that is made with Add.
func (t *Tally) Start() { t.n = 0 }

// Add adds a positive weight to a label.
func (t *Tally) Add(label uint32, weight int64) { t.n = add(t.Weight, t.seen, t.n, label, weight) }

// Include lists labels that may have no weight. Nothing may be added after it.
func (t *Tally) Include(labels *[4]uint32) {
	weights, seen, n := t.Weight, t.seen, t.n
	for _, label := range labels {
		n = add(weights, seen, n, label, 1)
	}
	for _, label := range labels {
		weights[label]--
	}
	t.n = n
}

// AddRow adds the edges of v, each under the label of its other end, with real
// weights multiplied by scale.
func (t *Tally) AddRow(view *graph.View, v uint32, labels []uint32, scale float64) {
	weights, seen, n := t.Weight, t.seen, t.n
	lo, hi := view.Offsets[v], view.Offsets[v+1]
	switch row := view.Targets[lo:hi]; {
	case view.Weights != nil:
		for i, w := range view.Weights[lo:hi] {
			n = add(weights, seen, n, labels[row[i]], max(1, int64(w*scale)))
		}
	case view.Multiplicities != nil:
		for i, w := range view.Multiplicities[lo:hi] {
			n = add(weights, seen, n, labels[row[i]], int64(w))
		}
	default:
		for _, u := range row {
			n = add(weights, seen, n, labels[u], 1)
		}
	}
	t.n = n
}

// add lists the label whether or not it is new, and keeps it only if it is,
// which spares a branch that cannot be predicted.
func add(weights []int64, seen []uint32, n int, label uint32, weight int64) int {
	old := weights[label]
	weights[label], seen[n] = old+weight, label
	if old == 0 {
		n++
	}
	return n
}

// Clear sets the weights of the last count back to 0.
func (t *Tally) Clear() {
	for _, label := range t.Labels() {
		t.Weight[label] = 0
	}
}

// Heaviest returns the label with the most weight, the least such, and clears
// the tally. It must not be empty.
func (t *Tally) Heaviest() (label uint32) {
	var most int64
	for _, l := range t.Labels() {
		if w := t.Weight[l]; w > most || w == most && l < label {
			label, most = l, w
		}
		t.Weight[l] = 0
	}
	return label
}

// Best returns the tallied label, or else the label also, for which
// weight + size·bonus[label] is greatest, the least such, with that score. It
// clears the tally. No bonus may be negative.
//
// The bits of a positive float order as an integer does. With the label in
// place of the last few, one comparison without a branch settles score and tie.
func (t *Tally) Best(bonus []float64, size float64, also uint32) (label uint32, score float64) {
	weights := t.Weight
	mask := uint64(1)<<bits.Len(uint(len(weights))) - 1
	best := math.Float64bits(size*bonus[also]) | mask ^ uint64(also)
	for _, l := range t.Labels() {
		s := float64(weights[l]) + float64(size*bonus[l])
		best = max(best, math.Float64bits(s)|mask^uint64(l))
		weights[l] = 0
	}
	return uint32(^best & mask), math.Float64frombits(best &^ mask)
}
