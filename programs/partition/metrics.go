package partition

import (
	"context"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Metrics says how good a partition is.
type Metrics struct {
	// LocalEdges is the share of the arcs, or of their weight, that have both
	// ends in one part. It is 1 where there are none.
	LocalEdges float64
	// EdgeCut is the number of joined pairs that are in different parts, or in
	// a weighted graph the weight between them. An undirected edge counts once.
	EdgeCut float64
	// MaxNormalizedLoad is the greatest ratio of a part's load to its share, over
	// all loads.
	MaxNormalizedLoad float64
	// Balanced says that no part is over a cap or under a floor.
	Balanced bool
	// Loads and Sizes give each part's first load and its number of vertices.
	Loads, Sizes []int64
	// AllLoads runs beside [Problem.AllLoads].
	AllLoads []LoadMetrics

	_ struct{}
}

// LoadMetrics says how evenly one load is spread.
type LoadMetrics struct {
	// Parts has what each part holds.
	Parts []int64
	// Max and Min are the greatest and the least ratio of that to the part's share.
	Max, Min float64
	// Over and Under say that some part is over its cap, or under its floor.
	Over, Under bool

	_ struct{}
}

func (l *Load) measure(parts []int64) LoadMetrics {
	m := LoadMetrics{Parts: parts, Max: 1, Min: 1}
	for part, load := range parts {
		m.Over, m.Under = m.Over || load > l.limits[part], m.Under || load < l.floors[part]
		if l.total > 0 {
			m.Max, m.Min = max(m.Max, float64(load)/l.shares[part]), min(m.Min, float64(load)/l.shares[part])
		}
	}
	return m
}

// Evaluate measures a partition, given the part of each vertex held here.
func (p *Problem) Evaluate(labels []uint32) (m Metrics, err error) {
	if err := p.checkLabels(labels); err != nil {
		return m, err
	}
	m.Balanced, m.LocalEdges = true, 1
	for _, l := range p.loads {
		parts, sizes, err := p.weigh(l, labels)
		if err != nil {
			return m, err
		}
		one := l.measure(parts)
		m.AllLoads, m.Sizes = append(m.AllLoads, one), sizes
		m.Balanced, m.MaxNormalizedLoad = m.Balanced && !one.Over && !one.Under, max(m.MaxNormalizedLoad, one.Max)
	}
	m.Loads = m.AllLoads[0].Parts

	c := &cutCounter{labels: labels}
	if _, err := pregel.Run(context.Background(), p.graph, c, pregel.Options{}); err != nil {
		return m, err
	}
	local, cut := c.local.Value(), c.cut.Value()
	if local+cut > 0 {
		m.LocalEdges = local / (local + cut)
	}
	if m.EdgeCut = float64(c.pairs.Value() / 2); p.graph.Weighted() {
		m.EdgeCut = cut / 2
	}
	return m, nil
}

// A cutCounter is the vertex program that counts each edge from both its ends.
type cutCounter struct {
	labels     []uint32
	local, cut *pregel.Sum
	pairs      *pregel.Count // that are cut
}

func (c *cutCounter) Setup(s *pregel.Setup[uint32]) {
	s.WeightsOptional = true
	s.Read = graph.Both
	c.local, c.cut = s.Sum("local", pregel.PerSuperstep), s.Sum("cut", pregel.PerSuperstep)
	c.pairs = s.Count("pairs", pregel.PerSuperstep)
}

func (c *cutCounter) Compute(v *pregel.Vertex[struct{}, uint32]) {
	own := c.labels[v.Slot()]
	if v.Superstep() == 0 {
		v.Publish(own)
		return
	}
	var weight [2]float64 // local, cut
	pairs, weights, counts := 0, v.Weights(), v.Multiplicities()
	for i, label := range v.Neighbors() {
		cut := 0
		if label != own {
			cut = 1
		}
		pairs += cut
		if weights != nil {
			weight[cut] += weights[i]
		} else if counts != nil {
			weight[cut] += float64(counts[i])
		}
	}
	if weights == nil && counts == nil {
		weight = [2]float64{float64(v.NumNeighbors() - pairs), float64(pairs)}
	}
	c.local.Add(v.Worker(), weight[0])
	if pairs > 0 {
		c.cut.Add(v.Worker(), weight[1])
		c.pairs.Add(v.Worker(), int64(pairs))
	}
	v.VoteToHalt()
}
