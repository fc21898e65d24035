package pregeltest

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
)

// randomGraph returns the ith graph of a seed. Small ones come first, since a
// fault is easiest to read there; large ones keep several workers busy.
func randomGraph(seed uint64, i int) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, uint64(i)))
	n := []int{1, 4, 7, 12, 30, 70, 130, 200, 300, 400, 500, 600}[i%12]
	vertex := func() uint32 { return r.Uint32N(uint32(n)) }
	edges := make([]graph.Edge, n*(1+r.IntN(4)))
	for j := range edges {
		e := graph.Edge{From: vertex(), To: vertex(), Weight: float64(1+r.IntN(16)) / 4}
		switch {
		case i%5 == 3: // hubs
			e.To = min(e.To, vertex(), vertex(), vertex()) / 4
		case i%5 == 4: // long paths
			e.To = (e.From + 1 + r.Uint32N(3)) % uint32(n)
		}
		if edges[j] = e; i%2 == 0 {
			edges[j].Weight = 1
		}
	}
	g, err := graph.FromEdges(n, edges, graph.BuildOptions{Undirected: i%3 == 2, Weighted: i%2 == 1})
	if err != nil {
		panic(err)
	}
	return g
}

// sketch gives a graph's size, or its arcs if they are few.
func sketch(g *graph.Graph) string {
	out := g.View(graph.Out)
	if len(out.Targets) == 0 || len(out.Targets) > 24 {
		return fmt.Sprintf("%d vertices, %d arcs", g.Len(), len(out.Targets))
	}
	var arcs []string
	for v := range uint32(g.Len()) {
		for _, u := range out.Row(v) {
			arcs = append(arcs, g.IDs().Text(v)+"→"+g.IDs().Text(u))
		}
	}
	return fmt.Sprintf("%d vertices, arcs %s", g.Len(), strings.Join(arcs, " "))
}
