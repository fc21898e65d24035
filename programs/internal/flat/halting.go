package flat

import "github.com/superstep/superstep/pregel"

// Calm is the value of T from which a tuned run counts as free of noise.
const Calm = 0.9

// scoreUnit is the resolution at which scores are added up.
const scoreUnit = 1 << 24

// addScore adds to the score that halting watches: in the paper the total of
// the best scores, and when tuned the mean τ of the vertices' own parts, which
// the changing balance weight does not disturb.
func (c *Core) addScore(w pregel.Worker, x float64) { c.score.Add(w, int64(x*scoreUnit)) }

// halting is the master's memory.
type halting struct {
	score, best float64
	requests    int64
	stale       int64 // steps in a row that gained less than θ
	still       int64 // steps in a row in which no vertex asked to move
}

func (c *Core) master(m *pregel.Master) {
	h, step := &c.halting, (m.Superstep()+1)/2
	h.score += float64(c.score.Value()) / scoreUnit
	for w := range c.balances {
		c.balances[w].uses = 0
	}
	if c.moving = Asking(m.Superstep()); c.moving {
		if h.requests = c.demand.Value()[c.K()]; h.requests == 0 {
			m.WakeAll() // The step still needs its second superstep.
		}
		return
	}
	switch {
	case step > 0 && c.converged(step):
		m.Stop(pregel.Converged)
	case step >= c.MaxSteps:
		m.Stop(pregel.StepLimit)
	}
	if c.T = float64(step+1) / float64(c.MaxSteps); c.Warm {
		c.T = 1
	}
	m.WakeAll()
}

// converged ends a step, and reports whether the score has risen by less than
// θ for a window of steps. While a tuned run is noisy its score says nothing,
// and it ends only if no vertex wants to move.
func (c *Core) converged(step int) bool {
	h := &c.halting
	score := h.score
	if c.Tuned {
		score /= float64(c.problem.Graph().NumVertices())
	}
	h.stale = streak(h.stale, step > 1 && score-h.best < c.Theta && (!c.Tuned || c.T >= Calm))
	h.still = streak(h.still, c.Tuned && h.requests == 0)
	if h.score = 0; !c.Tuned || c.T < Calm || score > h.best {
		h.best = score // Otherwise a swing back up would count as a gain.
	}
	return max(h.stale, h.still) >= int64(c.Window)
}

func streak(n int64, goesOn bool) int64 {
	if goesOn {
		return n + 1
	}
	return 0
}
