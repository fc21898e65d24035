package graph

import "slices"

type arcCounts struct{ arcs, edges int64 }

// countArcs counts arcs and unordered pairs without building a view.
func (g *Graph) countArcs() arcCounts {
	var loops int64
	for v := range uint32(g.Len()) {
		if slices.Contains(g.out.Row(v), v) {
			loops++
		}
	}
	arcs := int64(len(g.out.Targets)) - loops
	switch {
	case g.attrs.Undirected:
		return arcCounts{arcs, arcs / 2}
	case g.both.done.Load():
		return arcCounts{arcs, (int64(len(g.both.value.Targets)) - loops) / 2}
	}
	return arcCounts{arcs, arcs - mutualPairs(g.out)}
}

// mutualPairs counts the pairs joined in both directions. Sources are visited
// in ascending order, so each row is searched once, by a cursor.
func mutualPairs(a *View) (pairs int64) {
	cursors := slices.Clone(a.Offsets)
	for v := range uint32(a.Len()) {
		for _, u := range a.Row(v) {
			if u <= v {
				continue
			}
			at, end := cursors[u], a.Offsets[u+1]
			for at < end && a.Targets[at] < v {
				at++
			}
			if at < end && a.Targets[at] == v {
				pairs++
			}
			cursors[u] = at
		}
	}
	return pairs
}
