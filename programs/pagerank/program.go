package pagerank

import (
	"math"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// A program publishes each vertex's rank over its out-degree.
type program struct {
	PageRank
	base             float64 // what every vertex gets in the next step
	dangling, change *pregel.Sum
	// drift is not 0 outside Sync, and even is the mean rank; see ComputeBlock.
	drift, even float64
}

func (p *program) Setup(s *pregel.Setup[float64]) {
	s.Name, s.Read = "pagerank", graph.In
	p.dangling, p.change = s.Sum("dangling", pregel.PerSuperstep), s.Sum("change", pregel.PerSuperstep)
	n := float64(s.Graph().NumVertices())
	if p.base = 1 / n; s.Mode() != pregel.Sync && p.Damping > 0 {
		p.drift, p.even = (1-p.Damping)/p.Damping, 1/n
	}
	pregel.Keep(s, &p.base)
	s.Master = func(m *pregel.Master) {
		p.base = (1 - p.Damping + p.Damping*p.dangling.Value()) / n
		p.judge(m, p.change.Value())
	}
}

// judge ends the run, if it is time, after a step that changed the ranks by so much.
func (p PageRank) judge(m *pregel.Master, change float64) {
	if p.Iterations == 0 && m.Superstep() > 0 && change < p.Tolerance {
		m.Stop(pregel.Converged)
	} else if m.Superstep() == p.stepLimit() {
		m.Stop(pregel.StepLimit)
	}
}

func (p *program) Compute(v *pregel.Vertex[float64, float64]) {
	rank, degree := p.base, v.OutDegree()
	if v.Superstep() > 0 {
		rank += p.Damping * pregel.SumNeighbors(v)
	}
	if p.Iterations == 0 {
		p.change.Add(v.Worker(), math.Abs(rank-*v.State()))
	}
	*v.State() = rank
	v.Publish(rank / float64(degree))
	if degree == 0 {
		p.dangling.Add(v.Worker(), rank)
	}
}
