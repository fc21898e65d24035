package catalog_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/catalog"
	"github.com/superstep/superstep/programs/internal/testgraph"
	"github.com/superstep/superstep/programs/partition"
)

type settings = map[string]string

func configured(name string, given settings) partition.Partitioner {
	p, _, err := testgraph.Must(catalog.Find(name)).Configure(given)
	return testgraph.Must(p, err)
}

// each runs f for every partitioner that promises to keep the cap, in both modes.
func each(t *testing.T, steps string, f func(t *testing.T, a partition.Partitioner, o pregel.Options)) {
	for name, a := range map[string]partition.Partitioner{
		"revolver":       configured("revolver", settings{"max-steps": steps}),
		"spinner":        configured("spinner", settings{"max-steps": steps}),
		"tuned revolver": configured("revolver", settings{"max-steps": steps, "variant": "tuned"}),
		"tuned spinner":  configured("spinner", settings{"max-steps": steps, "variant": "tuned"}),
		"multilevel":     configured("multilevel", nil),
		"fast":           configured("multilevel", settings{"preset": "fast"}),
		"refined":        configured("multilevel", settings{"refine": "revolver", "max-steps": "20"}),
	} {
		for _, o := range []pregel.Options{{Seed: 1, Workers: 3}, {Seed: 1, Workers: 1, Mode: pregel.Async}} {
			t.Run(name+"/"+o.Mode.String(), func(t *testing.T) {
				t.Parallel()
				f(t, a, o)
			})
		}
	}
}

func solve(a partition.Partitioner, g *graph.Graph, spec partition.Spec, o pregel.Options) (*partition.Problem, []uint32, partition.Metrics) {
	spec.Epsilon = partition.DefaultEpsilon
	p := testgraph.Must(partition.NewProblem(g, spec))
	r := testgraph.Must(a.Partition(context.Background(), p, partition.Options{Engine: o}))
	return p, r.Labels, testgraph.Must(p.Evaluate(r.Labels))
}

func checkCap(t *testing.T, name string, a partition.Partitioner, g *graph.Graph, k int, o pregel.Options) {
	p, _, m := solve(a, g, partition.Spec{K: k}, o)
	if limit := testgraph.Promised(p.Loads(), k, p.Limits()[0]); slices.Max(m.Loads) > limit || slices.Min(m.Sizes) == 0 {
		t.Errorf("%s, k=%d: a load of %d where %d is possible, and %d vertices in the smallest part", name, k, slices.Max(m.Loads), limit, slices.Min(m.Sizes))
	}
}

func TestCapIsKeptOnAwkwardGraphs(t *testing.T) {
	each(t, "20", func(t *testing.T, a partition.Partitioner, o pregel.Options) {
		o.Workers = 3
		for name, g := range testgraph.Awkward() {
			for _, k := range []int{1, 2, 3, 7, 32, g.Len()} {
				checkCap(t, name, a, g, k, o)
			}
		}
	})
}

func TestManyParts(t *testing.T) {
	if testing.Short() {
		t.Skip("it is slow")
	}
	g := testgraph.Skewed(1, 9000, 20000)
	for _, a := range []partition.Partitioner{configured("multilevel", settings{"preset": "fast"}), configured("revolver", settings{"max-steps": "5"}), configured("spinner", settings{"max-steps": "5"})} {
		for _, k := range []int{257, 4096} {
			checkCap(t, fmt.Sprintf("%T", a), a, g, k, pregel.Options{})
		}
	}
}

func TestPlantedCommunitiesAreRecovered(t *testing.T) {
	each(t, "290", func(t *testing.T, a partition.Partitioner, o pregel.Options) {
		for _, k := range []int{2, 4} {
			_, labels, _ := solve(a, testgraph.Planted(1, 800, k, 12), partition.Spec{K: k}, o)
			strays := 0
			for v, label := range labels {
				if label != labels[v%k] {
					strays++
				}
			}
			if strays > 8 {
				t.Errorf("k=%d: %d vertices are not with their community", k, strays)
			}
		}
	})
}

func TestResultsAreRepeatable(t *testing.T) {
	for name, a := range map[string]partition.Partitioner{
		"revolver":       configured("revolver", settings{"max-steps": "15"}),
		"tuned revolver": configured("revolver", settings{"max-steps": "15", "variant": "tuned"}),
		"tuned spinner":  configured("spinner", settings{"max-steps": "15", "variant": "tuned"}),
		"paper revolver": configured("revolver", settings{"max-steps": "15", "variant": "paper"}),
		"spinner":        configured("spinner", settings{"max-steps": "15"}),
		"paper spinner":  configured("spinner", settings{"max-steps": "15", "variant": "paper"}),
		"multilevel":     configured("multilevel", nil),
	} {
		for seed := range uint64(3) {
			labels := func(mode pregel.Mode, workers int, runSeed uint64) []uint32 {
				_, labels, _ := solve(a, testgraph.Skewed(seed, 3000, 20000), partition.Spec{K: 6}, pregel.Options{Mode: mode, Workers: workers, Seed: runSeed})
				return labels
			}
			want := labels(pregel.Sync, 1, 1)
			if !slices.Equal(labels(pregel.Sync, 2, 1), want) || !slices.Equal(labels(pregel.Sync, 5, 1), want) || slices.Equal(labels(pregel.Sync, 1, 2), want) {
				t.Errorf("%s: sync follows the workers, or not the seed", name)
			}
			if labels(pregel.Async, 4, 1); !slices.Equal(labels(pregel.Async, 1, 1), labels(pregel.Async, 1, 1)) {
				t.Errorf("%s: async differs with one worker", name)
			}
		}
	}
}

