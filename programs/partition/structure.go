package partition

import "github.com/superstep/superstep/pregel/graph"

// Structure holds the measures of a partition that cost more than [Metrics].
type Structure struct {
	// CommunicationVolume adds up, over all vertices, the number of other
	// parts in which each has a neighbour.
	CommunicationVolume int64
	// Pieces gives the number of connected pieces in each part.
	Pieces []int64

	_ struct{}
}

// Structure measures a partition, given the part of each vertex held here.
func (p *Problem) Structure(labels []uint32) (Structure, error) {
	if err := p.checkLabels(labels); err != nil {
		return Structure{}, err
	}
	g, k := p.graph, p.K()
	labels, err := graph.WithGhosts(g, labels)
	if err != nil {
		return Structure{}, err
	}
	first, err := firstOfPiece(g, labels)
	if err != nil {
		return Structure{}, err
	}
	counts := make([]int64, k+1) // the pieces, then the volume
	seenBy := make([]uint32, k)
	both := g.View(graph.Both)
	for v := range uint32(g.Len()) {
		if first[v] == g.Index(v) {
			counts[labels[v]]++
		}
		seenBy[labels[v]] = v + 1
		for _, u := range both.Row(v) {
			if seenBy[labels[u]] != v+1 {
				seenBy[labels[u]] = v + 1
				counts[k]++
			}
		}
	}
	counts, err = sumRanks(g, counts)
	return Structure{CommunicationVolume: counts[k], Pieces: counts[:k]}, err
}

// firstOfPiece returns, for each vertex, the least index that it can reach
// without leaving its part.
func firstOfPiece(g *graph.Graph, labels []uint32) ([]uint32, error) {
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
		var changed int64
		for v := range first {
			if index := known[root(uint32(v))]; index < first[v] {
				first[v], changed = index, 1
			}
		}
		if all, err := sumRanks(g, []int64{changed}); err != nil || all[0] == 0 {
			return first, err
		}
	}
}
