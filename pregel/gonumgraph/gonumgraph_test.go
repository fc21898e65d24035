package gonumgraph_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/superstep/superstep/pregel/gonumgraph"
	"github.com/superstep/superstep/pregel/graph"
)

func TestThereAndBack(t *testing.T) {
	edges := []graph.Edge{{From: 0, To: 1, Weight: 2.5}, {From: 2, To: 1, Weight: -1}, {From: 1, To: 0, Weight: 4}}
	for _, undirected := range []bool{false, true} {
		g, err := graph.FromEdges(5, edges, graph.BuildOptions{Undirected: undirected, Weighted: true})
		if err != nil {
			t.Fatal(err)
		}
		back, err := gonumgraph.From(gonumgraph.To(g))
		if err != nil || back.Fingerprint() != g.Fingerprint() {
			t.Errorf("undirected %v: the graph changed (error %v)", undirected, err)
		}
	}
}

func ExampleFrom() {
	src := simple.NewUndirectedGraph()
	src.SetEdge(simple.Edge{F: simple.Node(40), T: simple.Node(-3)})
	src.AddNode(simple.Node(7))
	g, _ := gonumgraph.From(src)
	fmt.Println(g.IDs().Text(0), g.IDs().Text(1), g.IDs().Text(2), g.NumArcs(), g.Undirected(), g.Weighted())
	// Output: -3 7 40 2 true false
}

func ExampleTo() {
	b := graph.NewBuilder(graph.BuildOptions{Weighted: true})
	b.AddWeightedEdge("Oslo", "Bergen", 7)
	b.AddWeightedEdge("Bergen", "Voss", 1.5)
	g, _ := b.Build()
	from, _ := g.IDs().Find("Oslo")
	to, _ := g.IDs().Find("Voss")
	fmt.Println(path.DijkstraFrom(simple.Node(from), gonumgraph.To(g)).WeightTo(int64(to)))
	// Output: 8.5
}
