package repair

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// FirstOfPiece returns, for each vertex, the least index that it can reach
// without leaving its part. The labels include those of the ghosts.
func FirstOfPiece(g *graph.Graph, labels []uint32) ([]uint32, error) {
	parent := make([]uint32, g.NumSlots())
	for v := range parent {
		parent[v] = uint32(v)
	}
	root := func(v uint32) uint32 {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	first, both := make([]uint32, g.Len()), g.View(graph.Both)
	for v := range uint32(g.Len()) {
		first[v] = g.Index(v)
		for _, u := range both.Row(v) {
			if labels[u] == labels[v] {
				a, b := root(u), root(v)
				parent[max(a, b)] = min(a, b)
			}
		}
	}
	// A piece that spans ranks learns its least index over several rounds.
	for {
		known, err := graph.WithGhosts(g, first)
		if err != nil {
			return nil, err
		}
		for v, index := range known {
			r := root(uint32(v))
			known[r] = min(known[r], index)
		}
		changed := false
		for v := range first {
			if index := known[root(uint32(v))]; index < first[v] {
				first[v], changed = index, true
			}
		}
		if all, err := graph.Gather(g, []bool{changed}); err != nil || !slices.Contains(all, true) {
			return first, err
		}
	}
}

// JoinStrays gives each connected piece of a part but the heaviest to a
// neighbouring part, and restores the caps. It repeats that for as long as the
// cut falls and the balance gets no worse.
func JoinStrays(p Problem, labels []uint32) error {
	const maxRounds = 4
	return change(p, labels, func(r *repairer) {
		for range maxRounds {
			before, cut, strain := slices.Clone(r.labels), r.cut(), r.strain()
			if !r.joinStrays() {
				return
			}
			if r.ease(true); r.strain() > strain || r.cut() >= cut {
				r.relabel(func(v uint32) uint32 { return before[v] })
				return
			}
		}
	})
}

// joinStrays ignores the caps, and reports whether it moved anything.
func (r *repairer) joinStrays() (moved bool) {
	var first []uint32
	if r.err == nil {
		first, r.err = FirstOfPiece(r.graph, r.labels)
	}
	if r.err != nil {
		return false
	}
	q := r.contract(first)
	heaviest := slices.Repeat([]int{-1}, len(r.load))
	for i, part := range q.parts {
		if heaviest[part] < 0 || q.Loads[i] > q.Loads[heaviest[part]] {
			heaviest[part] = i
		}
	}
	// Strays settle from the main pieces outwards, so that no two trade places.
	settled, queued := make([]bool, q.Len()), make([]bool, q.Len())
	var queue []uint32
	for i, part := range q.parts {
		if settled[i] = heaviest[part] == i || q.pinned[i]; settled[i] {
			queue, queued[i] = append(queue, uint32(i)), true
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i, t := queue[0], r.tally
		t.Start()
		for at, j := range q.Row(i) {
			if !queued[j] {
				queue, queued[j] = append(queue, j), true
			}
			if settled[j] && !settled[i] {
				t.Add(q.parts[j], int64(q.Weights[q.Offsets[i]+int64(at)]))
			}
		}
		if !settled[i] {
			q.parts[i], settled[i], moved = t.Heaviest(), true, true
		}
	}
	r.relabel(func(v uint32) uint32 { return q.parts[q.vertexOf(first[v])] })
	return moved
}
