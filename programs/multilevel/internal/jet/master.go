package jet

import (
	"github.com/superstep/superstep/pregel"
)

// master is what the master sets for the vertices, and remembers for itself.
type master struct {
	stage       stage
	iteration   uint32
	epoch       uint32 // counts the best states so far
	temperature float32
	room        []int64
	bonus       []float64 // below 1, and more for an emptier part
	offered     []offers  // by worker
	orders      []uint16  // where each vertex that has offered is to go

	best      Score
	heat      int // the temperature's position in the list
	tried     int // iterations at this temperature
	fruitless int
	rounds    int // of eviction in this iteration
}

const (
	// Parts that stay overfull get maxRounds of eviction in a row. In the
	// gentleRounds only the boundary offers, and only to its best part with room.
	gentleRounds, maxRounds = 2, 4
	// realGain is the share of the cut by which it must fall to renew the patience.
	realGain = 0.001
)

func (p *program) steer(m *pregel.Master) {
	overload := p.weigh()
	switch p.stage {
	case proposing:
		p.stage = moving
		if p.judge(Score{overload, p.cut.Value()}) || p.ctx.Err() != nil {
			m.Stop(pregel.Converged)
		}
		return
	case offering:
		p.stage = evicting
		if !p.chooseEvictions() && p.rounds > gentleRounds {
			p.rounds = maxRounds
		}
		return
	case moving:
		p.iteration++
	}
	if overload > 0 && p.rounds < maxRounds {
		if p.stage, p.rounds = offering, p.rounds+1; p.rounds > gentleRounds {
			m.WakeAll()
		}
		return
	}
	p.stage, p.rounds, p.temperature = proposing, 0, float32(p.Temperatures[p.heat])
}

// weigh notes each part's room, and returns the total load over the limits.
func (p *program) weigh() (overload int64) {
	for part, limit := range p.Limits {
		room := limit - p.loads.Get(part)
		p.room[part], p.bonus[part] = room, 0.5+0.4*max(-1, float64(room)/float64(limit+1))
		overload += max(0, -room)
	}
	return overload
}

// judge keeps track of the best state, and reports whether the run is over.
func (p *program) judge(now Score) bool {
	p.tried++
	p.fruitless++
	if now.Better(p.best) {
		if now.Overload < p.best.Overload || float64(now.Cut) < float64(p.best.Cut)*(1-realGain) {
			p.fruitless = 0
		}
		p.best = now
		p.epoch++
	}
	if p.fruitless >= p.Patience || p.tried > p.MaxIterations {
		p.heat, p.tried, p.fruitless = p.heat+1, 0, 0
	}
	return p.heat == len(p.Temperatures) || p.best == Score{}
}
