package pregel_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// A route is a message that no built-in combiner folds.
type route struct {
	length float64
	via    uint32
}

// nearest finds shortest paths from two vertices, in one of several ways. It
// keeps in its state how often it has computed too.
func nearest(way int) pregel.Program[[2]float64, float64] {
	sign := float64(1 - way/2%2*2)
	return script[[2]float64, float64]{func(s *pregel.Setup[float64]) {
		s.EdgeOp = pregel.EdgeOp(1 - way/2%2)
		s.Combiner = []pregel.Combiner[float64]{pregel.RunningMin[float64](), pregel.CombineMin[float64](), pregel.RunningMax[float64](), pregel.CombineFunc(math.Max)}[way%4]
		s.Priority = []pregel.Priority[float64]{pregel.LeastFirst[float64](), pregel.GreatestFirst[float64](), pregel.PriorityFunc(math.Sin), {}}[way/4]
	}, func(v *pregel.Vertex[[2]float64, float64]) {
		s, offer := v.State(), math.Inf(1)
		if s[1]++; v.Superstep() == 0 {
			if s[0] = offer; v.Index() < 2 {
				offer = 0
			}
		}
		for _, m := range v.Messages() {
			offer = sign * m
		}
		if offer < s[0] && sign > 0 {
			s[0] = offer
			v.SendAll(offer)
		} else if offer < s[0] {
			s[0] = offer
			for u, length := range v.Edges() {
				v.Send(u, -offer-length)
			}
		}
		v.VoteToHalt()
	}}
}

func bellmanFord(g *graph.Graph) []float64 {
	out, distances := g.View(graph.Out), slices.Repeat([]float64{math.Inf(1)}, g.Len())
	distances[0], distances[1] = 0, 0
	for changed := true; changed; {
		changed = false
		for v := range uint32(g.Len()) {
			for i, u := range out.Row(v) {
				if d := distances[v] + out.Weight(out.Offsets[v]+int64(i)); d < distances[u] {
					distances[u], changed = d, true
				}
			}
		}
	}
	return distances
}

// ladder joins each vertex to a few that are near it, as roads do.
func ladder(seed uint64, n int) *graph.Graph {
	r := rand.New(rand.NewPCG(seed, 2))
	var edges []graph.Edge
	for v := range uint32(n - 1) {
		edges = append(edges, graph.Edge{From: v, To: v + 1, Weight: float64(r.IntN(200))}, graph.Edge{From: v, To: min(v+2+r.Uint32N(40), uint32(n-1)), Weight: float64(r.IntN(999))})
	}
	return must(graph.FromEdges(n, edges, graph.BuildOptions{Weighted: true, Undirected: true}))
}

// Whatever the priority, the mode and the workers, no message is lost. In Sync each
// vertex also computes as often on any workers and ranks, and after a resume.
func TestPrioritiesChangeOnlyTheOrder(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(r *rapid.T) {
		seed, n := rapid.Uint64().Draw(r, "seed"), rapid.SampledFrom([]int{3, 64, 200, 200, 900, 900, 4500}).Draw(r, "n")
		way := rapid.IntRange(0, 15).Draw(r, "way")
		if best := way / 2 % 2; way/4 != best && way/4 < 3 { // A bad order can take exponential time.
			n = min(n, 64)
		}
		g := ladder(seed, n)
		if degree := rapid.SampledFrom([]int{0, 0, 2, 20}).Draw(r, "degree"); degree > 0 {
			g = randomGraph(seed, n, degree)
		}
		fresh := func() pregel.Program[[2]float64, float64] { return nearest(way) }
		o, want := pregel.Options{Workers: rapid.IntRange(1, 4).Draw(r, "workers")}, bellmanFord(g)
		plain, saving := run(t, g, fresh(), pregel.Options{Workers: 1}), o
		saving.Checkpoints = pregel.Checkpoints{Dir: t.TempDir(), Every: max(1, plain.Supersteps*2/3), Resume: true}
		results := []pregel.Result[[2]float64]{run(t, g, fresh(), saving), run(t, g, fresh(), saving), must(runOnRanks(g, 3, fresh, o))}
		for i, got := range results {
			if !slices.Equal(got.States, plain.States) || got.Supersteps != plain.Supersteps {
				r.Fatalf("sync run %d differs from one worker's", i)
			}
		}
		o.Mode = pregel.Async
		results = append(results, run(t, g, fresh(), o), must(runOnRanks(g, 2, fresh, o)))
		o.Mode = pregel.Barrierless
		for i, got := range append(results, run(t, g, fresh(), o)) {
			if !slices.EqualFunc(got.States, want, func(s [2]float64, d float64) bool { return s[0] == d }) || got.Reason != pregel.Quiet {
				r.Fatalf("run %d has wrong distances (%s)", i, got.Reason)
			}
		}
	})
}

