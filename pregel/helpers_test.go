package pregel_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/localcluster"
)

var allModes = []pregel.Mode{pregel.Sync, pregel.Async, pregel.Barrierless}

// A script is a program made of two functions.
type script[S, M any] struct {
	setup   func(*pregel.Setup[M])
	compute func(*pregel.Vertex[S, M])
}

func (p script[S, M]) Compute(v *pregel.Vertex[S, M]) { p.compute(v) }

func (p script[S, M]) Setup(s *pregel.Setup[M]) {
	if p.setup != nil {
		p.setup(s)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func run[S, M any](t testing.TB, g *graph.Graph, p pregel.Program[S, M], o pregel.Options) pregel.Result[S] {
	t.Helper()
	r, err := pregel.Run(context.Background(), g, p, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func path(n int) *graph.Graph {
	edges := make([]graph.Edge, n-1)
	for i := range edges {
		edges[i] = graph.Edge{From: uint32(i), To: uint32(i + 1)}
	}
	return must(graph.FromEdges(n, edges, graph.BuildOptions{}))
}

// randomGraph has an arc at every vertex.
func randomGraph(seed uint64, n, degree int) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, 1))
	edges := make([]graph.Edge, n*degree)
	for i := range edges {
		from := uint32(i % n)
		edges[i] = graph.Edge{From: from, To: (from + 1 + r.Uint32N(uint32(n-1))) % uint32(n), Weight: float64(1 + r.IntN(5))}
		if r.IntN(2) == 0 {
			edges[i].From, edges[i].To = edges[i].To, from
		}
	}
	return must(graph.FromEdges(n, edges, graph.BuildOptions{Weighted: seed%2 == 0, Undirected: seed%3 == 0}))
}

// runOnRanks spreads a graph over ranks, runs a fresh program on each, and puts
// the states together.
func runOnRanks[S, M any](g *graph.Graph, ranks int, newProgram func() pregel.Program[S, M], o pregel.Options) (pregel.Result[S], error) {
	all := pregel.Result[S]{States: make([]S, g.Len())}
	err := localcluster.RunOn(g, ranks, func(share *graph.Graph) error {
		r, err := pregel.Run(context.Background(), share, newProgram(), o)
		for slot, s := range r.States {
			all.States[share.Index(uint32(slot))] = s
		}
		if c := share.Cluster(); c == nil || c.Rank() == 0 {
			all.Stats = r.Stats
		}
		return err
	})
	return all, err
}
