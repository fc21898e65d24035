package flat

import (
	"slices"

	"github.com/superstep/superstep/programs/partition"
)

// A Wheel draws parts at random. It holds the end of each part's range in [0, 1).
type Wheel []float64

// NewWheel gives each part a range in proportion to its cap.
//
// If tilted is set and the cap is over twice the share, the first parts get
// more. Few large parts then cut the least, and a run from an even start may
// never break the tie between them.
func NewWheel(p *partition.Problem, tilted bool) (w Wheel) {
	tilt, total := 0.0, 0.0
	if tilted {
		tilt = min(1, max(0, p.Spec().Epsilon-1)/2)
	}
	for part, capacity := range p.Caps() {
		if capacity == 0 { // No vertex has a load.
			capacity = 1
		}
		total += capacity * (1 + tilt*(1-float64(2*part+1)/float64(p.K())))
		w = append(w, total)
	}
	for part := range w {
		w[part] /= total
	}
	return w
}

// Draw returns a part, given a random number in [0, 1).
func (w Wheel) Draw(random float64) uint32 {
	part, _ := slices.BinarySearch(w, random)
	return uint32(min(part, len(w)-1))
}
