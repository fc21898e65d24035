package multilevel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
)

// Two triangles are split at the edge that joins them.
func Example() {
	b := graph.NewBuilder(graph.BuildOptions{Undirected: true})
	for _, edge := range []string{"ab", "bc", "ca", "cx", "xy", "yz", "zx"} {
		b.AddEdge(edge[:1], edge[1:])
	}
	g, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	problem, err := partition.NewProblem(g, partition.Spec{K: 2, Epsilon: partition.DefaultEpsilon})
	if err != nil {
		log.Fatal(err)
	}
	result, err := multilevel.Multilevel{}.Partition(context.Background(), problem, partition.Options{})
	if err != nil {
		log.Fatal(err)
	}
	metrics, err := problem.Evaluate(result.Labels)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(metrics.EdgeCut, metrics.Sizes)
	// Output: 1 [3 3]
}
