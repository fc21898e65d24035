package refine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/refine"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
)

func start(g *graph.Graph, spec partition.Spec, labels []uint32) (*partition.Problem, *refine.Partition) {
	p := testgraph.Must(partition.NewProblem(g, spec))
	loads, bounds := budget.Of(p.AllLoads())
	return p, refine.New(level.New(*g.View(graph.Both), testgraph.Must(tally.Scale(g)), loads, bounds, spec.Fixed), bounds, labels, 1)
}

var (
	search = refine.Search{Rounds: 3, Patience: 5, MaxDegree: 50, Effort: 1 << 30}
	flows  = refine.Flows{Rounds: 3, Depth: 8, Share: 0.5, Effort: 1 << 30, Workers: 3}
)

func TestRefinersGainWhatTheySayAndKeepTheDemands(t *testing.T) {
	var gains [2]int64
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := []*graph.Graph{testgraph.Grid(5 + r.IntN(15)), testgraph.Skewed(seed, 30+r.IntN(200), 500)}[seed%2]
		spec := partition.Spec{K: 2 + r.IntN(5), Epsilon: r.Float64() / 2, Balance: []partition.Balance{"vertices", "edges,vertices"}[r.IntN(2)], MinShare: float64(r.IntN(2)) * 0.8}
		labels := make([]uint32, g.Len())
		for v := range labels {
			labels[v] = uint32((v*spec.K/g.Len() + r.IntN(8)/7) % spec.K)
			spec.Fixed = append(spec.Fixed, []uint32{partition.Unassigned, labels[v]}[r.IntN(20)/19])
		}
		p, refiner := start(g, spec, labels)
		for i, run := range []func() int64{func() int64 { return refiner.Flows(flows) }, func() int64 { return refiner.Search(search) }} {
			cut, strain := refiner.Cut(), refiner.Strain()
			gain := run()
			_, fresh := start(g, spec, labels)
			if gains[i] += gain; gain < 0 || fresh.Cut() != cut-2*gain || fresh.Strain() > strain {
				t.Fatalf("seed %d, refiner %d: the cut went from %d to %d for a gain of %d, and the strain from %g to %g", seed, i, cut, fresh.Cut(), gain, strain, fresh.Strain())
			}
		}
		for v, label := range labels {
			if pin, ok := p.Fixed(uint32(v)); ok && pin != label {
				t.Fatalf("seed %d: the pinned vertex %d moved", seed, v)
			}
		}
	}
	if slices.Contains(gains[:], 0) {
		t.Errorf("the gains were %v", gains)
	}
}

func TestFlowsStraightenARaggedBorder(t *testing.T) {
	labels := make([]uint32, 30*30)
	for v := range labels {
		labels[v] = uint32(min(1, (v%30+[]int{-4, 4}[v/30/5%2]+15)/30))
	}
	p, refiner := start(testgraph.Grid(30), partition.Spec{K: 2, Epsilon: 0.05, Balance: "vertices"}, labels)
	refiner.Flows(flows)
	if m := testgraph.Must(p.Evaluate(labels)); m.EdgeCut != 30 || !m.Balanced {
		t.Errorf("got %+v, want a straight cut", m)
	}
}
