// Package leiden finds communities of high modularity, after Traag, Waltman and van
// Eck, "From Louvain to Leiden: guaranteeing well-connected communities" (2019).
//
// On each level, vertices move to the community that gains most. Each community is
// then refined into connected pieces, which become the next level's vertices. The
// last level has a vertex for each community, so every community is connected.
package leiden

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
	"github.com/superstep/superstep/programs/internal/tally"
)

// Job gives each vertex the least index in its community. Directions and self-loops
// do not count. Opposite arcs are one edge, which weighs what they do together, or 1
// in an unweighted graph. It runs in [pregel.Sync] and [pregel.Async].
type Job struct {
	// Resolution is above 0, and gives smaller communities as it grows. 0 means 1.
	Resolution float64
	// Iterations is how often to go through the levels, each time from the best
	// communities so far. 0 means 2.
	Iterations int

	modularity float64
}

// Modularity returns that of the last run's communities, at its resolution.
func (j *Job) Modularity() float64 { return j.modularity }

// Check reports a setting that is out of range.
func (j *Job) Check() error {
	if !(j.Resolution >= 0 && j.Resolution <= math.MaxFloat64) {
		return fmt.Errorf("the resolution is %v, but must be above 0", j.Resolution)
	} else if j.Iterations < 0 {
		return fmt.Errorf("the number of iterations is %d, but cannot be negative", j.Iterations)
	}
	return nil
}

// A node is a vertex of a level. Communities and pieces are named by the level's indexes.
type node struct {
	weight           int64 // of all the edges at its members
	community, piece uint32
	first            uint32 // the least index among its members
}

// A search is what the stages of one job share.
type search struct {
	driver  *pregel.Driver
	tallies []tally.Tally // one a worker
	// penalty is the resolution over the total weight of the vertices.
	penalty, total float64
}

// Run implements [pregel.Job].
func (j *Job) Run(d *pregel.Driver, g *graph.Graph) []uint32 {
	d.Allow(pregel.Sync, pregel.Async)
	pregel.Must(0, cmp.Or(j.Check(), checkWeights(g)))
	edit := reshape.Edit{BuildOptions: graph.BuildOptions{Undirected: true}, Scale: pregel.Must(tally.Scale(g))}
	g = pregel.Must(edit.Apply(g)).Graph
	total, _, err := tally.Total(g, 1)
	s := &search{driver: d, total: max(1, pregel.Must(total, err))}
	s.penalty = cmp.Or(j.Resolution, 1) / s.total

	labels := g.Indexes()
	for round := range d.Loop(&labels, &j.modularity) {
		if round == cmp.Or(j.Iterations, 2) {
			break
		}
		nodes := make([]node, g.Len())
		for slot := range nodes {
			nodes[slot] = node{weight: weightOf(g, uint32(slot)), community: labels[slot], first: g.Index(uint32(slot))}
		}
		if found, modularity := s.level(g, nodes); round == 0 || modularity > j.modularity {
			labels, j.modularity = found, modularity
		}
	}
	return labels
}

func checkWeights(g *graph.Graph) error {
	weights := g.View(graph.Out).Weights
	if at := slices.IndexFunc(weights, func(w float64) bool { return w < 0 }); at >= 0 {
		return fmt.Errorf("an edge weighs %v, and modularity has no meaning with a negative weight", weights[at])
	}
	return nil
}

func weightOf(g *graph.Graph, slot uint32) (sum int64) {
	view := g.View(graph.Out)
	if view.Weights == nil {
		return int64(view.Degree(slot))
	}
	for _, w := range view.Weights[view.Offsets[slot]:view.Offsets[slot+1]] {
		sum += int64(w)
	}
	return sum
}

// level improves the communities of a level and all above it, and returns for each
// node the least index in its community.
func (s *search) level(g *graph.Graph, nodes []node) (labels []uint32, modularity float64) {
	d := s.driver
	pregel.Stage(d, g, &move{search: s}, nodes)
	next := pregel.Stage(d, g, &refine{search: s}, nodes).Change
	if next.Graph.NumVertices() == g.NumVertices() {
		for _, n := range nodes {
			labels = append(labels, n.first)
		}
		score := &score{search: s}
		pregel.Stage(d, g, score, nodes)
		return labels, score.modularity()
	}
	pregel.Stage(d, g, rename{next.To}, nodes)
	labels, modularity = s.level(next.Graph, pregel.Must(reshape.Forward(next, nodes, func(piece *node, n node) { piece.weight += n.weight; piece.first = min(piece.first, n.first) })))
	return pregel.Must(reshape.Back(next, labels, nil)), modularity
}

// rename names each community by the least of its pieces' indexes on the next level.
type rename struct{ to []uint32 }

func (rename) Setup(s *pregel.Setup[uint32]) {
	s.Asks, s.Combiner = true, pregel.CombineMin[uint32]()
	s.Allow(pregel.Sync)
}

func (r rename) Compute(v *pregel.Vertex[node, uint32]) {
	switch n := v.State(); v.Superstep() {
	case 0:
		if n.piece == v.Index() {
			v.Send(n.community, r.to[v.Slot()])
		}
	case 1:
		for _, least := range v.Messages() {
			v.Publish(least)
		}
		v.Ask(n.community)
	default:
		n.community = v.Answer(n.community)
		v.VoteToHalt()
	}
}

// score adds up the modularity of a level whose nodes are whole communities.
type score struct {
	*search
	cut      *pregel.Count
	expected *pregel.Sum
}

func (p *score) Setup(s *pregel.Setup[struct{}]) {
	p.cut, p.expected = s.Count("cut", pregel.Persistent), s.Sum("expected", pregel.Persistent)
}

func (p *score) Compute(v *pregel.Vertex[node, struct{}]) {
	weight := float64(v.State().weight)
	p.cut.Add(v.Worker(), int64(v.OutWeight()))
	p.expected.Add(v.Worker(), weight*weight)
	v.VoteToHalt()
}

func (p *score) modularity() float64 {
	if p.expected.Value() == 0 { // There is no edge.
		return 0
	}
	return 1 - (float64(p.cut.Value())+p.penalty*p.expected.Value())/p.total
}