func TestTargetsAndPins(t *testing.T) {
	g := testgraph.Grid(40)
	pins := slices.Repeat([]uint32{partition.Unassigned}, g.Len())
	for v := 0; v < len(pins); v += 53 {
		pins[v] = uint32(v % 3)
	}
	each(t, "40", func(t *testing.T, a partition.Partitioner, o pregel.Options) {
		_, labels, m := solve(a, g, partition.Spec{K: 3, Targets: []float64{0.6, 0.3, 0.1}, Fixed: pins, Balance: partition.ByVertices}, o)
		if m.Sizes[0] > 1008 || m.Sizes[1] > 504 || m.Sizes[2] > 168 || m.LocalEdges < 0.7 {
			t.Errorf("got %+v", m)
		}
		for v, pin := range pins {
			if pin != partition.Unassigned && labels[v] != pin {
				t.Fatalf("vertex %d left its pin", v)
			}
		}
	})
}

func TestFromMovesFewVertices(t *testing.T) {
	g := testgraph.Planted(1, 1600, 8, 8)
	each(t, "100", func(t *testing.T, a partition.Partitioner, o pregel.Options) {
		_, earlier, before := solve(a, g, partition.Spec{K: 8}, o)
		for k, most := range map[int]int{8: 48, 9: 240, 7: 320} {
			_, labels, m := solve(a, g, partition.Spec{K: k, From: earlier}, o)
			moved := 0
			for v := range labels {
				if labels[v] != earlier[v] {
					moved++
				}
			}
			if moved > most || !m.Balanced || slices.Min(m.Sizes) == 0 || k == 8 && m.LocalEdges < 0.99*before.LocalEdges {
				t.Errorf("k=%d: %d moved, to %+v", k, moved, m)
			}
		}
	})
}

func TestInterruptedRunResumesExactly(t *testing.T) {
	p := testgraph.Must(partition.NewProblem(testgraph.Skewed(0, 2000, 9000), partition.Spec{K: 4, Epsilon: 0.05}))
	for name, a := range map[string]partition.Partitioner{
		"revolver":       configured("revolver", settings{"max-steps": "20"}),
		"spinner":        configured("spinner", settings{"max-steps": "20"}),
		"tuned revolver": configured("revolver", settings{"max-steps": "20", "variant": "tuned"}),
		"tuned spinner":  configured("spinner", settings{"max-steps": "20", "variant": "tuned"}),
		"multilevel":     configured("multilevel", settings{"preset": "strong"}),
	} {
		want := testgraph.Must(a.Partition(context.Background(), p, partition.Options{}))

		ctx, cancel := context.WithCancel(context.Background())
		o := partition.Options{Engine: pregel.Options{Checkpoints: pregel.Checkpoints{Dir: t.TempDir()}}}
		o.Observer = func(step int, _ func() []uint32) {
			if step == 3 {
				cancel()
			}
		}
		r, err := a.Partition(ctx, p, o)
		if cancel(); err != context.Canceled || r.Steps != 3 || !testgraph.Must(p.Evaluate(r.Labels)).Balanced {
			t.Fatalf("%s: interrupted, it gave %d steps and %v", name, r.Steps, err)
		}
		o.Engine.Checkpoints.Resume = true
		o.Observer = func(step int, _ func() []uint32) {
			if step < 3 || step == 3 && name != "multilevel" { // It takes the interrupted level again.
				t.Errorf("%s: step %d was taken again", name, step)
			}
		}
		if got := testgraph.Must(a.Partition(context.Background(), p, o)); !slices.Equal(got.Labels, want.Labels) || got.Steps != want.Steps {
			t.Errorf("%s: the resumed run differs", name)
		}
	}
}

func TestSettings(t *testing.T) {
	spinner := testgraph.Must(catalog.Find("spinner"))
	if _, got, err := spinner.Configure(settings{"variant": "paper", "theta": "1e-2"}); err != nil || got["max-steps"] != "145" || got["noise"] != "0" || got["theta"] != "0.01" {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []settings{{"alpha": "1"}, {"noise": "2"}, {"window": "x"}, {"variant": "new"}, {"variant": "annealed", "noise": "0"}} {
		if _, _, err := spinner.Configure(bad); err == nil {
			t.Errorf("%v was taken", bad)
		}
	}
}

func TestOnlyASettingThatAnnealedLacksPicksTuned(t *testing.T) {
	for _, c := range []struct {
		algorithm string
		given     settings
		want      string
	}{
		{"revolver", nil, "annealed"},
		{"spinner", settings{"max-steps": "9"}, "annealed"},
		{"revolver", settings{"alpha": "1"}, "tuned"},
		{"revolver", settings{"beta": "0.1"}, "tuned"},
		{"revolver", settings{"window": "5"}, "tuned"},
		{"spinner", settings{"theta": "0"}, "tuned"},
		{"spinner", settings{"noise": "0"}, "tuned"},
		{"multilevel", nil, ""},
		{"multilevel", settings{"refine": "spinner"}, "annealed"},
		{"multilevel", settings{"refine": "revolver", "alpha": "0.5"}, "tuned"},
	} {
		if _, got, err := testgraph.Must(catalog.Find(c.algorithm)).Configure(c.given); err != nil || got["variant"] != c.want {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}
