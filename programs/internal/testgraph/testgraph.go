// Package testgraph makes the small graphs that the programs' tests share.
package testgraph

import (
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// Must returns value, or panics with err.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Of returns a graph of n vertices with m edges, each given by edge.
func Of(n, m int, o graph.BuildOptions, edge func(i int) (from, to int)) *graph.Graph {
	edges := make([]graph.Edge, m)
	for i := range edges {
		from, to := edge(i)
		edges[i] = graph.Edge{From: uint32(from), To: uint32(to), Weight: float64(i%7) / 4}
	}
	return Must(graph.FromEdges(n, edges, o))
}

// Undirected is for Of.
var Undirected = graph.BuildOptions{Undirected: true}

// Skewed returns a random graph whose first vertices are hubs. The seed also
// decides whether it is undirected, and whether it is weighted.
func Skewed(seed uint64, n, m int) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, 0))
	return Of(n, m, graph.BuildOptions{Undirected: seed%2 == 1, Weighted: seed%3 == 2}, func(int) (int, int) {
		return r.IntN(1 + r.IntN(1+r.IntN(n))), r.IntN(n)
	})
}

// Planted returns a directed graph in which v's community is v mod k, and one
// arc in twenty leaves it. k must divide n.
func Planted(seed uint64, n, k, degree int) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, 0))
	return Of(n, n*degree, graph.BuildOptions{}, func(i int) (int, int) {
		if r.IntN(20) == 0 {
			return i % n, r.IntN(n)
		}
		return i % n, r.IntN(n/k)*k + i%k
	})
}

// Grid returns a square lattice.
func Grid(side int) *graph.Graph {
	return Of(side*side, 2*side*(side-1), Undirected, func(i int) (int, int) {
		a, b := i/2/(side-1), i/2%(side-1)
		if i%2 == 0 {
			return a*side + b, a*side + b + 1
		}
		return b*side + a, (b+1)*side + a
	})
}

// WithLoads returns g with a weight for each vertex.
func WithLoads(g *graph.Graph, load func(v int) int64) *graph.Graph {
	loads := make([]int64, g.Len())
	for v := range loads {
		loads[v] = load(v)
	}
	return Must(graph.FromView(*g.View(graph.Out), graph.Attributes{Undirected: g.Undirected(), VertexWeights: loads}))
}

// Awkward returns, by name, graphs that partitioners tend to trip over.
func Awkward() map[string]*graph.Graph {
	return map[string]*graph.Graph{
		"star":          Of(300, 299, Undirected, func(i int) (int, int) { return 0, i + 1 }),
		"inward star":   Of(300, 299, graph.BuildOptions{}, func(i int) (int, int) { return i + 1, 0 }),
		"bipartite":     Of(50, 600, Undirected, func(i int) (int, int) { return i % 20, 20 + i/20 }),
		"triangles":     Of(300, 300, graph.BuildOptions{}, func(i int) (int, int) { return i, i/3*3 + (i+1)%3 }),
		"isolated":      Of(200, 9, Undirected, func(i int) (int, int) { return i, i + 1 }),
		"no edges":      Of(70, 0, Undirected, nil),
		"hubs":          Skewed(2, 400, 3000),
		"zero weights":  WithLoads(Grid(12), func(int) int64 { return 0 }),
		"some zero":     WithLoads(Grid(12), func(v int) int64 { return int64(v % 3 / 2) }),
		"giant weights": WithLoads(Grid(12), func(v int) int64 { return int64(1+v%5) << 40 }),
	}
}

// Promised returns the greatest load that a repair may leave in a part: the
// limit, if placing the vertices heaviest first into the lightest part keeps it,
// and otherwise 3% of the limit more than that placing needs.
func Promised(loads []int64, k int, limit int64) int64 {
	parts := make([]int64, k)
	for _, load := range slices.Backward(slices.Sorted(slices.Values(loads))) {
		parts[slices.Index(parts, slices.Min(parts))] += load
	}
	if need := slices.Max(parts); need > limit {
		return need + limit*3/100
	}
	return limit
}
