package pregel_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregeltest"
	"github.com/superstep/superstep/pregel/reshape"
)

// A plan is a job made of a function.
type plan[R any] func(*pregel.Driver, *graph.Graph) []R

func (p plan[R]) Run(d *pregel.Driver, g *graph.Graph) []R { return p(d, g) }

func checkPlan[R any](t *testing.T, p plan[R], verify func(*graph.Graph, []R) error) {
	t.Helper()
	o := pregeltest.Options[R]{Ranks: []int{2, 3}, RandomGraphs: 8, Verify: verify}
	if err := pregeltest.CheckJob(func(*graph.Graph) plan[R] { return p }, o); err != nil {
		t.Error(err)
	}
}

// spread adds to each state its in-neighbours', for some supersteps.
func spread(steps int) script[int, int] {
	return script[int, int]{
		func(s *pregel.Setup[int]) { s.Combiner = pregel.CombineSum[int](); s.Allow(pregel.Sync) },
		func(v *pregel.Vertex[int, int]) {
			for _, m := range v.Messages() {
				*v.State() = (*v.State() + m) % 1009
			}
			if v.VoteToHalt(); v.Superstep() < steps {
				v.SendAll(*v.State() + v.RandN(5))
			}
		},
	}
}

func TestLoopsWithinLoopsResume(t *testing.T) {
	checkPlan(t, func(d *pregel.Driver, g *graph.Graph) []int {
		states, total := pregel.Stage(d, g, spread(2), nil).States, 0
		for outer := range d.Loop(&states, &total) {
			if outer == 3 {
				break
			}
			for inner := range d.Loop(&states, &total) {
				if total += pregel.Stage(d, g, spread(inner+1), states).Supersteps; inner == 2 {
					break
				}
			}
			for slot, s := range pregel.Must(pregel.Run(d.Context(), g, spread(1), d.Options())).States {
				states[slot] += s + total
			}
		}
		nested := plan[int](func(d *pregel.Driver, g *graph.Graph) []int { return pregel.Stage(d, g, spread(3), states).States })
		return pregel.Must(pregel.RunJob(d.Context(), g, nested, d.Options())).States
	}, nil)
}

