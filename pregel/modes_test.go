package pregel_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// relay passes a token down a path, and each vertex notes the step it came in.
func relay(c pregel.Combiner[int]) script[int, int] {
	return script[int, int]{func(s *pregel.Setup[int]) { s.Combiner = c }, func(v *pregel.Vertex[int, int]) {
		if v.Superstep() == 0 && v.Index() == 0 || len(v.Messages()) > 0 {
			*v.State() = v.Superstep()
			v.SendAll(0)
		}
		v.VoteToHalt()
	}}
}

func combiners() []pregel.Combiner[int] {
	return []pregel.Combiner[int]{{}, pregel.CombineSum[int](), pregel.CombineMax[int](), pregel.RunningMin[int](), pregel.CombineFunc(func(a, b int) int { return a + b })}
}

func TestAsyncMessagesArriveAtOnceButNotInStepZero(t *testing.T) {
	const n = 5000
	for i, c := range combiners() {
		for mode, want := range map[pregel.Mode]int{pregel.Sync: n - 1, pregel.Async: 1} {
			r := run(t, path(n), relay(c), pregel.Options{Mode: mode, Workers: 1})
			if r.States[1] != 1 || r.States[n-1] != want || r.Reason != pregel.Quiet {
				t.Errorf("combiner %d, %s: the token came in steps %d and %d (%s), want 1 and %d", i, mode, r.States[1], r.States[n-1], r.Reason, want)
			}
		}
	}
}

// spreads reports how far a published value travels down a path in one step.
func spreads[M any](t *testing.T, mode pregel.Mode, marked M, isMarked func(M) bool) int {
	r := run(t, path(200), script[bool, M]{func(s *pregel.Setup[M]) { s.Read = graph.In }, func(v *pregel.Vertex[bool, M]) {
		seen := v.Index() == 0
		for i, m := range v.Neighbors() {
			seen = v.Superstep() > 0 && isMarked(m) && isMarked(v.Neighbor(i))
		}
		if *v.State() = seen; seen {
			v.Publish(marked)
		}
	}}, pregel.Options{Mode: mode, Workers: 1, MaxSupersteps: 2})
	return slices.Index(append(r.States, false), false)
}

func spreadsEqual[M comparable](t *testing.T, mode pregel.Mode, marked M) int {
	return spreads(t, mode, marked, func(m M) bool { return m == marked })
}

func TestSmallPublishedValuesAreSeenAtOnce(t *testing.T) {
	for mode, far := range map[pregel.Mode]int{pregel.Sync: 2, pregel.Async: 200} {
		got := []int{
			spreadsEqual(t, mode, true), spreadsEqual(t, mode, int16(-7)), spreadsEqual(t, mode, [3]byte{1, 2, 3}), spreadsEqual(t, mode, float32(1.5)),
			spreadsEqual(t, mode, [3]uint16{1, 2, 3}), spreadsEqual(t, mode, struct{ a, b int32 }{-1, 2}),
			spreadsEqual(t, mode, new(int)), spreadsEqual(t, mode, [2]int64{1, 2}), spreads(t, mode, []int{1}, func(m []int) bool { return len(m) == 1 }),
		}
		if want := []int{far, far, far, far, far, far, 2, 2, 2}; !slices.Equal(got, want) {
			t.Errorf("%s: the values reached %v vertices, want %v", mode, got, want)
		}
	}
}

func TestPublishedValuesDoNotTear(t *testing.T) {
	type twins struct{ a, b uint8 }
	for _, mode := range allModes {
		run(t, randomGraph(1, 2000, 3), script[int, twins]{func(s *pregel.Setup[twins]) { s.Read = graph.Both }, func(v *pregel.Vertex[int, twins]) {
			for _, m := range v.Neighbors() {
				if m.a != m.b {
					panic("torn")
				}
			}
			x := uint8(v.RandN(256))
			if v.Publish(twins{x, x}); v.Superstep() == 20 {
				v.VoteToHalt()
			}
		}}, pregel.Options{Mode: mode, Workers: 4})
	}
}

