package repair

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"github.com/superstep/superstep/programs/internal/bisect"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
)

const (
	// overfill is the most by which whole parts may pass a cap when merged.
	overfill = 1.25
	// Loyalty is the factor on the cut that is worth paying for the surviving
	// parts to stay apart and keep their vertices.
	Loyalty = 1.25
)

// Merge makes fewer parts of whole earlier ones, where some labels are k or
// more. Labels may be level.None. If whole parts do not fit the caps, it changes nothing.
func Merge(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		k := uint32(len(r.load))
		if lost := slices.ContainsFunc(labels, func(l uint32) bool { return l >= k && l != level.None }); !slices.Contains(gather(r, []bool{lost}), true) {
			return
		}
		q := r.contract(labels)
		total := 0.0
		for _, share := range r.shares {
			total += share
		}
		for part, limit := range r.limits { // Vertices with no part yet will need room too.
			r.limits[part] = int64(math.Ceil(float64(limit) * (float64(q.TotalLoad()) + 1) / (total + 1)))
		}
		task := bisect.Task{Bounds: budget.Single(r.shares, r.limits), Repeats: 4, Tries: 8, Workers: runtime.GOMAXPROCS(0)}
		free := task.Run(q.Level)
		q.Pins = make([]uint32, q.Len())
		for i, label := range q.groups {
			if q.Pins[i] = label; label >= k {
				q.Pins[i] = level.None
			}
		}
		best := task.Run(q.Level)
		if r.fits(q, free) && (!r.fits(q, best) || q.cut(best) > Loyalty*q.cut(free)) {
			best = r.renamed(q, free)
		}
		if r.fits(q, best) {
			r.relabel(func(v uint32) uint32 {
				if labels[v] == level.None {
					return level.None
				}
				return best[q.vertexOf(labels[v])]
			})
		}
	})
}

func (r *repairer) fits(q quotient, parts []uint32) bool {
	loads := make([]float64, len(r.limits))
	for i, part := range parts {
		if loads[part] += float64(q.Loads[i]); loads[part] > overfill*float64(r.limits[part]) {
			return false
		}
	}
	return true
}

func (q quotient) cut(parts []uint32) (cut float64) {
	for i, part := range parts {
		for e := q.Offsets[i]; e < q.Offsets[i+1]; e++ {
			if parts[q.Targets[e]] != part {
				cut += q.Weights[e]
			}
		}
	}
	return cut
}

// renamed has parts of equal caps trade labels, so that each takes that of its
// heaviest earlier part where it can.
func (r *repairer) renamed(q quotient, parts []uint32) []uint32 {
	name := make([]uint32, len(r.limits))
	for part := range name {
		name[part] = uint32(part)
	}
	holder, named := slices.Clone(name), make([]bool, len(name))
	order := slices.Clone(q.groups[:q.vertexOf(uint32(len(name)))])
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(q.Loads[q.vertexOf(b)], q.Loads[q.vertexOf(a)]) })
	for _, label := range order {
		if part, other := parts[q.vertexOf(label)], holder[label]; !named[part] && r.limits[part] == r.limits[label] {
			name[other], holder[name[part]] = name[part], other
			name[part], holder[label], named[part] = label, part, true
		}
	}
	return level.Project(level.Map{To: parts}, name)
}

// Split deals the labels of the empty parts to the fullest ones, and cuts each
// of those up among its labels.
func Split(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		k, shares := len(r.load), slices.Clone(r.shares)
		heirs := make([][]uint32, k)
		for part := range uint32(k) {
			if r.size[part] == 0 {
				fullest := argmax(k, func(part uint32) float64 { return float64(r.load[part]) / max(1, shares[part]) })
				heirs[fullest], shares[fullest] = append(heirs[fullest], part), shares[fullest]+shares[part]
			}
		}
		members := make([][]uint32, k)
		for v, part := range labels {
			if heirs[part] != nil {
				members[part] = append(members[part], uint32(v))
			}
		}
		next := slices.Clone(labels)
		for part := range uint32(k) {
			if heirs[part] != nil {
				r.divide(members[part], append([]uint32{part}, heirs[part]...), next)
			}
		}
		r.relabel(func(v uint32) uint32 { return next[v] })
	})
}

// divide cuts up the first of the parts, whose vertices here are given, among
// them all, and writes the result to labels.
func (r *repairer) divide(slots, parts, labels []uint32) {
	q, among := r.subgraph(slots), level.Map{To: parts}
	if r.err != nil {
		return
	}
	if slices.Contains(q.pinned, true) {
		q.Pins = slices.Repeat([]uint32{level.None}, q.Len())
		for i, pinned := range q.pinned {
			if pinned {
				q.Pins[i] = 0
			}
		}
	}
	task := bisect.Task{
		Bounds:  budget.Single(level.Project(among, r.shares), level.Project(among, r.limits)),
		Repeats: min(8, 2+1<<13/(1+q.Len())), Tries: 6, Workers: runtime.GOMAXPROCS(0),
	}
	pieces, sizes := task.Run(q.Level), make([]int, len(parts))
	for _, piece := range pieces {
		sizes[piece]++
	}
	// The largest piece keeps the label, so that the fewest vertices move.
	if largest := slices.Index(sizes, slices.Max(sizes)); q.Pins == nil && task.Most[largest] == task.Most[0] {
		parts[0], parts[largest] = parts[largest], parts[0]
	}
	for _, v := range slots {
		labels[v] = parts[pieces[q.vertexOf(r.graph.Index(v))]]
	}
}
