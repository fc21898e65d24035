package anneal

import (
	"math"

	"github.com/superstep/superstep/pregel"
)

// A schedule steers the temperature by the confidence: the load-weighted mean
// of each vertex's greatest probability. Parts form in a narrow range of
// temperatures that differs with the graph and k, and this finds it.
type schedule struct {
	// turns is the number of supersteps in a step. Prices that are a whole step
	// old drive all vertices into one part, so where the loads are not live, the
	// vertices take turns.
	turns int
	// The response is how far the loads would move if a price did.
	confidence, weight, response *pregel.Count
	thermostat
}

// A thermostat is what the master remembers of the schedule.
type thermostat struct {
	temperature float64
	coldness    float32 // 1/T, in the units of an exponent
	rate        float32 // α, at which an automaton learns
	sums        struct{ confidence, weight, response int64 }
}

const (
	turnsInAStep = 8
	// quench is the share of a run after which it cools fast, whatever the confidence.
	quench = 0.9
	// warmSpeed is how many times shorter a run is that stays near an earlier partition.
	warmSpeed = 5
	// With live loads the automata overshoot, which speeds up the growth of parts.
	// They do so less in the quench, since a chain of them would never come to rest.
	overshoot, lateOvershoot = 2.6, 1.5
)

func setupSchedule[M any](c *core, s *pregel.Setup[M]) {
	if c.turns = 1; s.Mode() == pregel.Sync || s.Graph().Cluster() != nil {
		c.turns = turnsInAStep
	}
	c.confidence, c.weight = s.Count("confidence", pregel.PerSuperstep), s.Count("weight", pregel.PerSuperstep)
	c.response = s.Count("response", pregel.PerSuperstep)
	if c.temperature = 0.3; c.start != nil {
		c.temperature = 0.1
	}
	pregel.Keep(s, &c.thermostat)
}

// stepsIn returns how many whole steps so many supersteps make, after the first.
func (c *core) stepsIn(supersteps int) int { return max(0, supersteps-1) / c.turns }

func (c *core) master(m *pregel.Master) {
	sums := &c.sums
	sums.confidence += c.confidence.Value()
	sums.weight += c.weight.Value()
	sums.response += c.response.Value()
	step, turn := m.Superstep()/c.turns, m.Superstep()%c.turns
	switch {
	case turn > 0:
	case step == 0:
		c.reprice(0)
	case step == c.Steps:
		m.Stop(pregel.Converged)
	default:
		weight := float64(sums.weight + 1)
		c.steer(float64(sums.confidence+1)/weight, float64(step-1)/float64(c.Steps-1))
		c.steady(float64(sums.response) / weight * math.Ln2 / (1 << exponentBits))
		c.reprice(min(1, tollGain/float64(c.Steps)) * c.steepest())
		sums.confidence, sums.weight, sums.response = 0, 0, 0
	}
	c.coldness = float32(1 << exponentBits / math.Ln2 / c.temperature)
	if c.turns > 1 {
		c.rate = 1
		m.WakeTurn(turn, c.turns)
		return
	}
	if c.rate = overshoot; float64(step) > quench*float64(c.Steps) {
		c.rate = lateOvershoot
	}
	m.WakeAll()
}

// steer sets the temperature at time t, from 0 to 1.
func (c *core) steer(confidence, t float64) {
	steps := float64(c.Steps)
	if t <= quench {
		first := c.firstConfidence()
		wanted := first + (0.97-first)*math.Pow(t/quench, 1.2)
		c.temperature *= math.Exp(min(1.5, 45/steps) * (confidence - wanted))
	} else {
		c.temperature *= math.Pow(0.3, 1/(1-quench)/steps)
	}
	c.temperature = min(max(c.temperature, 1e-3), 1e3)
}

// firstConfidence is a little above chance, unless there is a start to keep.
func (c *core) firstConfidence() float64 {
	lead := 0.1
	switch {
	case c.start != nil:
		return 0.7
	case c.Draws:
		lead = 0.2
	}
	return lead + (1-lead)/float64(c.k)
}
