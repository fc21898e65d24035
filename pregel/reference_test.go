package pregel_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// A chaos is a random program: what a vertex does is a hash of all it has seen.
// It runs on the engine, and on a simple sequential Pregel beside it.
type chaos struct {
	Salt       uint64
	Read, Send graph.Direction
	Combiner   string
	Op         pregel.EdgeOp
	Chatter    uint64 // out of 16, how often a vertex sends
	Restless   bool   // it never halts, and is silent at first
	Steps      int

	total *pregel.Count
	news  int64 // set by the master
}

func drawChaos(t *rapid.T) chaos {
	directions := rapid.SampledFrom([]graph.Direction{graph.Out, graph.In, graph.Both})
	c := chaos{
		Salt: rapid.Uint64().Draw(t, "salt"), Read: directions.Draw(t, "read"), Send: directions.Draw(t, "send"),
		Combiner: rapid.SampledFrom([]string{"none", "sum", "min", "max", "running min", "running max", "xor"}).Draw(t, "combiner"),
		Chatter:  rapid.SampledFrom([]uint64{1, 4, 16}).Draw(t, "chatter"),
		Restless: rapid.Bool().Draw(t, "restless"), Steps: 9,
	}
	if c.Combiner != "none" && c.Combiner != "xor" {
		c.Op = pregel.EdgeOp(rapid.IntRange(0, 2).Draw(t, "op"))
	}
	return c
}

func hash(a, b uint64) uint64 {
	a = (a ^ b + 1) * 0x9e3779b97f4a7c15
	return (a ^ a>>29) * 0xbf58476d1ce4e5b9 >> 1
}

// deeds are what a vertex can do, in either implementation.
type deeds struct {
	send, hold       func(to uint32, m int64)
	sendAll, publish func(int64)
	halt             func()
}

func (c *chaos) act(h uint64, n int, seen []int64, do deeds) uint64 {
	h = hash(hash(h, c.Salt), uint64(c.news))
	for _, x := range seen {
		h = hash(h, uint64(x))
	}
	roll := func(sides uint64) uint64 { h = hash(h, sides); return h >> 20 % sides }
	if c.Restless && seen[1] < 4 {
		return h
	}
	for range 2 {
		if roll(16) < c.Chatter {
			do.sendAll(int64(roll(9)) - 4)
		}
		if roll(32) < c.Chatter {
			do.send(uint32(roll(uint64(n))), int64(roll(9))-4)
		}
	}
	if roll(32) < c.Chatter {
		do.hold(uint32(roll(uint64(n))), int64(roll(9))-4)
	}
	if roll(16) < c.Chatter {
		do.publish(int64(roll(100)))
	}
	if roll(8) > 0 && !c.Restless {
		do.halt()
	}
	return h
}

func (c *chaos) Setup(s *pregel.Setup[int64]) {
	s.Read, s.Send, s.EdgeOp = c.Read, c.Send, c.Op
	s.Combiner = map[string]pregel.Combiner[int64]{
		"sum": pregel.CombineSum[int64](), "min": pregel.CombineMin[int64](), "max": pregel.CombineMax[int64](),
		"running min": pregel.RunningMin[int64](), "running max": pregel.RunningMax[int64](),
		"xor": pregel.CombineFunc(func(a, b int64) int64 { return a ^ b }),
	}[c.Combiner]
	c.total = s.Count("total", pregel.PerSuperstep)
	pregel.Keep(s, &c.news)
	s.Master = func(m *pregel.Master) {
		if c.news = c.total.Value(); m.Superstep()%3 == 2 {
			m.NextPhase()
		}
		if m.Superstep() == 4 {
			m.WakeAll()
		}
	}
}

func (c *chaos) Compute(v *pregel.Vertex[uint64, int64]) {
	seen := append([]int64{int64(v.Index()), int64(v.Superstep()), int64(v.Phase())}, v.Messages()...)
	for _, x := range v.Neighbors() {
		seen = append(seen, x)
	}
	*v.State() = c.act(*v.State(), v.NumVertices(), seen, deeds{v.Send, v.SendNextPhase, v.SendAll, v.Publish, v.VoteToHalt})
	c.total.Add(v.Worker(), int64(*v.State()%7))
}

