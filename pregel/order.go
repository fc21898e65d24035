package pregel

import "sync/atomic"

// Where degrees are low and vary, a loop over the neighbours spends most of its
// time on the mispredicted branch that ends it. So a block that is wholly active
// is run in order of degree, which makes each loop as long as the one before.

const (
	firstOrderedStep = 3 // so that short runs do not pay for the sort
	maxOrderedDegree = 4 // the mean above which reading the rows in order is worth more
)

// considerOrder turns running by degree on, if it is time and it pays.
func (e *engine[S, M]) considerOrder() {
	if e.orders == nil && e.step >= firstOrderedStep && e.setup.Read != 0 && !e.inIndexOrder &&
		len(e.vertices[0].read.Targets) <= maxOrderedDegree*len(e.states) {
		e.orders = make([]blockOrder, len(e.awake))
	}
}

// A blockOrder lists a block's vertices by degree. The zero value is unsorted.
type blockOrder [64]uint8

func (e *engine[S, M]) runByDegree(v *Vertex[S, M], block uint32) {
	order := &e.orders[block]
	if order[0] == order[1] {
		order.sort(v.read.Offsets[block*64:][:65])
	}
	program, has := e.program, &e.box.has[block]
	for _, lane := range order {
		v.slot, v.draws, v.mail = block*64+uint32(lane), 0, 0
		if v.post.atOnce && atomic.LoadUint64(has)>>(lane%64)&1 != 0 {
			v.mail = e.box.takeNow(v.slot, &v.inbox)
		}
		if program.Compute(v); v.atOnce {
			v.show()
		}
	}
}

// sort is a counting sort. Degrees from 63 up count as one.
func (o *blockOrder) sort(offsets []int64) {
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
