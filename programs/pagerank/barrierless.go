package pagerank

import (
	"math"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// A masterless is PageRank without barriers. Live counters do the master's work:
// each block keeps its part of them up to date as it computes.
type masterless struct {
	PageRank
	n      float64
	live   *pregel.Counters
	blocks []contribution
}

// The counters.
const (
	jumps   = iota // the rank that is spread over all vertices, in units of 2^-60
	change         // of the ranks in each block's last turn, in units of 2^-24 of the tolerance
	unrest         // counts the turns after which that change was too much
	settled        // the sum of the unrest that each block had seen before its last calm turn
	done
	counters
)

// A contribution is what a block has added to the counters.
type contribution [counters]int64

func (p *masterless) Setup(s *pregel.Setup[float64]) {
	s.Read, p.n, p.live = graph.In, float64(s.Graph().NumVertices()), s.Counters("live", counters)
	p.blocks = make([]contribution, (s.Graph().Len()+63)/64)
	p.live.Set(unrest, 1)
}

// Compute takes only superstep 0, since all vertices stay awake until their
// block halts.
func (p *masterless) Compute(v *pregel.Vertex[float64, float64]) {
	*v.State() = 1 / p.n
	v.Publish(1 / p.n / float64(v.OutDegree()))
	p.blocks[v.Slot()/64][jumps] += int64(p.jumping(1/p.n, v.OutDegree()) * 0x1p60)
	if own := &p.blocks[v.Slot()/64]; v.Slot()%64 == 63 || float64(v.Slot()+1) == p.n {
		p.live.Add(v.Worker(), jumps, own[jumps])
	}
}

// jumping returns how much of a rank follows no arc.
func (p *masterless) jumping(rank float64, degree int) float64 {
	if degree == 0 {
		return rank
	}
	return (1 - p.Damping) * rank
}

func (p *masterless) ComputeBlock(b *pregel.Block[float64, float64]) {
	if p.live.Get(done) > 0 {
		b.VoteToHalt()
		return
	}
	own, before := &p.blocks[b.Slot()/64], p.live.Get(unrest)
	set := func(counter int, value int64) {
		if value != own[counter] {
			p.live.Add(b.Worker(), counter, value-own[counter])
			own[counter] = value
		}
	}
	ranks := b.States()
	base, moved, jumping := float64(p.live.Get(jumps))*0x1p-60/p.n, 0.0, 0.0
	for i, sum := range pregel.NeighborSums(b) {
		rank, degree := base+p.Damping*sum, b.OutDegree(i)
		moved, jumping = moved+math.Abs(rank-ranks[i]), jumping+p.jumping(rank, degree)
		ranks[i] = rank
		b.Publish(i, rank/float64(degree))
	}
	set(jumps, int64(jumping*0x1p60))
	if set(change, int64(min(moved/p.Tolerance, 1)*0x1p24)); p.live.Get(change) >= 1<<24 {
		p.live.Add(b.Worker(), unrest, 1)
		return
	}
	// The run is over once every block has had a whole turn since the last unrest.
	if set(settled, before); p.live.Get(settled) == int64(len(p.blocks))*p.live.Get(unrest) {
		p.live.Add(b.Worker(), done, 1)
	}
}
