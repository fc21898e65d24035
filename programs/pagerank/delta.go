package pagerank

import "github.com/superstep/superstep/pregel"

// A delta is PageRank without a master. A vertex keeps the rank that reaches it
// and passes a damped share on, once that is worth a message. Rank that reaches
// a vertex with no out-arc goes no further, which scales all ranks alike.
type delta struct {
	damping   float64
	threshold float64
}

type holding struct{ rank, unsent float64 }

func (*delta) Setup(s *pregel.Setup[float64]) { s.Combiner = pregel.CombineSum[float64]() }

func (p *delta) Compute(v *pregel.Vertex[holding, float64]) {
	s := v.State()
	if v.Superstep() == 0 {
		*s = holding{1, 1}
	}
	for _, arrived := range v.Messages() {
		s.rank, s.unsent = s.rank+arrived, s.unsent+arrived
	}
	if s.unsent > p.threshold && v.OutDegree() > 0 {
		v.SendAll(p.damping * s.unsent / float64(v.OutDegree()))
		s.unsent = 0
	}
	v.VoteToHalt()
}
