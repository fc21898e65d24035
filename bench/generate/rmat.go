package generate

import (
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
)

// RMATOptions sizes an [RMAT] graph. Give Scale or Vertices.
type RMATOptions struct {
	// Scale puts the ids below 2^Scale. It runs from 1 to 30.
	Scale int
	// Vertices puts the ids below a number that need not be a power of two.
	Vertices int
	// Degree is the number of arcs drawn for each id; it may be fractional.
	Degree float64
	Seed   uint64

	_ struct{}
}

// RMAT returns a skewed directed graph. Each arc descends through the quadrants
// of the adjacency matrix with Graph500's probabilities 0.57, 0.19, 0.19 and
// 0.05, and the ids are then shuffled. As in Graph500, some arcs are loops or
// repeats, and many ids get no arc.
func RMAT(o RMATOptions) (*Source, error) {
	n := o.Vertices
	switch {
	case n != 0 && o.Scale != 0:
		return nil, errors.New("give the scale or the number of vertices, not both")
	case n == 0 && (o.Scale < 1 || o.Scale > 30):
		return nil, fmt.Errorf("the scale must be from 1 to 30, got %d", o.Scale)
	case n == 0:
		n = 1 << o.Scale
	}
	if err := checkVertices(n); err != nil {
		return nil, err
	}
	arcs, err := arcCount(n, o.Degree)
	if err != nil {
		return nil, err
	}
	table, ids, scale := newDescents(), newShuffle(n, o.Seed), bits.Len(uint(n-1))
	draw := func(dst []arc, block int64, random *rand.PCG) []arc {
		for count := int(min(blockArcs, arcs-block*blockArcs)); len(dst) < count; {
			if from, to := table.cell(scale, random); max(from, to) < uint64(n) {
				dst = append(dst, arc{ids.of(from), ids.of(to)})
			}
		}
		return dst
	}
	return &Source{ids: n, seed: o.Seed, blocks: blocksFor(arcs, blockArcs), draw: draw}, nil
}

// descents lists the outcomes of two levels, each as often as it is likely, so
// that a descent takes no branch. Bits 2 and 3 are the row, 0 and 1 the column.
type descents [100 * 100]uint8

func newDescents() *descents {
	quadrant := func(percentile int) uint8 {
		switch {
		case percentile < 57:
			return 0b000
		case percentile < 57+19:
			return 0b001
		case percentile < 57+19+19:
			return 0b100
		}
		return 0b101
	}
	var d descents
	for i := range d {
		d[i] = quadrant(i/100)<<1 | quadrant(i%100)
	}
	return &d
}

// cell draws a cell of the matrix of side 2^scale, six levels to a random word.
func (d *descents) cell(scale int, random *rand.PCG) (row, column uint64) {
	for level := 0; level < scale; level += 6 {
		word := random.Uint64()
		for range 3 {
			var i uint64
			i, word = bits.Mul64(word, uint64(len(d)))
			row, column = row<<2|uint64(d[i]>>2), column<<2|uint64(d[i]&3)
		}
	}
	mask := uint64(1)<<scale - 1
	return row & mask, column & mask
}
