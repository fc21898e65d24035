package pregeltest_test

import (
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregeltest"
)

type vertex = pregel.Vertex[float64, float64]

// inflow adds up its in-neighbours' indexes, and then does whatever else.
type inflow struct {
	setup func(*pregel.Setup[float64])
	also  func(*vertex)
}

func (p *inflow) Setup(s *pregel.Setup[float64]) {
	if p.setup != nil {
		p.setup(s)
	}
}

func (p *inflow) Compute(v *vertex) {
	if v.Superstep() == 0 {
		v.SendAll(float64(v.Index()) / 3)
	}
	for _, m := range v.Messages() {
		*v.State() += m
	}
	if p.also != nil {
		p.also(v)
	} else {
		v.VoteToHalt()
	}
}

func combining(f func(a, b float64) float64) func() *inflow {
	return func() *inflow {
		return &inflow{setup: func(s *pregel.Setup[float64]) { s.Combiner = pregel.CombineFunc(f) }}
	}
}

func doing(also func(*vertex)) func() *inflow { return func() *inflow { return &inflow{also: also} } }

func ExampleCheck() {
	err := pregeltest.Check(func() *inflow { return &inflow{} }, pregeltest.Options[float64]{})
	fmt.Println(err)
	// Output: <nil>
}

func TestCheckFindsEachFault(t *testing.T) {
	runs := 0
	for want, newProgram := range map[string]func() *inflow{
		"<nil>":              combining(func(a, b float64) float64 { return a + b }),
		"not commutative":    combining(func(a, b float64) float64 { return a - b }),
		"not associative":    combining(func(a, b float64) float64 { return (a + b) / 2 }),
		"has not ended":      doing(func(*vertex) {}),
		"vertex 0 in step 0": doing(func(*vertex) { panic("no") }),
		"vertex 3 differs in step 1": func() *inflow {
			runs++
			own := float64(runs)
			return &inflow{also: func(v *vertex) {
				if v.Superstep() == 1 && v.Index() >= 3 {
					*v.State() = own
				}
				if v.Superstep() >= 1 {
					v.VoteToHalt()
				}
			}}
		},
		"in async with": doing(func(v *vertex) {
			if v.Superstep() == 1 {
				v.SendAll(1)
				*v.State() *= 2
			}
			if v.Superstep() >= 1 {
				v.VoteToHalt()
			}
		}),
		"pregel.Keep": func() *inflow {
			ticks := 0.0
			return &inflow{
				setup: func(s *pregel.Setup[float64]) { s.Master = func(*pregel.Master) { ticks++ } },
				also: func(v *vertex) {
					if *v.State() = ticks; v.Superstep() == 4 {
						v.VoteToHalt()
					}
				},
			}
		},
	} {
		if got := fmt.Sprint(pregeltest.Check(newProgram, pregeltest.Options[float64]{})); !strings.Contains(got, want) {
			t.Errorf("got %s, want %q in it", got, want)
		}
	}
}

func TestCheckCallsVerify(t *testing.T) {
	wrong := errors.New("wrong")
	err := pregeltest.Check(func() *inflow { return &inflow{} }, pregeltest.Options[float64]{Verify: func(*graph.Graph, []float64) error { return wrong }})
	if !errors.Is(err, wrong) {
		t.Errorf("got %v", err)
	}
}

type writer struct {
	write     func(p *writer, v *pregel.Vertex[int, int])
	last      int
	counts    []int
	seen      map[int]int
	perWorker [][]int
	total     atomic.Int64
}

func (p *writer) Setup(s *pregel.Setup[int]) {
	p.counts, p.seen, p.perWorker = make([]int, s.Graph().Len()), map[int]int{}, make([][]int, s.Workers())
}

func (p *writer) Compute(v *pregel.Vertex[int, int]) {
	p.write(p, v)
	v.VoteToHalt()
}

func TestWritesToTheProgramAreCaught(t *testing.T) {
	large, _ := graph.FromEdges(200, nil, graph.BuildOptions{})
	for want, write := range map[string]func(*writer, *pregel.Vertex[int, int]){
		"writes its field last":   func(p *writer, v *pregel.Vertex[int, int]) { p.last = int(v.Index()) },
		"behind its field counts": func(p *writer, _ *pregel.Vertex[int, int]) { p.counts[0]++ },
		"behind its field seen":   func(p *writer, _ *pregel.Vertex[int, int]) { p.seen[0]++ },
		"<nil>": func(p *writer, v *pregel.Vertex[int, int]) {
			p.total.Add(1)
			p.counts[v.Slot()]++
			p.perWorker[v.Worker()] = append(p.perWorker[v.Worker()], 1)
		},
	} {
		err := pregeltest.Check(func() *writer { return &writer{write: write} }, pregeltest.Options[int]{Graphs: []*graph.Graph{large}})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
