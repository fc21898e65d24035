package schedule

import (
	"github.com/superstep/superstep/pregel/graph"
)

// Where degrees are low and vary, a loop over the neighbours spends most of its
// time on the mispredicted branch that ends it. So a block that is wholly active
// is run in order of degree, which makes each loop as long as the one before.

const (
	firstOrderedStep = 3 // so that short runs do not pay for the sort
	maxOrderedDegree = 4 // the mean above which reading the rows in order is worth more
)

// OrderPays reports whether running by degree pays for a view from this step on.
func OrderPays(view *graph.View, step int) bool {
	return step >= firstOrderedStep && len(view.Targets) <= maxOrderedDegree*view.Len()
}

// An Order lists a block's vertices by degree. The zero value is yet to be sorted.
type Order [64]uint8

// Of returns the order of a whole block, which it sorts on first use.
func (o *Order) Of(view *graph.View, at uint32) *Order {
	if o[0] == o[1] {
		o.sort(view.Offsets[at*64:][:65])
	}
	return o
}

// sort is a counting sort. Degrees from 63 up count as one.
func (o *Order) sort(offsets []int64) {
	var degrees [64]uint8
	var starts [65]uint8
	for lane := range degrees {
		degrees[lane] = uint8(min(63, offsets[lane+1]-offsets[lane]))
		starts[degrees[lane]+1]++
	}
	for d := range 64 {
		starts[d+1] += starts[d]
	}
	for lane, d := range degrees {
		o[starts[d]] = uint8(lane)
		starts[d]++
	}
}