// simulate is the textbook: every vertex in turn, every message in a list.
func (c chaos) simulate(g *graph.Graph) (states []uint64, steps int) {
	type letter struct {
		from, to uint32
		m        int64
	}
	n, phase := g.Len(), 0
	states = make([]uint64, n)
	halted, published, inbox := make([]bool, n), make([]int64, n), make([][]int64, n)
	best := slices.Repeat([]int64{map[string]int64{"running min": math.MaxInt64, "running max": math.MinInt64}[c.Combiner]}, n)
	var held []letter
	for ; steps < c.Steps; steps++ {
		var letters []letter
		next, total, ran := slices.Clone(published), int64(0), false
		for v := range uint32(n) {
			if halted[v] && len(inbox[v]) == 0 {
				continue
			}
			seen := append([]int64{int64(v), int64(steps), int64(phase)}, inbox[v]...)
			for _, u := range g.View(c.Read).Row(v) {
				seen = append(seen, published[u])
			}
			halted[v], inbox[v], ran = false, nil, true
			states[v] = c.act(states[v], n, seen, deeds{
				send: func(to uint32, m int64) { letters = append(letters, letter{v, to, m}) },
				hold: func(to uint32, m int64) { held = append(held, letter{v, to, m}) },
				sendAll: func(m int64) {
					view := g.View(c.Send)
					for i, to := range view.Row(v) {
						w := int64(view.Weight(view.Offsets[v] + int64(i)))
						letters = append(letters, letter{v, to, []int64{m, m + w, m * w}[c.Op]})
					}
				},
				publish: func(m int64) { next[v] = m },
				halt:    func() { halted[v] = true },
			})
			total += int64(states[v] % 7)
		}
		if !ran {
			break
		}
		if published, c.news = next, total; steps%3 == 2 {
			letters, held, phase = append(held, letters...), nil, phase+1
			slices.SortStableFunc(letters, func(a, b letter) int { return int(a.from) - int(b.from) })
		}
		if steps == 4 {
			clear(halted)
		}
		for _, l := range letters {
			switch box := inbox[l.to]; {
			case c.Combiner == "running min" && l.m < best[l.to], c.Combiner == "running max" && l.m > best[l.to]:
				best[l.to], inbox[l.to] = l.m, []int64{l.m}
			case c.Combiner == "running min", c.Combiner == "running max":
			case c.Combiner == "none", len(box) == 0:
				inbox[l.to] = append(box, l.m)
			default:
				box[0] = map[string]int64{"sum": box[0] + l.m, "min": min(box[0], l.m), "max": max(box[0], l.m), "xor": box[0] ^ l.m}[c.Combiner]
			}
		}
	}
	return states, steps
}

// againstReference checks a way of running a chaos against the simulation.
func againstReference(t *testing.T, run func(*rapid.T, *graph.Graph, chaos, pregel.Options) (pregel.Result[uint64], error)) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		g := randomGraph(rapid.Uint64().Draw(t, "graph"), rapid.SampledFrom([]int{2, 9, 64, 65, 300, 700}).Draw(t, "n"), rapid.IntRange(1, 4).Draw(t, "degree"))
		c := drawChaos(t)
		want, steps := c.simulate(g)
		got, err := run(t, g, c, pregel.Options{Workers: rapid.IntRange(1, 5).Draw(t, "workers"), MaxSupersteps: c.Steps})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got.States, want) || got.Supersteps != steps {
			t.Fatalf("the states differ after %d supersteps, where the reference took %d", got.Supersteps, steps)
		}
	})
}

func TestSyncEqualsSequentialPregel(t *testing.T) {
	againstReference(t, func(_ *rapid.T, g *graph.Graph, c chaos, o pregel.Options) (pregel.Result[uint64], error) {
		return pregel.Run(context.Background(), g, &c, o)
	})
}

func TestRanksEqualSequentialPregel(t *testing.T) {
	againstReference(t, func(t *rapid.T, g *graph.Graph, c chaos, o pregel.Options) (pregel.Result[uint64], error) {
		return runOnRanks(g, rapid.IntRange(2, 4).Draw(t, "ranks"), func() pregel.Program[uint64, int64] { own := c; return &own }, o)
	})
}

func TestResumedEqualsSequentialPregel(t *testing.T) {
	againstReference(t, func(rt *rapid.T, g *graph.Graph, c chaos, o pregel.Options) (pregel.Result[uint64], error) {
		ranks, fresh := rapid.IntRange(1, 2).Draw(rt, "ranks"), func() pregel.Program[uint64, int64] { own := c; return &own }
		o.Checkpoints = pregel.Checkpoints{Dir: t.TempDir(), Every: rapid.IntRange(3, 8).Draw(rt, "every")}
		if r, err := runOnRanks(g, ranks, fresh, o); err != nil {
			return r, err
		}
		o.Checkpoints.Resume, o.Workers = true, 6-o.Workers
		return runOnRanks(g, ranks, fresh, o)
	})
}

// Large steps are pushed by several workers, or pulled.
func TestLargeStepsEqualSequentialPregel(t *testing.T) {
	g := randomGraph(1, 1500, 100)
	for _, combiner := range []string{"sum", "running min", "xor"} {
		for _, chatter := range []uint64{2, 16} {
			c := chaos{Read: graph.In, Send: graph.Out, Combiner: combiner, Chatter: chatter, Steps: 2}
			want, _ := c.simulate(g)
			if got := run(t, g, &c, pregel.Options{Workers: 3, MaxSupersteps: c.Steps}); !slices.Equal(got.States, want) {
				t.Errorf("%s, chatter %d: the states differ", combiner, chatter)
			}
		}
	}
}
