package anneal

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel"
)

// height is probability 1, in what is published and in what is booked.
const height = 255

// prices stand in for the caps. With b the expected load of a part, a unit of
// load pays toll + slope·(b − C)/C to be there, and a tenth of that if it is
// negative. The toll grows while the part is over its cap.
type prices struct {
	booked *pregel.Counters // each part's load, and last the load that is spread over all
	tariff []tariff
	live   bool
	market
}

// tollGain is how far a part that is at twice its cap for a whole run would
// raise its toll, in slopes.
const tollGain = 7.5

// A tariff is a part's price as a line in its booked load.
type tariff struct {
	base, perLoad float32
	share         float32 // of the load that is spread over all parts
}

// market is what the master remembers of the prices.
type market struct {
	tolls []float32
	usual tariff // the mean part's price, as a line in the load that it would gain
	slope float32
}

func setupPrices[M any](c *core, s *pregel.Setup[M]) {
	c.booked, c.live = s.Counters("loads", c.k+1), s.Mode() != pregel.Sync
	c.tariff, c.tolls = make([]tariff, c.k), make([]float32, c.k)
	c.slope = float32(c.steepest())
	for part, share := range c.problem.Shares() {
		c.tariff[part].share = float32(share / max(1, c.total))
	}
	pregel.Keep(s, &c.market)
	pregel.Keep(s, &c.tariff)
}

func (p *prices) price(a *account, part uint32, extra int64, floor float32) float32 {
	t := &p.tariff[part]
	x := t.base + t.perLoad*(float32(p.booked.Get(int(part))+a.seen[part]+extra)+floor*t.share)
	return bend(x)
}

// bend is x, or a tenth of it if it is negative, with no branch to mispredict.
func bend(x float32) float32 {
	return 0.55*x + 0.45*math.Float32frombits(math.Float32bits(x)&^(1<<31))
}

// steepest is the greatest slope. Live loads bear twice as much, except where a
// part is so few vertices that each one would price the next out.
func (c *core) steepest() float64 {
	if c.turns > 1 {
		return 1
	}
	size := float64(c.problem.Graph().NumVertices()) / float64(c.k)
	return 1 + size/(size+100)
}

// steady keeps one turn's vertices, which all see the same prices, from
// answering an overload with a greater one the other way. response is the share
// of the load that a unit of price moves in a step.
func (c *core) steady(response float64) {
	const maxFeedback = 0.6
	if c.turns > 1 {
		c.slope = float32(min(c.steepest(), maxFeedback*float64(c.turns)/response))
	}
}

// capacity returns a part's cap as it is booked.
func (c *core) capacity(part int) float64 { return max(1, c.problem.Caps()[part]*c.unit*height) }

// reprice moves each toll by the given rate, and sets the tariffs.
func (c *core) reprice(rate float64) {
	floor := float64(c.booked.Get(c.k))
	c.usual = tariff{}
	for part := range c.tariff {
		t, capacity := &c.tariff[part], c.capacity(part)
		excess := (float64(c.booked.Get(part))+floor*float64(t.share))/capacity - 1
		c.tolls[part] = float32(max(0, float64(c.tolls[part])+rate*excess))
		t.base, t.perLoad = c.tolls[part]-c.slope, float32(float64(c.slope)/capacity)
		c.usual.base += (c.tolls[part] + c.slope*float32(excess)) / float32(c.k)
		c.usual.perLoad += t.perLoad / float32(c.k)
	}
}

// An account holds the changes to the loads that one worker has yet to book.
// Booking each at once would have the workers fight over a few cache lines.
type account struct {
	booked  *pregel.Counters
	id      pregel.Worker
	changes []int64
	changed []uint32 // the parts that may have one
	// seen is what the worker adds to the booked loads when it reads them: its
	// changes, except in sync, where no result may depend on the worker.
	seen []int64
	// Live loads are booked each time that the worker has seen a batch of load.
	batch, left int64
}

func (c *core) newAccount(id pregel.Worker, workers int) account {
	a := account{booked: c.booked, id: id, changes: make([]int64, c.k+1, c.k+17), batch: math.MaxInt64}
	if a.seen = a.changes; c.live {
		a.batch = int64(0.5 * slices.Min(c.problem.Shares()) * c.unit / float64(workers))
	} else {
		a.seen = make([]int64, c.k+1, c.k+17)
	}
	a.left = a.batch
	return a
}

func (a *account) add(part uint32, load int64) {
	if a.changes[part] == 0 && load != 0 {
		a.changed = append(a.changed, part)
	}
	a.changes[part] += load
}

// pass notes that a vertex has had its turn.
func (a *account) pass(load int64) {
	if a.left -= load; a.left < 0 {
		a.settle()
	}
}

func (a *account) settle() {
	for _, part := range a.changed {
		if change := a.changes[part]; change != 0 {
			a.booked.Add(a.id, int(part), change)
			a.changes[part] = 0
		}
	}
	a.changed, a.left = a.changed[:0], a.batch
}
