// Package gonumgraph converts graphs to and from those of gonum.
package gonumgraph

import (
	"math"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/superstep/superstep/pregel/graph"
)

// From returns a copy of src, self-loops included, whose ids are the nodes' IDs
// in decimal. It is undirected if src is a gonum Undirected and not a Directed,
// and weighted if src is a Weighted.
func From(src gonum.Graph) (*graph.Graph, error) {
	_, directed := src.(gonum.Directed)
	_, undirected := src.(gonum.Undirected)
	weights, weighted := src.(gonum.Weighted)
	o := graph.BuildOptions{Undirected: undirected && !directed, Weighted: weighted, KeepLoops: true}
	b := graph.NewBuilder(o)
	for nodes := src.Nodes(); nodes.Next(); {
		v := nodes.Node().ID()
		from := strconv.FormatInt(v, 10)
		b.AddVertex(from)
		for targets := src.From(v); targets.Next(); {
			u, w := targets.Node().ID(), 1.0
			if o.Undirected && u < v {
				continue
			}
			if weighted {
				w = weights.WeightedEdge(v, u).Weight()
			}
			b.AddWeightedEdge(from, strconv.FormatInt(u, 10), w)
		}
	}
	return b.Build()
}

// To returns a copy of g as a *simple.WeightedUndirectedGraph if g is
// undirected, and else as a *simple.WeightedDirectedGraph. An edge without a
// weight weighs 1, and self-loops, which those types refuse, are left out.
//
// A node's ID is its vertex's index, so g.IDs().Text gives its id. g must be a
// whole graph, not a share.
func To(g *graph.Graph) gonum.Weighted {
	if g.Cluster() != nil {
		panic("gonumgraph: the graph is one rank's share")
	}
	var dst interface {
		gonum.Weighted
		gonum.WeightedBuilder
	} = simple.NewWeightedDirectedGraph(0, math.Inf(1))
	if g.Undirected() {
		dst = simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	}
	for v := range g.Len() {
		dst.AddNode(simple.Node(v))
	}
	out := g.View(graph.Out)
	for v := range uint32(g.Len()) {
		for i, u := range out.Row(v) {
			if u > v || u < v && !g.Undirected() {
				dst.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(v), T: simple.Node(u), W: out.Weight(out.Offsets[v] + int64(i))})
			}
		}
	}
	return dst
}
