package partition

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/repair"
)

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
	first, err := repair.FirstOfPiece(g, labels)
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
