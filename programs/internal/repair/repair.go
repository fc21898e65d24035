// Package repair makes a partition fit its problem, at little cost in cut: it
// keeps the caps, splits and merges parts, and joins stray pieces.
//
// No result depends on how the graph is spread over ranks: each rank proposes
// moves of its own vertices, and all of them then make the same choice.
package repair

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
)

// A Problem is what a repair needs to know.
type Problem struct {
	Graph *graph.Graph
	// Loads and Bounds are as budget.Of returns them.
	Loads []int64
	budget.Bounds
	// Pins has the part that each vertex held here is fixed to, or level.None. It may be nil.
	Pins []uint32
}

// Pose returns the Problem of a graph's loads.
func Pose[K budget.Kind](g *graph.Graph, kinds []K, pins []uint32) Problem {
	loads, bounds := budget.Of(kinds)
	if len(kinds) == 1 { // The caps may be raised, so a load above them must keep its size.
		loads = kinds[0].Loads()
	}
	return Problem{g, loads, bounds, pins}
}

// leeway is the share of its cap that a part gets on top of what packing needs,
// where the caps cannot be met. The last few percent would cost most of the cut.
const leeway = 0.03

// Balance changes labels so that no part is empty or, if it can, outside its bounds.
func Balance(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		if r.excess() > 0 && p.Kinds == 1 {
			r.meetCaps()
		}
		r.even()
		r.fillEmptyParts()
	})
}

// Ease brings the parts as near to their caps as it can without scattering vertices.
func Ease(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		if p.Kinds == 1 {
			r.shed(false)
			r.relay(false)
		}
	})
}

func (r *repairer) meetCaps() {
	before := slices.Clone(r.labels)
	if r.ease(true) {
		return
	}
	hubs, short := r.packHubs()
	if short > 0 {
		for part, limit := range r.limits {
			r.limits[part] += short + int64(leeway*float64(limit))
		}
		r.heaviest = slices.Max(r.limits)
		r.relabel(func(v uint32) uint32 { return before[v] })
		if r.ease(true) {
			return
		}
		hubs, _ = r.packHubs()
	}
	for _, m := range hubs {
		r.apply(m, m.to)
	}
	r.ease(false)
}

// ease takes load off the overfull parts in several ways, the gentlest first,
// and reports whether that was enough. Unless it may spill, it overfills no other.
func (r *repairer) ease(spill bool) bool {
	r.shed(false)
	r.relay(spill)
	r.shed(true)
	return r.excess() == 0
}

// fillEmptyParts gives each empty part the vertex that its own part misses least.
func (r *repairer) fillEmptyParts() {
	var empty []uint32
	smallest := int64(math.MaxInt64)
	for part, size := range r.size {
		if size == 0 {
			empty, smallest = append(empty, uint32(part)), min(smallest, r.limits[part])
		}
	}
	if empty == nil {
		return
	}
	var moves []move
	for v := range uint32(r.graph.Len()) {
		if !r.pinned(v) {
			m := r.count(v)
			if r.tally.Clear(); m.load > smallest { // The last resort, lightest first.
				m.cost = 0x1p70 * float64(m.load)
			}
			moves = append(moves, m)
		}
	}
	// A move is passed over only as the last of its part, so k are enough.
	for _, m := range agreeOn(r, moves, func(all []move) []move { return all[:min(len(all), len(r.size))] }) {
		if len(empty) > 0 && r.size[m.from] > 1 {
			r.apply(m, empty[0])
			empty = empty[1:]
		}
	}
}
