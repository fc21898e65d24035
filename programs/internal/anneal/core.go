package anneal

import (
	"math"
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/partition"
)

// A core is the shared part of both vertex programs.
type core struct {
	Annealer
	schedule
	prices
	problem *partition.Problem
	k       int
	start   []uint32 // the labels to begin with, or nil for random ones
	home    []uint32 // the parts that vertices would rather stay in, or nil
	pins    []uint32
	wheel   flat.Wheel

	kinds    []kind
	scale    float64 // turns edge weights into a tally's integers
	meanEdge float32 // w̄
	partBits int

	workers []worker
}

// A kind is one of the loads that are balanced.
type kind struct {
	*partition.Load
	values     []int64
	total      float64
	heaviest   int64   // a load counts as at most this, which fills a part
	unit       float64 // turns a load into the integer that is booked
	edgeWeight float32 // for each unit of booked load
}

// A worker is the scratch space of one goroutine.
type worker struct {
	tally *tally.Tally
	account
	confidence, weight int64
	response           int64
	_                  [128]byte
}

func (c *core) shared() *core { return c }

func (c *core) prepare(a Annealer, p *partition.Problem) (err error) {
	c.Annealer, c.problem, c.k, c.partBits = a, p, p.K(), bits.Len(uint(p.K()))
	c.pins, c.wheel = p.Spec().Fixed, flat.NewWheel(p, true)
	if c.start, err = p.Start(); err != nil {
		return err
	}
	if c.start != nil && !a.Roams {
		c.home, c.Steps = c.start, (a.Steps+warmSpeed-1)/warmSpeed
	}
	if c.scale, err = tally.Scale(p.Graph()); err != nil {
		return err
	}
	weight, ends, err := tally.Total(p.Graph(), c.scale)
	c.meanEdge = float32(max(1, weight) / max(1, ends))
	for _, l := range p.AllLoads() {
		k := kind{Load: l, values: l.Loads(), heaviest: slices.Max(l.Limits())}
		for _, share := range l.Shares() {
			k.total += share
		}
		_, exponent := math.Frexp(k.total)
		k.unit = math.Ldexp(1, 40-exponent)
		k.edgeWeight = float32(weight / max(1, k.total*k.unit) / math.Sqrt(float64(len(p.AllLoads()))))
		c.kinds = append(c.kinds, k)
	}
	return err
}

func setup[M any](c *core, s *pregel.Setup[M], name string) {
	s.WeightsOptional = true
	s.Name, s.Read, s.Master, s.Flush = name, graph.Both, c.master, c.flush
	s.Setting("variant", partition.Annealed)
	s.Setting("step limit", c.Steps)
	flat.RecordProblem(s, c.problem)
	setupSchedule(c, s)
	setupPrices(c, s)
	tallies := tally.New(s.Workers(), c.k, c.scale)
	c.workers = make([]worker, s.Workers())
	for w := range c.workers {
		c.workers[w] = worker{tally: &tallies[w], account: c.newAccount(pregel.Worker(w), s.Workers())}
	}
}

func (c *core) flush(id pregel.Worker) {
	w := &c.workers[id]
	w.settle()
	c.confidence.Add(id, w.confidence)
	c.weight.Add(id, w.weight)
	c.response.Add(id, w.response)
	w.confidence, w.weight, w.response = 0, 0, 0
}

// turnTo returns the worker, with the loads of a vertex as they are booked.
func (c *core) turnTo(id pregel.Worker, slot uint32) *worker {
	w := &c.workers[id]
	for i := range c.kinds {
		k := &c.kinds[i]
		w.loads[i] = int64(float64(min(k.values[slot], k.heaviest)) * k.unit)
	}
	return w
}

// firstLabel places a vertex in superstep 0, given a random number in [0, 1).
func (c *core) firstLabel(slot uint32, random float64) uint32 {
	switch {
	case c.start != nil:
		return c.start[slot]
	case c.pinned(slot):
		return c.pins[slot]
	}
	return c.wheel.Draw(random)
}

func (c *core) pinned(slot uint32) bool { return c.pins != nil && c.pins[slot] != partition.Unassigned }

// An exponent is a base-2 logarithm in fixed point, with this many bits after the point.
const exponentBits = 8

// homeVote is the vote for a vertex's earlier part, in mean edges.
const homeVote = 0.5

// one is the odds of the best part.
const one = 1 << 22

// odds is one·2^−deficit, with straight lines between the powers of two.
func odds(deficit int64) int64 {
	d := min(deficit, 62<<exponentBits)
	return (one - d&(1<<exponentBits-1)*(one>>(exponentBits+1))) >> (d >> exponentBits & 63)
}

// softmax turns the votes in a worker's tally into each part's odds, and returns
// their sum. That includes the parts with no vote, which count as one term. A
// sure vote along an edge of weight 1 is worth sure, and the vertex's edges
// weigh total. Its own load must be off the worker's account.
func (c *core) softmax(w *worker, slot uint32, also [4]uint32, total int64, sure float32) (sum int64) {
	t := w.tally
	if c.home != nil {
		also[3] = c.home[slot]
	}
	t.Include(&also)
	sharpness := c.coldness / float32(math.Sqrt(float64(float32(total)*c.meanEdge)))
	parts, weights, factor := t.Labels(), t.Weight, sharpness/sure
	var best int64
	var weight, response, elsewhere float32
	for i, load := range w.loads {
		charge := float32(load) * c.kinds[i].edgeWeight * sharpness
		if charge > 1<<26 {
			charge = 1 << 26
		}
		half, first := load*(height/2), uint32(i*(c.k+1))
		floor := float32(c.booked.Get(int(first)+c.k) + w.seen[int(first)+c.k])
		best = math.MinInt64
		for _, part := range parts {
			score := int64(float32(weights[part])*factor - charge*c.price(&w.account, first+part, half, floor))
			weights[part], best = score, max(best, score)
		}
		usual := &c.tariff[int(first)+c.k]
		factor, elsewhere = 1, elsewhere+charge*bend(usual.base+usual.perLoad*float32(half))
		weight, response = weight+float32(load)*0x1p-12, response+float32(load)*0x1p-12*charge
	}
	if c.home != nil {
		weights[also[3]] += int64(homeVote * c.meanEdge * sharpness)
		best = max(best, weights[also[3]])
	}
	for _, part := range parts {
		x := odds(best - weights[part])
		weights[part], sum = x, sum+x
	}
	sum += int64(c.k-len(parts)) * odds(max(0, best+int64(elsewhere)))

	top := float32(one) / float32(sum)
	w.confidence, w.weight = w.confidence+int64(weight*top), w.weight+int64(weight)
	w.response += int64(response * (1 - top) * float32(len(w.loads)))
	return sum
}
