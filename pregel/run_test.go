package pregel_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

type intVertex = pregel.Vertex[int, int]

func TestPanicNamesVertexAndStep(t *testing.T) {
	b := graph.NewBuilder(graph.BuildOptions{})
	b.AddEdge("ant", "bee")
	g := must(b.Build())
	for _, mode := range allModes {
		_, err := pregel.Run(context.Background(), g, script[int, int]{compute: func(v *intVertex) {
			if v.Superstep() == 2 && v.Index() == 1 {
				panic(context.DeadlineExceeded)
			}
		}}, pregel.Options{Mode: mode, Workers: 2})
		var p *pregel.PanicError
		if !errors.As(err, &p) || p.Vertex != "bee" || p.Superstep != 2 || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", mode, err)
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	idle := func(*intVertex) {}
	for want, p := range map[string]script[int, int]{
		"needs Setup.Read": {compute: func(v *intVertex) { v.Publish(1) }},
		"index 900":        {compute: func(v *intVertex) { v.Send(900, 1) }},
		"needs a master":   {compute: func(v *intVertex) { v.SendNextPhase(0, 1) }},
		"built-in":         {func(s *pregel.Setup[int]) { s.EdgeOp = pregel.AddWeight }, idle},
		"two aggregators":  {func(s *pregel.Setup[int]) { s.Sum("x", pregel.PerSuperstep); s.Counters("x", 1) }, idle},
		"master fell":      {func(s *pregel.Setup[int]) { s.Master = func(*pregel.Master) { panic("master fell") } }, idle},
		"combiner fell": {
			func(s *pregel.Setup[int]) {
				s.Combiner = pregel.CombineFunc(func(int, int) int { panic("combiner fell") })
			},
			func(v *intVertex) {
				if v.Superstep() > 0 {
					v.Send(0, 1)
				}
			},
		},
	} {
		for _, mode := range allModes[:2] {
			_, err := pregel.Run(context.Background(), path(900), p, pregel.Options{Mode: mode, Workers: 3, MaxSupersteps: 3})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q in it", mode, err, want)
			}
		}
	}
	if _, err := pregel.Run(context.Background(), path(2), wrongSetup{}, pregel.Options{}); err == nil {
		t.Error("a Setup that cannot be called was passed over")
	}
}

type wrongSetup struct{}

func (wrongSetup) Compute(v *intVertex)      { v.VoteToHalt() }
func (*wrongSetup) Setup(*pregel.Setup[int]) {}

func TestStopReasons(t *testing.T) {
	count := script[int, int]{compute: func(v *intVertex) { *v.State()++ }}
	for _, mode := range allModes {
		if r := run(t, path(300), count, pregel.Options{Mode: mode, MaxSupersteps: 4}); r.Reason != pregel.StepLimit || r.Supersteps != 4 || slices.Max(r.States) != 4 {
			t.Errorf("%s: got %+v", mode, r.Stats)
		}
		ctx, cancel := context.WithCancel(context.Background())
		r, err := pregel.Run(ctx, path(300), script[int, int]{compute: func(v *intVertex) {
			if *v.State()++; v.Superstep() == 3 {
				cancel()
			}
		}}, pregel.Options{Mode: mode})
		if cancel(); err != context.Canceled || r.Reason != pregel.Cancelled || slices.Max(r.States) < 4 {
			t.Errorf("%s: got %+v, %v", mode, r.Stats, err)
		}
	}
	count.setup = func(s *pregel.Setup[int]) { s.Master = func(m *pregel.Master) { m.Stop(pregel.Converged) } }
	if r := run(t, path(2), count, pregel.Options{}); r.Reason != pregel.Converged || r.Supersteps != 1 {
		t.Errorf("got %+v", r.Stats)
	}
	if r := run(t, must(graph.FromEdges(0, nil, graph.BuildOptions{})), count, pregel.Options{}); r.Reason != pregel.Quiet {
		t.Errorf("an empty graph: got %+v", r.Stats)
	}
}

func TestAggregatorsAndObserver(t *testing.T) {
	const n = 3000
	for _, workers := range []int{1, 5} {
		var sum *pregel.Sum
		var all *pregel.Count
		var parity *pregel.Aggregator[uint32, [2]int]
		var steps []pregel.Superstep
		var values map[string]any
		run(t, path(n), script[int, int]{func(s *pregel.Setup[int]) {
			sum, all = s.Sum("sum", pregel.PerSuperstep), s.Count("all", pregel.Persistent)
			parity = pregel.NewAggregator(s, "parity", pregel.PerSuperstep, pregel.Fold[uint32, [2]int]{
				Add:   func(a *[2]int, i uint32) { a[i%2]++ },
				Merge: func(a *[2]int, b [2]int) { a[0], a[1] = a[0]+b[0], a[1]+b[1] },
			})
		}, func(v *intVertex) {
			sum.Add(v.Worker(), []float64{1e30, 0.5, -1e30}[v.Index()%3])
			all.Add(v.Worker(), 1)
			parity.Add(v.Worker(), v.Index())
			v.SendAll(1)
		}}, pregel.Options{Workers: workers, MaxSupersteps: 2, Observer: func(s pregel.Superstep) { steps, values = append(steps, s), s.Aggregators() }})
		if values["sum"] != n/3*0.5 || values["all"] != int64(2*n) || values["parity"] != [2]int{n / 2, n / 2} {
			t.Errorf("%d workers: got %v", workers, values)
		}
		if s := steps[1]; len(steps) != 2 || s.Number != 1 || s.Active != n || s.Messages != n-1 {
			t.Errorf("%d workers: observed %+v", workers, steps)
		}
	}
}

