package generate

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/superstep/superstep/pregel/graph"
)

// GridOptions sizes a [Grid].
type GridOptions struct {
	Width, Height int
	// Keep is the probability that an edge of the full grid is there; 0 means 1.
	// About 0.6 gives the mean degree of a road network.
	Keep float64
	Seed uint64

	_ struct{}
}

// Grid returns a rectangular lattice, numbered row after row, in which each
// edge is two opposite arcs.
func Grid(o GridOptions) (*Source, error) {
	switch {
	case o.Width < 1 || o.Height < 1:
		return nil, fmt.Errorf("the width and height must be at least 1, got %d and %d", o.Width, o.Height)
	case o.Width > graph.MaxVertices/o.Height:
		return nil, fmt.Errorf("a grid of %d by %d is over the limit of %d vertices", o.Width, o.Height, graph.MaxVertices)
	case !(o.Keep >= 0 && o.Keep <= 1):
		return nil, fmt.Errorf("the share of edges to keep must be above 0 and at most 1, got %g", o.Keep)
	}
	if err := checkVertices(o.Width * o.Height); err != nil {
		return nil, err
	}
	const blockVertices = blockArcs / 4
	n, width, keep := uint32(o.Width*o.Height), uint32(o.Width), cmp.Or(o.Keep, 1)
	draw := func(dst []arc, block int64, random *rand.PCG) []arc {
		begin := uint32(block * blockVertices)
		for v := begin; v < min(begin+blockVertices, n); v++ {
			if (v+1)%width != 0 && chance(random, keep) {
				dst = append(dst, arc{v, v + 1}, arc{v + 1, v})
			}
			if v+width < n && chance(random, keep) {
				dst = append(dst, arc{v, v + width}, arc{v + width, v})
			}
		}
		return dst
	}
	return &Source{ids: int(n), seed: o.Seed, blocks: blocksFor(int64(n), blockVertices), draw: draw}, nil
}
