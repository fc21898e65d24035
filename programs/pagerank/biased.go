package pagerank

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Biased is PageRank whose walker has preferences, as NetworkX defines them.
type Biased struct {
	PageRank
	// Weighted has it follow arcs in proportion to their weights, none of which may
	// be negative. A vertex whose arcs all weigh 0 has none to follow.
	Weighted bool
	// Jumps, if not nil, has a number of at least 0 for each vertex held here. The
	// walker jumps to the vertices in proportion to them, also from one with no arc.
	Jumps []float64

	_ struct{}
}

// ErrNoJumps says that all the Jumps are 0.
var ErrNoJumps = errors.New("no vertex of the graph has a number above 0 for the walker to jump by")

// Run returns each vertex's rank as its state. It needs barriers.
func (b Biased) Run(ctx context.Context, g *graph.Graph, o pregel.Options) (r pregel.Result[float64], err error) {
	if b.Weighted = b.Weighted && g.Weighted(); !b.Weighted && b.Jumps == nil {
		return b.PageRank.Run(ctx, g, o)
	} else if err := b.Check(o.Mode); err != nil {
		return r, err
	}
	p := &biased{Biased: b}
	if p.Jumps, err = shares(g, b.Jumps); err != nil {
		return r, err
	}
	for _, w := range g.View(graph.Out).Weights {
		if b.Weighted && w < 0 {
			return r, fmt.Errorf("an arc weighs %v, and PageRank cannot follow a negative weight", w)
		}
	}
	if r, err = pregel.Run(ctx, g, p, o); err == nil && o.Mode != pregel.Sync {
		err = normalize(g, r.States)
	}
	return r, err
}

// shares scales the jumps so that the largest, on any rank, is 1.
func shares(g *graph.Graph, jumps []float64) ([]float64, error) {
	if jumps != nil && len(jumps) != g.Len() {
		return nil, fmt.Errorf("%d vertices were given %d jumps", g.Len(), len(jumps))
	}
	scaled, most := make([]float64, g.Len()), 0.0
	for v := range scaled {
		if scaled[v] = 1; jumps != nil {
			scaled[v] = jumps[v]
		}
		if !(scaled[v] >= 0 && scaled[v] <= math.MaxFloat64) {
			return nil, fmt.Errorf("the jumps to vertex %s weigh %v, but must be a number from 0", g.IDs().Text(uint32(v)), scaled[v])
		}
		most = max(most, scaled[v])
	}
	ranks, err := graph.Gather(g, []float64{most})
	for _, theirs := range ranks {
		most = max(most, theirs)
	}
	if err == nil && most == 0 {
		return nil, ErrNoJumps
	}
	for v := range scaled {
		scaled[v] /= most
	}
	return scaled, err
}

// A biased program publishes each vertex's rank over its out-weight. It measures
// the rank that jumps, so outside Sync the ranks keep their proportions while their
// sum drifts.
type biased struct {
	Biased
	jumping, change, shares *pregel.Sum
	jump                    float64 // what a share of 1 gets in the next step
}

func (p *biased) Setup(s *pregel.Setup[float64]) {
	s.Name, s.Read = "pagerank", graph.In
	p.jumping, p.change, p.shares = s.Sum("jumping", pregel.PerSuperstep), s.Sum("change", pregel.PerSuperstep), s.Sum("shares", pregel.Persistent)
	pregel.Keep(s, &p.jump)
	s.Master = func(m *pregel.Master) {
		p.jump = p.jumping.Value() / p.shares.Value()
		p.judge(m, p.change.Value())
	}
}

func (p *biased) Compute(v *pregel.Vertex[float64, float64]) {
	share, out, rank := p.Jumps[v.Slot()], float64(v.OutDegree()), 0.0
	switch {
	case v.Superstep() == 0:
		rank = 1 / float64(v.NumVertices())
		p.shares.Add(v.Worker(), share)
	case p.Weighted:
		weights := v.Weights()
		for i, offer := range v.Neighbors() {
			rank += offer * weights[i]
		}
	default:
		rank = pregel.SumNeighbors(v)
	}
	if rank += p.jump * share; p.Weighted {
		out = v.OutWeight()
	}
	if p.Iterations == 0 {
		p.change.Add(v.Worker(), math.Abs(rank-*v.State()))
	}
	if *v.State() = rank; out > 0 {
		v.Publish(p.Damping * rank / out)
		rank *= 1 - p.Damping
	}
	p.jumping.Add(v.Worker(), rank)
}
