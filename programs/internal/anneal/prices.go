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
// negative. The toll grows while the part is over its cap, and a subsidy while it
// is under its floor.
//
// Each kind of load has k+1 entries in the lists here: one for each part, and a last.
type prices struct {
	booked *pregel.Counters // the last is the load that is spread over all parts
	tariff []tariff         // the last is the mean part's, as a line in the load that it would gain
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
	tolls, subsidies []float32
	slope            float32
}

func setupPrices[M any](c *core, s *pregel.Setup[M]) {
	n := len(c.kinds) * (c.k + 1)
	c.booked, c.live = s.Counters("loads", n), s.Mode() != pregel.Sync
	c.tariff, c.tolls, c.subsidies = make([]tariff, n), make([]float32, n), make([]float32, n)
	c.slope = float32(c.steepest())
	for i, k := range c.kinds {
		for part, share := range k.Shares() {
			c.tariff[i*(c.k+1)+part].share = float32(share / max(1, k.total))
		}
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

// reprice moves each toll and subsidy by the given rate, and sets the tariffs.
func (c *core) reprice(rate float64) {
	for i, k := range c.kinds {
		first := i * (c.k + 1)
		spread, usual, spare := float64(c.booked.Get(first+c.k)), tariff{}, k.total
		for _, floor := range k.Floors() {
			spare -= float64(floor)
		}
		for part, floor := range k.Floors() {
			at := first + part
			t, capacity := &c.tariff[at], max(1, min(k.Caps()[part], float64(floor)+spare)*k.unit*height)
			load := float64(c.booked.Get(at)) + spread*float64(t.share)
			excess := load/capacity - 1
			c.tolls[at] = float32(max(0, float64(c.tolls[at])+rate*excess))
			if floor > 0 {
				c.subsidies[at] = float32(max(0, float64(c.subsidies[at])+subsidyGain*rate*(1-load/(float64(floor)*k.unit*height))))
			}
			t.base, t.perLoad = c.tolls[at]-c.subsidies[at]-c.slope, float32(float64(c.slope)/capacity)
			usual.base += (c.tolls[at] + c.slope*float32(excess)) / float32(c.k)
			usual.perLoad += t.perLoad / float32(c.k)
		}
		c.tariff[first+c.k] = usual
	}
}

// subsidyGain makes up for some of the tenth at which a negative price counts.
const subsidyGain = 3

// An account holds the changes to the loads that one worker has yet to book.
// Booking each at once would have the workers fight over a few cache lines.
type account struct {
	booked  *pregel.Counters
	id      pregel.Worker
	loads   []int64 // of the vertex at hand
	stride  uint32
	changes []int64
	changed []uint32 // the parts that may have one
	// seen is what the worker adds to the booked loads when it reads them: its
	// changes, except in sync, where no result may depend on the worker.
	seen []int64
	// Live loads are booked each time that the worker has seen a batch of load.
	batch, left int64
}

func (c *core) newAccount(id pregel.Worker, workers int) account {
	n := len(c.tariff)
	a := account{booked: c.booked, id: id, loads: make([]int64, len(c.kinds), len(c.kinds)+16), stride: uint32(c.k + 1), changes: make([]int64, n, n+16), batch: math.MaxInt64}
	if a.seen = a.changes; c.live {
		for _, k := range c.kinds {
			if k.total > 0 {
				a.batch = min(a.batch, int64(0.5*slices.Min(k.Shares())*k.unit/float64(workers)))
			}
		}
	} else {
		a.seen = make([]int64, n, n+16)
	}
	a.left = a.batch
	return a
}

// add books the vertex at hand in a part, at some height.
func (a *account) add(part uint32, height int64) {
	for _, load := range a.loads {
		if a.changes[part] == 0 && load*height != 0 {
			a.changed = append(a.changed, part)
		}
		a.changes[part] += load * height
		part += a.stride
	}
}

// see is add for the worker's eyes only. It must be taken back.
func (a *account) see(part uint32, height int64) {
	for _, load := range a.loads {
		a.seen[part] += load * height
		part += a.stride
	}
}

// pass notes that the vertex has had its turn.
func (a *account) pass() {
	if a.left -= slices.Max(a.loads); a.left < 0 {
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