func TestAVariableThatLoopLacksIsCaught(t *testing.T) {
	p := plan[int](func(d *pregel.Driver, g *graph.Graph) []int {
		total := 0
		for round := range d.Loop() {
			if total += pregel.Stage(d, g, spread(2), nil).Supersteps; round == 4 {
				break
			}
		}
		return slices.Repeat([]int{total}, g.Len())
	})
	wantError(t, pregeltest.CheckJob(func(*graph.Graph) plan[int] { return p }, pregeltest.Options[int]{}), "does Loop or Keep lack a variable")
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestEdgeStatesCarryOn(t *testing.T) {
	checkPlan(t, func(d *pregel.Driver, g *graph.Graph) []pregel.Arc[float64] {
		var flow pregel.EdgeStates[float64]
		for range 2 {
			pregel.Stage(d, g, script[int, int]{
				func(s *pregel.Setup[int]) { pregel.KeepEdges(s, &flow); s.Send = graph.In },
				func(v *pregel.Vertex[int, int]) {
					for i := range v.NumEdges() {
						from, weight := v.Edge(i)
						flow.Of(v.Slot())[i] += weight + float64(from)
					}
					if v.Superstep() == 2 {
						v.VoteToHalt()
					}
				},
			}, nil)
		}
		return flow.Arcs()
	}, func(g *graph.Graph, arcs []pregel.Arc[float64]) error {
		out := g.View(graph.Out)
		for i, a := range arcs {
			if len(arcs) != len(out.Targets) || a.To != out.Targets[i] || a.Value != 6*(out.Weight(int64(i))+float64(a.From)) {
				return fmt.Errorf("arc %d is %v", i, a)
			}
		}
		return nil
	})
}

// Each vertex reverses its first arc and hangs a new vertex on itself; every third leaves.
func TestVerticesChangeTheGraph(t *testing.T) {
	checkPlan(t, func(d *pregel.Driver, g *graph.Graph) []string {
		next := pregel.Stage(d, g, script[int, int]{
			func(s *pregel.Setup[int]) { s.Changes = &reshape.Edit{} },
			func(v *pregel.Vertex[int, int]) {
				switch v.Superstep() {
				case 0:
					v.AddEdge(v.AddVertex(fmt.Sprint("leaf", v.Index()%5)), v.Index(), 1)
					return
				case 1:
					if v.NumEdges() > 0 {
						to, weight := v.Edge(0)
						v.DropEdge(to)
						v.AddEdge(to, v.Index(), weight)
					}
					return
				}
				if v.VoteToHalt(); v.Index()%3 == 1 {
					v.Drop()
				} else if v.Index()%3 == 2 {
					v.Join(2)
				}
			},
		}, nil).Change.Graph
		d.ResultsOf(next)
		rows := pregel.Stage(d, next, script[string, int]{compute: func(v *pregel.Vertex[string, int]) {
			for to, weight := range v.Edges() {
				*v.State() += fmt.Sprint(" ", to, ":", weight)
			}
			v.VoteToHalt()
		}}, nil).States
		for slot := range rows {
			rows[slot] = next.IDs().Text(uint32(slot)) + rows[slot]
		}
		return rows
	}, func(g *graph.Graph, rows []string) error {
		if want := (g.Len()+2)/3 + min(1, g.Len()/3) + min(5, g.Len()); len(rows) != want || !strings.HasPrefix(rows[want-min(5, g.Len())], "leaf0 0:") {
			return fmt.Errorf("got %q", rows)
		}
		return nil
	})
}

// In phase 0 the least index floods the graph, and each vertex tells the next index of it.
// Then the vertices wake in the order of their last digits, and ask what others have seen.
func TestWholePhases(t *testing.T) {
	type seen struct{ least, told, phase, step, answer int }
	checkPlan(t, func(d *pregel.Driver, g *graph.Graph) []seen {
		return pregel.Stage(d, g, script[seen, int]{func(s *pregel.Setup[int]) {
			s.Send, s.Combiner, s.Asks = graph.Both, pregel.RunningMax[int](), true
			s.Master = func(m *pregel.Master) {
				if m.Phase() == 0 && m.Quiet() {
					m.NextPhase()
				}
			}
		}, func(v *pregel.Vertex[seen, int]) {
			s, n := v.State(), v.NumVertices()
			switch {
			case v.Superstep() == 0:
				s.least = int(v.Index())
				v.SendAll(-s.least)
				v.SendNextPhase(uint32((s.least+1)%n), 1+s.least)
			case v.Phase() == 0 && -v.Messages()[0] < s.least:
				s.least = -v.Messages()[0]
				v.SendAll(-s.least)
			case v.Phase() == 1:
				s.told = v.Messages()[0]
				v.Publish(s.least)
				v.SleepUntil(10 + 10*int(v.Index()%10))
			case v.Phase() > 1 && v.PhaseStep() == 0:
				v.Ask(uint32(n) - 1 - v.Index())
				return
			case v.Phase() > 1:
				s.phase, s.step, s.answer = v.Phase(), v.PhaseStep(), v.Answer(uint32(n)-1-v.Index())
			}
			v.VoteToHalt()
		}}, nil).States
	}, func(g *graph.Graph, states []seen) error {
		for v, s := range states {
			n := g.Len()
			unsettled := slices.ContainsFunc(g.View(graph.Both).Row(uint32(v)), func(u uint32) bool { return states[u].least != s.least })
			if want := (seen{s.least, 1 + (v+n-1)%n, 10 + v%10*10, 1, states[n-1-v].least}); s != want || unsettled {
				return fmt.Errorf("vertex %d has %+v, want %+v", v, s, want)
			}
		}
		return nil
	})
}

func TestAJobEndsAtItsLimitAndGoesOn(t *testing.T) {
	g, job := randomGraph(1, 100, 3), plan[int](func(d *pregel.Driver, g *graph.Graph) []int {
		return pregel.Stage(d, g, spread(4), pregel.Stage(d, g, spread(4), nil).States).States
	})
	want := must(pregel.RunJob(t.Context(), g, job, pregel.Options{}))
	for limit := 1; limit < want.Supersteps; limit++ {
		var numbers []int
		o := pregel.Options{MaxSupersteps: limit, Checkpoints: pregel.Checkpoints{Dir: t.TempDir(), Resume: true}, Observer: func(s pregel.Superstep) { numbers = append(numbers, s.Number) }}
		_, err := pregel.RunJob(t.Context(), g, job, o)
		wantError(t, err, "no answer yet")
		o.MaxSupersteps = want.Supersteps
		if got := must(pregel.RunJob(t.Context(), g, job, o)); !slices.Equal(got.States, want.States) || fmt.Sprint(numbers) != "[0 1 2 3 4 5 6 7 8 9]" {
			t.Errorf("from %d: the supersteps were %v, or the result is another", limit, numbers)
		}
	}
}

func TestErrorsEndAJob(t *testing.T) {
	g, own := path(5), errors.New("its own")
	for want, job := range map[string]plan[int]{
		"its own":                     func(*pregel.Driver, *graph.Graph) []int { return pregel.Must([]int{}, own) },
		"returned 1 results for 5":    func(*pregel.Driver, *graph.Graph) []int { return []int{1} },
		"given 2 states for 5":        func(d *pregel.Driver, g *graph.Graph) []int { return pregel.Stage(d, g, spread(1), []int{1, 2}).States },
		"sync mode cannot be used":    func(d *pregel.Driver, _ *graph.Graph) []int { d.Allow(pregel.Async); return nil },
		"panicked at step 0: its own": func(*pregel.Driver, *graph.Graph) []int { panic(own) },
	} {
		_, err := pregel.RunJob(context.Background(), g, job, pregel.Options{})
		wantError(t, err, want)
	}
}
