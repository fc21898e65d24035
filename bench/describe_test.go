package bench_test

import (
	"math"
	"testing"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/pregel/graph"
)

func TestDescribe(t *testing.T) {
	for name, c := range map[string]struct {
		out  graph.View
		want bench.Description
	}{
		"degrees 3, 1, 1, 1": {
			graph.View{Offsets: []int64{0, 3, 4, 5, 6}, Targets: []uint32{1, 2, 3, 0, 0, 0}},
			bench.Description{
				Vertices: 4, Arcs: 6, Density: 0.5, Skew: 0.5 / math.Sqrt(0.75),
				MeanDegree: 1.5, ModeDegree: 1, SigmaDegree: math.Sqrt(0.75), MaxDegree: 3,
			},
		},
		"two modes": {
			graph.View{Offsets: []int64{0, 1, 1}, Targets: []uint32{1}},
			bench.Description{Vertices: 2, Arcs: 1, Density: 0.5, Skew: 1, MeanDegree: 0.5, SigmaDegree: 0.5, MaxDegree: 1},
		},
		"one vertex": {graph.View{Offsets: []int64{0, 0}}, bench.Description{Vertices: 1}},
		"no vertex":  {graph.View{Offsets: []int64{0}}, bench.Description{}},
	} {
		g, err := graph.FromView(c.out, graph.Attributes{})
		if err != nil {
			t.Fatal(err)
		}
		if got := bench.Describe(g); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
