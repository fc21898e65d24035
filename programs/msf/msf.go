// Package msf finds a minimum spanning forest, by Borůvka's method.
package msf

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
)

// Job returns the forest's edges, lower index first, with their weights. Of opposite
// arcs the lighter counts, and ties go to the lower indexes. It needs barriers.
type Job struct{}

// A state leads to the root of its tree, and has the edge by which it joined another as a root.
type state struct{ tree, exit edge }

type edge struct {
	weight          float64
	low, high, root uint32 // its ends, which are 0 in no edge, and the root at the far one
}

func lighter(a, b edge) edge {
	if a.high == 0 || b.weight < a.weight || b.weight == a.weight && (b.low < a.low || b.low == a.low && b.high < a.high) {
		return b
	}
	return a
}

// Run implements [pregel.Job].
func (Job) Run(d *pregel.Driver, g *graph.Graph) (forest []pregel.Arc[float64]) {
	g = pregel.Must(reshape.Edit{BuildOptions: graph.BuildOptions{Undirected: true, Merge: graph.MergeMin}}.Apply(g)).Graph
	states := make([]state, g.Len())
	for slot, index := range g.Indexes() {
		states[slot].tree.root = index
	}
	for pregel.Stage(d, g, hook{}, states).Supersteps > 2 { // An edge has been offered.
		pregel.Stage(d, g, jump{}, states)
	}
	for _, s := range states {
		if s.exit.high != 0 {
			forest = append(forest, pregel.Arc[float64]{From: s.exit.low, To: s.exit.high, Value: s.exit.weight})
		}
	}
	return forest
}

// hook hangs each root on the tree at the far end of its own tree's lightest edge out.
type hook struct{}

func (hook) Setup(s *pregel.Setup[edge]) {
	s.Read, s.Combiner = graph.Out, pregel.CombineFunc(lighter)
	s.Allow(pregel.Sync)
}
func (hook) Compute(v *pregel.Vertex[state, edge]) {
	s, best := v.State(), edge{}
	if v.Superstep() == 0 {
		v.Publish(s.tree)
		return
	} else if v.VoteToHalt(); v.Superstep() == 2 {
		s.exit, s.tree = v.Messages()[0], v.Messages()[0]
		return
	}
	for i, far := range v.Neighbors() {
		if u, weight := v.Edge(i); far.root != s.tree.root {
			best = lighter(best, edge{weight, min(u, v.Index()), max(u, v.Index()), far.root})
		}
	}
	if best.high != 0 {
		v.Send(s.tree.root, best)
	}
}

// jump points each vertex at its parent's parent until that is a root.
type jump struct{}

func (jump) Setup(s *pregel.Setup[uint32]) { s.Asks = true }
func (jump) Compute(v *pregel.Vertex[state, uint32]) {
	if s := v.State(); v.Superstep() > 0 {
		switch above := v.Answer(s.tree.root); {
		case above == s.tree.root:
			v.VoteToHalt()
		case above == v.Index() && above < s.tree.root: // Of two that chose each other, the lower stays a root.
			s.tree.root, s.exit = above, edge{}
		case above != v.Index():
			s.tree.root = above
		}
	}
	v.Publish(v.State().tree.root)
	v.Ask(v.State().tree.root)
}
