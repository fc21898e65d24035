package repair

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/level"
)

// A quotient is a graph with one vertex for each group of vertices, which is
// whole and alike on every rank.
type quotient struct {
	*level.Level
	groups []uint32 // in ascending order
	parts  []uint32 // the label of one member
	pinned []bool   // whether any member is
}

func (q quotient) vertexOf(group uint32) uint32 {
	i, _ := slices.BinarySearch(q.groups, group)
	return uint32(i)
}

// A member is some of a group's load, and an arc some of the weight between two.
type (
	member struct {
		group, part uint32
		load        int64
		pinned      bool
	}
	arc struct {
		from, to uint32
		weight   int64
	}
)

// contract makes the quotient, given a group or level.None for each vertex held here.
func (r *repairer) contract(groups []uint32) quotient {
	if groups = r.withGhosts(groups); r.err != nil {
		return r.assemble(nil, nil)
	}
	var members []member
	var arcs []arc
	at := map[uint32]int{}
	for v, group := range groups[:r.graph.Len()] {
		if group == level.None {
			continue
		}
		i, ok := at[group]
		if !ok {
			i, at[group], members = len(members), len(members), append(members, member{group: group, part: r.labels[v]})
		}
		members[i].load += r.loadOf(uint32(v))
		members[i].pinned = members[i].pinned || r.pinned(uint32(v))
		for e := r.both.Offsets[v]; e < r.both.Offsets[v+1]; e++ {
			if other := groups[r.both.Targets[e]]; other != group && other != level.None {
				arcs = append(arcs, arc{group, other, r.weight(e)})
			}
		}
	}
	return r.assemble(members, arcs)
}

// subgraph makes the quotient whose groups are the single vertices of a part,
// given the slots of those that are held here.
func (r *repairer) subgraph(slots []uint32) quotient {
	var members []member
	var arcs []arc
	for _, v := range slots {
		members = append(members, member{r.graph.Index(v), r.labels[v], r.loadOf(v), r.pinned(v)})
		for e := r.both.Offsets[v]; e < r.both.Offsets[v+1]; e++ {
			if u := r.both.Targets[e]; r.labels[u] == r.labels[v] {
				arcs = append(arcs, arc{r.graph.Index(v), r.graph.Index(u), r.weight(e)})
			}
		}
	}
	return r.assemble(members, arcs)
}

func (r *repairer) assemble(members []member, arcs []arc) quotient {
	members, arcs = gather(r, members), gather(r, merged(arcs))
	if r.graph.Cluster() != nil {
		arcs = merged(arcs)
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.group, b.group) })
	q := quotient{Level: &level.Level{View: graph.View{Weights: []float64{}}, Scale: 1}}
	for i, m := range members {
		if i == 0 || m.group != members[i-1].group {
			q.groups, q.parts, q.pinned, q.Loads = append(q.groups, m.group), append(q.parts, m.part), append(q.pinned, false), append(q.Loads, 0)
		}
		last := len(q.groups) - 1
		q.Loads[last], q.pinned[last] = q.Loads[last]+m.load, q.pinned[last] || m.pinned
	}
	q.Offsets = make([]int64, len(q.groups)+1)
	for i, group := range q.groups {
		for ; len(arcs) > 0 && arcs[0].from == group; arcs = arcs[1:] {
			q.Targets, q.Weights = append(q.Targets, q.vertexOf(arcs[0].to)), append(q.Weights, float64(arcs[0].weight))
		}
		q.Offsets[i+1] = int64(len(q.Targets))
	}
	return q
}

// merged sorts the arcs, and adds up those with the same ends.
func merged(arcs []arc) []arc {
	ends := func(a arc) uint64 { return uint64(a.from)<<32 | uint64(a.to) }
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(ends(a), ends(b)) })
	sums := arcs[:0]
	for _, a := range arcs {
		if last := len(sums) - 1; last >= 0 && ends(sums[last]) == ends(a) {
			sums[last].weight += a.weight
		} else {
			sums = append(sums, a)
		}
	}
	return sums
}
