package flat

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/partition"
)

// A Core is the shared part of both vertex programs, which each hold one.
type Core struct {
	Settings
	// ScoreFactor turns τ plus the balance term into the paper's score.
	ScoreFactor float64
	Tuned       bool
	// Warm says that a tuned run starts from an earlier partition. It then
	// skips the noisy schedule and moves a vertex only for a gain in locality.
	Warm    bool
	Tallies []tally.Tally
	// T is step/MaxSteps for the step under way, and 1 in a warm run.
	T float64

	problem *partition.Problem
	start   []uint32
	wheel   Wheel
	scale   float64
	loads   []int64
	caps    []float64
	limits  []int64
	live    bool
	moving  bool // the superstep is the second of its step

	partLoads *pregel.Counters                     // b(l)
	demand    *pregel.Aggregator[request, []int64] // m(l), then the number of requests
	score     *pregel.Count
	balances  []Balance
	halting   halting
}

type request struct {
	part uint32
	load int64
}

// Setup does the part of a program's Setup that the Core needs.
func Setup[M any](c *Core, s *pregel.Setup[M], name string, rule BalanceRule) {
	s.WeightsOptional = true
	k := c.problem.K()
	s.Name, s.Read, s.Master = name, graph.Both, c.master
	c.Tallies = tally.New(s.Workers(), k, c.scale)
	c.live = s.Mode() != pregel.Sync
	c.partLoads = s.Counters("loads", k)
	c.score = s.Count("score", pregel.PerSuperstep)
	c.demand = pregel.NewAggregator(s, "demand", pregel.PerSuperstep, pregel.Fold[request, []int64]{
		Zero: func() []int64 { return make([]int64, k+1, k+17) },
		Add: func(m *[]int64, r request) {
			(*m)[r.part] += r.load
			(*m)[k]++
		},
		Merge: func(m *[]int64, other []int64) {
			for part, load := range other {
				(*m)[part] += load
			}
		},
	})
	c.balances = make([]Balance, s.Workers())
	for w := range c.balances {
		c.balances[w] = Balance{Bonus: make([]float64, k, k+16), Room: make([]uint8, k, k+128), perLoad: make([]float64, k, k+16), rule: rule}
	}
	pregel.Keep(s, &c.halting)
	pregel.Keep(s, &c.T)
	pregel.Keep(s, &c.moving)
	s.Setting("variant", c.Variant)
	s.Setting("step limit", c.MaxSteps)
	s.Setting("window", c.Window)
	s.Setting("theta", c.Theta)
	RecordProblem(s, c.problem)
}

// K returns the number of parts.
func (c *Core) K() int { return len(c.caps) }

// Asking reports whether a superstep is the first of its step.
func Asking(superstep int) bool { return superstep%2 == 1 }

// FirstLabel places a vertex in superstep 0, given a random number in [0, 1).
func (c *Core) FirstLabel(w pregel.Worker, slot uint32, random float64) uint32 {
	label, pinned := c.problem.Fixed(slot)
	if c.start != nil {
		label = c.start[slot]
	} else if !pinned {
		label = c.wheel.Draw(random)
	}
	c.partLoads.Add(w, int(label), c.loads[slot])
	return label
}

// Pinned reports whether the vertex in a slot may never move.
func (c *Core) Pinned(slot uint32) bool {
	_, pinned := c.problem.Fixed(slot)
	return pinned
}

// Ask adds a vertex's load to m(part).
func (c *Core) Ask(w pregel.Worker, slot, part uint32) { c.demand.Add(w, request{part, c.loads[slot]}) }

// MigrationProbability is min(1, (C − b(l)) / m(l)): 0 without room, and 1
// where no load asks.
func MigrationProbability(capacity float64, load, demand int64) float64 {
	room := capacity - float64(load)
	switch {
	case room <= 0:
		return 0
	case room >= float64(demand):
		return 1
	}
	return room / float64(demand)
}

// damping is the greatest chance of a tuned move. If all moves were sure,
// neighbours could trade places for ever.
const damping = 0.6

// Move migrates a vertex that has asked to, given a random number in [0, 1),
// and reports whether it did.
func (c *Core) Move(w pregel.Worker, slot, from, to uint32, random float64) bool {
	chance := MigrationProbability(c.caps[to], c.partLoads.Get(int(to)), c.demand.Value()[to])
	if c.Tuned {
		chance = min(chance, damping)
	}
	if random >= chance {
		return false
	}
	load := c.loads[slot]
	if !c.Tuned || !c.live && !c.Warm {
		c.partLoads.Add(w, int(to), load)
	} else if !c.partLoads.Take(w, int(to), load, c.limits[to]) {
		return false
	}
	c.partLoads.Add(w, int(from), -load)
	if c.live {
		c.balances[w].shift(from, to, load)
	}
	return true
}
