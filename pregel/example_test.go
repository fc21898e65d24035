package pregel_test

import (
	"context"
	"fmt"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// inDegree has each vertex count the arcs that reach it.
type inDegree struct{}

func (inDegree) Setup(s *pregel.Setup[int]) { s.Combiner = pregel.CombineSum[int]() }

func (inDegree) Compute(v *pregel.Vertex[int, int]) {
	if v.Superstep() == 0 {
		v.SendAll(1)
	}
	for _, n := range v.Messages() {
		*v.State() += n
	}
	v.VoteToHalt()
}

func Example() {
	b := graph.NewBuilder(graph.BuildOptions{})
	b.AddEdge("ant", "bee")
	b.AddEdge("cat", "bee")
	b.AddEdge("bee", "cat")
	g, _ := b.Build()

	result, _ := pregel.Run(context.Background(), g, inDegree{}, pregel.Options{Mode: pregel.Async})
	for v, n := range result.States {
		fmt.Println(g.IDs().Text(uint32(v)), n)
	}
	fmt.Println(result.Reason)
	// Output:
	// ant 0
	// bee 2
	// cat 1
	// quiet
}

// halving halves every vertex's value until their sum is below 1.
type halving struct{ total *pregel.Sum }

func (p *halving) Setup(s *pregel.Setup[float64]) {
	p.total = s.Sum("total", pregel.PerSuperstep)
	s.Master = func(m *pregel.Master) {
		if p.total.Value() < 1 {
			m.Stop(pregel.Converged)
		}
	}
}

func (p *halving) Compute(v *pregel.Vertex[float64, float64]) {
	if *v.State() /= 2; v.Superstep() == 0 {
		*v.State() = 1
	}
	p.total.Add(v.Worker(), *v.State())
}

func ExampleMaster() {
	g, _ := graph.FromEdges(3, nil, graph.BuildOptions{})
	result, _ := pregel.Run(context.Background(), g, &halving{}, pregel.Options{})
	fmt.Println(result.States, result.Supersteps, result.Reason)
	// Output: [0.25 0.25 0.25] 3 converged
}
