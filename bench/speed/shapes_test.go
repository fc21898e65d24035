package speed

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// A shape joins about n vertices, and returns how many it used.
type shape struct {
	name string
	make func(r *rand.Rand, n int, join func(a, b int)) int
}

var shapes = []shape{
	{"grid", func(_ *rand.Rand, n int, join func(a, b int)) int {
		side := int(math.Sqrt(float64(n)))
		for a := range side {
			for b := range side - 1 {
				join(a*side+b, a*side+b+1)
				join(b*side+a, (b+1)*side+a)
			}
		}
		return side * side
	}},
	{"binary tree", func(_ *rand.Rand, n int, join func(a, b int)) int {
		for v := 1; v < n; v++ {
			join(v, (v-1)/2)
		}
		return n
	}},
	{"random tree", func(r *rand.Rand, n int, join func(a, b int)) int {
		for v := 1; v < n; v++ {
			join(v, r.IntN(v))
		}
		return n
	}},
	{"path", func(_ *rand.Rand, n int, join func(a, b int)) int {
		for v := 1; v < n; v++ {
			join(v-1, v)
		}
		return n
	}},
	{"bipartite blocks", func(r *rand.Rand, n int, join func(a, b int)) int {
		blocks := 2 << r.IntN(3)
		side := n / blocks / 2
		for block := range blocks {
			for range 10 * side {
				join(block*side+r.IntN(side), (blocks+block)*side+r.IntN(side))
			}
			join(block*side, (blocks+(block+1)%blocks)*side)
		}
		return 2 * blocks * side
	}},
	{"geometric", func(r *rand.Rand, n int, join func(a, b int)) int {
		points, order := make([][2]float64, n), r.Perm(n)
		for v := range points {
			points[v] = [2]float64{r.Float64(), r.Float64()}
		}
		distances := make([]float64, n)
		for v, p := range points {
			for u, q := range points {
				distances[u] = math.Hypot(p[0]-q[0], p[1]-q[1])
			}
			slices.SortFunc(order, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
			for _, u := range order[1:7] {
				join(v, u)
			}
		}
		return n
	}},
	{"planted", func(r *rand.Rand, n int, join func(a, b int)) int {
		const communities = 8
		id := r.Perm(n) // Otherwise hash would find them.
		for i := range 6 * n {
			if v := i % n; r.IntN(10) == 0 {
				join(id[v], r.IntN(n))
			} else {
				join(id[v], id[r.IntN(n/communities)*communities+v%communities])
			}
		}
		return n
	}},
	{"skewed", func(r *rand.Rand, n int, join func(a, b int)) int { // by preferential attachment
		ends := []int{0}
		for v := 1; v < n; v++ {
			for range 4 {
				u := ends[r.IntN(len(ends))]
				join(v, u)
				ends = append(ends, u, v)
			}
		}
		return n
	}},
}

// build makes the undirected graph, with vertex weights of up to heaviest if that is not 0.
func (s shape) build(seed uint64, n int, heaviest int64) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, 0))
	var edges []graph.Edge
	n = s.make(r, n, func(a, b int) { edges = append(edges, graph.Edge{From: uint32(a), To: uint32(b)}) })
	g := must(graph.FromEdges(n, edges, graph.BuildOptions{Undirected: true}))
	if heaviest == 0 {
		return g
	}
	weights := make([]int64, n)
	for v := range weights {
		weights[v] = 1 + r.Int64N(heaviest)
	}
	return must(graph.FromView(*g.View(graph.Out), graph.Attributes{Undirected: true, VertexWeights: weights}))
}
