package main

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/bfs"
)

// adviseMultilevel adds a line to the summary if the graph is like a mesh or a
// road network: it has no hubs, and a search through it never has a wide front.
func adviseMultilevel(s *pregelcli.Session, g *graph.Graph) error {
	const maxSkew, maxFront = 2, 0.15
	skew, busiest, err := degreeSkew(g)
	if err != nil || !(skew < maxSkew) {
		return err
	}
	front, err := widestFront(s, g, busiest)
	if err == nil && front < maxFront {
		const advice = "on a mesh or road graph like this one, --algorithm multilevel will do far better"
		s.Record("advice", advice)
		s.Say("advice", advice)
	}
	return err
}

// degreeSkew returns the mean degree of an edge's end over that of a vertex
// with edges, and the index of a vertex with the most neighbours.
func degreeSkew(g *graph.Graph) (skew float64, busiest uint32, err error) {
	type sums struct {
		vertices, ends, squares float64
		most                    int
		index                   uint32
	}
	add := func(a, b sums) sums {
		if cmp.Or(cmp.Compare(b.most, a.most), cmp.Compare(a.index, b.index)) > 0 {
			a.most, a.index = b.most, b.index
		}
		return sums{a.vertices + b.vertices, a.ends + b.ends, a.squares + b.squares, a.most, a.index}
	}
	var own, all sums
	both := g.View(graph.Both)
	for v := range uint32(g.Len()) {
		d := both.Degree(v)
		own = add(own, sums{float64(min(1, d)), float64(d), float64(d) * float64(d), d, g.Index(v)})
	}
	ranks, err := graph.Gather(g, []sums{own})
	for _, r := range ranks {
		all = add(all, r)
	}
	return all.squares / all.ends / (all.ends / all.vertices), all.index, err
}

// anyDirection is a search that ignores the directions of arcs.
type anyDirection struct{ *bfs.Program }

func (p anyDirection) Setup(s *pregel.Setup[uint32]) {
	p.Program.Setup(s)
	s.Send = graph.Both
}

// widestFront returns the greatest share of the vertices that a search reaches
// which lie at one depth.
func widestFront(s *pregelcli.Session, g *graph.Graph, source uint32) (float64, error) {
	const deepEnough = 200 // Beyond this, more steps would only take time.
	r, err := pregel.Run(s.Context(), g, anyDirection{&bfs.Program{Source: source}}, pregel.Options{Workers: s.Flags.Int("workers"), MaxSupersteps: deepEnough})
	if err != nil {
		return 0, err
	}
	var own, all [deepEnough]int
	for _, depth := range r.States {
		if depth != bfs.Unreached {
			own[depth]++
		}
	}
	ranks, err := graph.Gather(g, [][deepEnough]int{own})
	reached := 0
	for _, counts := range ranks {
		for depth, n := range counts {
			all[depth], reached = all[depth]+n, reached+n
		}
	}
	return float64(slices.Max(all[:])) / float64(reached), err
}