// Tokens wander at random until their hops run out. A run that ends early loses
// hops, and one that delivers twice gains some.
func TestBarrierlessEndsExactlyWhenQuiet(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3000) {
		n, hops := 2+int(seed*37%260), 1+int(seed%9)
		var made atomic.Int64
		p := script[int, int]{compute: func(v *pregel.Vertex[int, int]) {
			if v.Superstep() == 0 && v.Index()%16 == 0 {
				v.Send(uint32(v.RandN(n)), hops)
			}
			for _, left := range v.Messages() {
				if made.Add(1); left > 1 {
					v.Send(uint32(v.RandN(n)), left-1)
				}
			}
			if v.RandN(4) > 0 {
				v.VoteToHalt()
			}
		}}
		r := run(t, path(n), p, pregel.Options{Mode: pregel.Barrierless, Workers: 1 + int(seed%4), Seed: seed})
		if want := int64((n + 15) / 16 * hops); made.Load() != want || r.Reason != pregel.Quiet {
			t.Fatalf("seed %d: %d hops (%s), want %d", seed, made.Load(), r.Reason, want)
		}
	}
}

func TestCombinedMessagesAreNeverLost(t *testing.T) {
	g := randomGraph(1, 900, 4)
	newProgram := func(c pregel.Combiner[int]) pregel.Program[[2]int, int] {
		return script[[2]int, int]{func(s *pregel.Setup[int]) { s.Combiner = c }, func(v *pregel.Vertex[[2]int, int]) {
			s := v.State()
			for _, m := range v.Messages() {
				s[0] += m
			}
			if s[1]++; s[1] > 5 {
				v.VoteToHalt()
				return
			}
			v.SendAll(1)
			v.Send((v.Index()+450)%900, 100)
		}}
	}
	for _, i := range []int{0, 1, 4} {
		c := combiners()[i]
		results := []pregel.Result[[2]int]{must(runOnRanks(g, 3, func() pregel.Program[[2]int, int] { return newProgram(c) }, pregel.Options{Mode: pregel.Async, Workers: 2}))}
		for _, mode := range allModes {
			results = append(results, run(t, g, newProgram(c), pregel.Options{Mode: mode, Workers: 4}))
		}
		for j, r := range results {
			for v, s := range r.States {
				if want := 5 * (100 + g.View(graph.In).Degree(uint32(v))); s[0] != want {
					t.Fatalf("combiner %d, run %d: vertex %d got %d, want %d", i, j, v, s[0], want)
				}
			}
		}
	}
}

func TestMessagesForTheNextPhaseWait(t *testing.T) {
	for _, mode := range allModes[:2] {
		r := run(t, path(3), script[int, int]{func(s *pregel.Setup[int]) {
			s.Master = func(m *pregel.Master) {
				if m.Superstep() == 3 {
					m.NextPhase()
				}
			}
		}, func(v *pregel.Vertex[int, int]) {
			if v.Superstep() == 1 && v.Index() == 0 {
				v.SendNextPhase(2, 1)
			}
			if len(v.Messages()) > 0 {
				*v.State() = v.Superstep()*10 + v.Phase()
			}
		}}, pregel.Options{Mode: mode, MaxSupersteps: 6})
		if r.States[2] != 41 {
			t.Errorf("%s: got step and phase %d, want 41", mode, r.States[2])
		}
	}
}

func TestBarrierlessRefusesWithTheReason(t *testing.T) {
	for want, setup := range map[string]func(*pregel.Setup[string]){
		"has a master":     func(s *pregel.Setup[string]) { s.Master = func(*pregel.Master) {} },
		"published string": func(s *pregel.Setup[string]) { s.Read = graph.In },
		`"hits"`:           func(s *pregel.Setup[string]) { s.Count("hits", pregel.PerSuperstep) },
	} {
		_, err := pregel.Run(context.Background(), path(2), script[int, string]{setup: setup}, pregel.Options{Mode: pregel.Barrierless})
		if !errors.As(err, new(*pregel.ModeError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a ModeError with %s", err, want)
		}
	}
}

// Values that outgrow the cache are fetched ahead, which must change nothing.
func TestLargeBoardsReadTheSame(t *testing.T) {
	g := path(1<<20 + 50)
	for _, mode := range allModes[:2] {
		r := run(t, g, script[uint32, uint32]{func(s *pregel.Setup[uint32]) { s.Read = graph.In }, func(v *pregel.Vertex[uint32, uint32]) {
			v.Publish(v.Index())
			*v.State() = pregel.SumNeighbors(v)
		}}, pregel.Options{Mode: mode, MaxSupersteps: 2})
		for v, got := range r.States[1:] {
			if got != uint32(v) {
				t.Fatalf("%s: vertex %d read %d", mode, v+1, got)
			}
		}
	}
}
