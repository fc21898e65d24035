package pregel_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

type ints = pregel.Vertex[int, int]

type misspelt struct{}

func (misspelt) SetUp(*pregel.Setup[int]) {}
func (misspelt) Compute(v *ints)          { v.VoteToHalt() }

type byValue struct{ arcs *pregel.Count }

func (p byValue) Setup(s *pregel.Setup[int]) {
	p.arcs = s.Count("arcs", pregel.Persistent)
	_ = p.arcs
}
func (p byValue) Compute(v *ints) { p.arcs.Add(v.Worker(), 1) }

func TestMistakesAreNamed(t *testing.T) {
	halt := func(v *ints) { v.VoteToHalt() }
	mastered := func(master func(*pregel.Setup[int], *pregel.Master), compute func(*ints)) script[int, int] {
		return script[int, int]{func(s *pregel.Setup[int]) { s.Master = func(m *pregel.Master) { master(s, m) } }, compute}
	}
	g := must(graph.FromEdges(3, []graph.Edge{{From: 0, To: 1, Weight: 2.5}}, graph.BuildOptions{}))
	for want, p := range map[string]pregel.Program[int, int]{
		"warning: the method SetUp":                                   misspelt{},
		"warning: the Setup method of pregel_test.byValue":            byValue{},
		"; the Setup method of pregel_test.byValue has a value":       &byValue{},
		"NextPhase with no vertex awake":                              mastered(func(_ *pregel.Setup[int], m *pregel.Master) { m.NextPhase() }, halt),
		"changed a direction":                                         mastered(func(s *pregel.Setup[int], _ *pregel.Master) { s.Send = graph.In }, halt),
		"messages held for a next phase":                              mastered(func(*pregel.Setup[int], *pregel.Master) {}, func(v *ints) { v.SendNextPhase(0, 1); halt(v) }),
		"without BuildOptions.Weighted":                               script[int, int]{compute: func(v *ints) { v.OutWeight(); halt(v) }},
		"reading the neighbours needs Setup.Read":                     script[int, int]{compute: func(v *ints) { pregel.SumNeighbors(v) }},
		"step 0: reading the neighbours needs Setup.Read":             script[int, int]{compute: func(v *ints) { v.Neighbors()(func(int, int) bool { return true }) }},
		"changing the graph needs Setup.Changes":                      script[int, int]{compute: (*ints).Drop},
		"needs Ask(2) in the superstep before":                        script[int, int]{func(s *pregel.Setup[int]) { s.Asks = true }, func(v *ints) { v.Answer(2) }},
		"sync mode cannot be used, because it does not allow it; use": script[int, int]{func(s *pregel.Setup[int]) { s.Name = "it"; s.Allow(pregel.Async) }, halt},
		"may never end": script[int, int]{compute: func(v *ints) {
			if v.Superstep() == 5000 {
				halt(v)
			}
		}},
		"": spread(3),
	} {
		said := ""
		_, err := pregel.Run(t.Context(), g, p, pregel.Options{Warn: func(text string) { said += "warning: " + text }})
		if err != nil {
			said += err.Error()
		}
		if !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("got %q, want %q", said, want)
		}
	}
}

type withInputs struct {
	Ages  []int
	Names map[string]float64
	Seen  []int // The master writes it.
}

func (p *withInputs) Setup(s *pregel.Setup[int]) {
	pregel.Keep(s, &p.Seen)
	s.Master = func(m *pregel.Master) { p.Seen = append(p.Seen, m.Superstep()) }
}

func (*withInputs) Compute(*ints) {}

func TestACheckpointKnowsItsInputs(t *testing.T) {
	o := pregel.Options{MaxSupersteps: 3, Checkpoints: pregel.Checkpoints{Dir: t.TempDir(), Every: 1, Resume: true}}
	p := &withInputs{Ages: []int{1, 2}, Names: map[string]float64{"a": 1, "b": 2, "c": 3}}
	for _, c := range []struct {
		change func()
		want   string
	}{{func() {}, ""}, {func() {}, ""}, {func() { p.Names["b"] = 4 }, "another value of Names"}, {func() { p.Ages[1] = 1 }, "another value of Ages"}} {
		c.change()
		if _, err := pregel.Run(t.Context(), path(2), p, o); !strings.Contains(fmt.Sprint(err), cmp.Or(c.want, "<nil>")) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