func TestPrioritySavesWork(t *testing.T) {
	g := ladder(1, 30_000)
	var plain pregel.Work
	run(t, g, nearest(12), pregel.Options{Work: &plain})
	for _, mode := range allModes {
		var work pregel.Work
		run(t, g, nearest(0), pregel.Options{Mode: mode, Workers: 2, Work: &work})
		if work.Computations > plain.Computations/3 {
			t.Errorf("%s: %d computations, and %d without a priority", mode, work.Computations, plain.Computations)
		}
	}
}

func TestPriorityOfAStruct(t *testing.T) {
	g := ladder(2, 500)
	for _, mode := range allModes {
		r := run(t, g, script[route, route]{func(s *pregel.Setup[route]) {
			s.Combiner = pregel.CombineFunc(func(a, b route) route {
				return slices.MinFunc([]route{a, b}, func(a, b route) int { return cmp.Compare(a.length, b.length) })
			})
			s.Priority = pregel.PriorityFunc(func(r route) float64 { return r.length })
		}, func(v *pregel.Vertex[route, route]) {
			if v.Superstep() == 0 {
				if v.State().length = math.Inf(1); v.Index() < 2 {
					v.Send(v.Index(), route{})
				}
			}
			for _, offer := range v.Messages() {
				if offer.length < v.State().length {
					*v.State() = offer
					for u, length := range v.Edges() {
						v.Send(u, route{offer.length + length, v.Index()})
					}
				}
			}
			v.VoteToHalt()
		}}, pregel.Options{Mode: mode})
		if !slices.EqualFunc(r.States, bellmanFord(g), func(r route, d float64) bool { return r.length == d }) {
			t.Errorf("%s gives wrong distances", mode)
		}
	}
}

// A vertex that stays awake must not keep the next bucket from starting.
func TestPriorityWithARestlessVertexAndALimit(t *testing.T) {
	for _, mode := range allModes {
		r := run(t, path(100), script[int, int]{func(s *pregel.Setup[int]) {
			s.Combiner, s.Priority = pregel.CombineSum[int](), pregel.LeastFirst[int]()
		}, func(v *pregel.Vertex[int, int]) {
			if v.Superstep() == 0 && v.Index() == 0 || len(v.Messages()) > 0 {
				*v.State()++
				v.SendAll(1000 * int(v.Index()))
			}
			if v.Index() > 0 {
				v.VoteToHalt()
			}
		}}, pregel.Options{Mode: mode, MaxSupersteps: 150})
		if slices.Min(r.States) != 1 || slices.Max(r.States) != 1 || r.Reason != pregel.StepLimit || r.Supersteps != 150 {
			t.Errorf("%s ended as %s after %d supersteps, with %v", mode, r.Reason, r.Supersteps, r.States)
		}
	}
	_, err := pregel.Run(t.Context(), path(2), script[int, int]{setup: func(s *pregel.Setup[int]) { s.Priority = pregel.LeastFirst[int]() }}, pregel.Options{})
	if err == nil || !strings.Contains(err.Error(), "needs a Combiner") {
		t.Errorf("a priority without a combiner gave %v", err)
	}
}

// A flood is large enough to be pulled, from one sender's message or from many.
func TestLargeFloodsInEveryMode(t *testing.T) {
	g := randomGraph(1, 20_000, 12)
	for _, c := range []pregel.Combiner[uint32]{pregel.RunningMin[uint32](), pregel.CombineMin[uint32]()} {
		for _, sources := range []uint32{1, 20_000} {
			for _, mode := range allModes {
				r := run(t, g, script[uint32, uint32]{func(s *pregel.Setup[uint32]) { s.Send, s.Combiner = graph.Both, c }, func(v *pregel.Vertex[uint32, uint32]) {
					if v.Superstep() == 0 {
						if *v.State() = math.MaxUint32; v.Index() < sources {
							v.SendAll(5 + v.Index())
						}
					} else if m := v.Messages()[0]; m < *v.State() {
						*v.State() = m
						v.SendAll(m)
					}
					v.VoteToHalt()
				}}, pregel.Options{Mode: mode, Workers: 3})
				if slices.Min(r.States) != 5 || slices.Max(r.States) != 5 {
					t.Errorf("%s from %d sources: the labels run from %d to %d", mode, sources, slices.Min(r.States), slices.Max(r.States))
				}
			}
		}
	}
}