func TestCountersKeepTheCapOnlyWhenLive(t *testing.T) {
	for mode, want := range map[pregel.Mode]int64{pregel.Sync: 3 * 2000, pregel.Async: 999, pregel.Barrierless: 999} {
		var c *pregel.Counters
		run(t, path(2000), script[int, int]{func(s *pregel.Setup[int]) { c = s.Counters("c", 2) }, func(v *intVertex) {
			if v.Superstep() > 0 {
				c.Take(v.Worker(), 1, 3, 1000)
			}
			if v.Superstep() == 2 {
				v.VoteToHalt()
			}
		}}, pregel.Options{Mode: mode, Workers: 4})
		if c.Get(1) != want {
			t.Errorf("%s: took %d, want %d", mode, c.Get(1), want)
		}
	}
}

func TestRandomnessFollowsSeedIndexAndStep(t *testing.T) {
	draw := func(seed uint64, workers int) [][4]float64 {
		return run(t, path(4000), script[[4]float64, int]{compute: func(v *pregel.Vertex[[4]float64, int]) {
			v.State()[2*v.Superstep()], v.State()[2*v.Superstep()+1] = v.Rand(), v.Rand()
		}}, pregel.Options{Seed: seed, Workers: workers, MaxSupersteps: 2}).States
	}
	if !slices.Equal(draw(1, 1), draw(1, 4)) {
		t.Error("the numbers depend on the workers")
	}
	seen, sum := map[float64]bool{}, 0.0
	for _, four := range append(draw(1, 1), draw(2, 1)...) {
		for _, x := range four {
			seen[x], sum = true, sum+x
		}
	}
	if len(seen) != 32000 || math.Abs(sum/32000-0.5) > 0.01 {
		t.Errorf("%d different numbers of 32000, with mean %v", len(seen), sum/32000)
	}
}

func TestFloatMessagesSumAlikeForAnyWorkers(t *testing.T) {
	g := randomGraph(2, 3000, 40)
	p := script[float64, float64]{
		func(s *pregel.Setup[float64]) {
			s.Combiner, s.EdgeOp = pregel.CombineSum[float64](), pregel.MultiplyWeight
		},
		func(v *pregel.Vertex[float64, float64]) {
			for _, m := range v.Messages() {
				*v.State() += m
			}
			if v.RandN(8) <= v.Superstep() { // From few senders, pushed, to many, pulled.
				v.SendAll(v.Rand())
			}
			v.Send(uint32(v.RandN(10)), v.Rand())
		}}
	want := run(t, g, p, pregel.Options{Workers: 1, MaxSupersteps: 8}).States
	for _, workers := range []int{2, 5} {
		if !slices.Equal(run(t, g, p, pregel.Options{Workers: workers, MaxSupersteps: 8}).States, want) {
			t.Errorf("%d workers give other sums than 1", workers)
		}
	}
}

func TestBuiltInCombinersStartFromTheExtremes(t *testing.T) {
	extreme(t, pregel.CombineMin[int8](), math.MaxInt8)
	extreme(t, pregel.CombineMax[int64](), math.MinInt64)
	extreme(t, pregel.CombineMin[uint16](), math.MaxUint16)
	extreme(t, pregel.CombineMax[uint](), 0)
	extreme(t, pregel.CombineMin[float32](), float32(math.Inf(1)))
	extreme(t, pregel.CombineMax[float64](), math.Inf(-1))
}

func extreme[M pregel.Number](t *testing.T, c pregel.Combiner[M], m M) {
	r := run(t, path(100), script[[]M, M]{func(s *pregel.Setup[M]) { s.Combiner = c }, func(v *pregel.Vertex[[]M, M]) {
		*v.State() = slices.Clone(v.Messages())
		v.SendAll(m)
	}}, pregel.Options{MaxSupersteps: 2})
	if len(r.States[0]) != 0 || !slices.Equal(r.States[99], []M{m}) {
		t.Errorf("%T: got %v and %v, want nothing and %v", m, r.States[0], r.States[99], m)
	}
}

func TestTurnsComputeEachVertexOnceAndFlushFollows(t *testing.T) {
	const n, turns = 1000, 5
	newProgram := func() pregel.Program[[]int, int] {
		var pending []int64
		return script[[]int, int]{
			setup: func(s *pregel.Setup[int]) {
				pending = make([]int64, s.Workers())
				computed := s.Count("computed", pregel.Persistent)
				s.Flush = func(w pregel.Worker) { computed.Add(w, pending[w]); pending[w] = 0 }
				s.Master = func(m *pregel.Master) {
					if m.Superstep() < turns {
						m.WakeTurn(m.Superstep(), turns)
					} else if computed.Value() != 2*n {
						t.Errorf("the workers flushed %d", computed.Value())
					}
				}
			},
			compute: func(v *pregel.Vertex[[]int, int]) {
				*v.State() = append(*v.State(), v.Superstep())
				pending[v.Worker()]++
				v.VoteToHalt()
			},
		}
	}
	g := randomGraph(1, n, 3)
	want, sizes := run(t, g, newProgram(), pregel.Options{Workers: 3}).States, make([]int, turns)
	for v, steps := range want {
		if len(steps) != 2 {
			t.Fatalf("vertex %d computed in the supersteps %v", v, steps)
		}
		sizes[steps[1]-1]++
	}
	if slices.Min(sizes) < n/turns*3/4 {
		t.Errorf("the turns have %v vertices", sizes)
	}
	if got := must(runOnRanks(g, 3, newProgram, pregel.Options{Workers: 1})).States; !slices.EqualFunc(got, want, slices.Equal) {
		t.Error("the turns differ on ranks")
	}
}
