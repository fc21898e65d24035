package pagerank

import (
	"math"
	"math/bits"

	"github.com/superstep/superstep/pregel"
)

// ComputeBlock is Compute for many vertices at once.
//
// Outside Sync a step does not keep the sum of the ranks at 1, and pulling it back
// would take many steps. So the random jumps carry their share of the sum as it
// is, by counting that share of its drift as dangling, and Run scales the result.
func (p *program) ComputeBlock(b *pregel.Block[float64, float64]) {
	ranks, measured := b.States(), p.Iterations == 0 || p.drift != 0
	var before [64]float64
	if measured {
		copy(before[:], ranks)
	}
	for rest := update(b, p.base, p.Damping); rest != 0; rest &= rest - 1 {
		p.dangling.Add(b.Worker(), ranks[bits.TrailingZeros64(rest)])
	}
	if measured {
		p.measure(b.Worker(), before[:len(ranks)], ranks)
	}
}

// update gives a block its new ranks, and returns a bit for each vertex without
// an out-arc.
func update(b *pregel.Block[float64, float64], base, damping float64) (dangling uint64) {
	ranks := b.States()
	for i, sum := range pregel.NeighborSums(b) {
		rank, degree := base+damping*sum, b.OutDegree(i)
		if ranks[i] = rank; degree == 0 {
			dangling |= 1 << (i & 63)
		}
		b.Publish(i, rank/float64(degree))
	}
	return dangling
}

// measure adds up how the ranks have changed. In Sync the sum must not depend on
// which vertices share a block.
func (p *program) measure(w pregel.Worker, before, ranks []float64) {
	if p.drift == 0 {
		for i, rank := range ranks {
			p.change.Add(w, math.Abs(rank-before[i]))
		}
		return
	}
	var change, total float64
	for i, rank := range ranks {
		change, total = change+math.Abs(rank-before[i]), total+rank
	}
	p.change.Add(w, change)
	p.dangling.Add(w, p.drift*(total-p.even*float64(len(ranks))))
}
