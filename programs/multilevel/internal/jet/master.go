package jet

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/budget"
)

// master is what the master sets for the vertices, and remembers for itself.
type master struct {
	stage       stage
	iteration   uint32
	epoch       uint32 // counts the best states so far
	temperature float32
	ledger      budget.Ledger
	wanting     []uint32
	short       bool      // some part is under its least
	bonus       []float64 // below 1, and more for an emptier part
	offered     []offers  // by worker
	orders      []uint16  // where each vertex that has offered is to go

	slack     int64
	best      Score
	heat      int // the temperature's position in the list
	tried     int // iterations at this temperature
	fruitless int
	rounds    int // of eviction in this iteration
}

const (
	// Parts that stay overfull get maxRounds of eviction in a row for each kind of load. In the
	// gentleRounds only the boundary offers, and only to its best part with room.
	gentleRounds, maxRounds = 2, 4
	// realGain is the share of the cut by which it must fall to renew the patience.
	realGain = 0.001
	// overlooked is the share of all load that lenient overlooks.
	overlooked = 0.001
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
			p.rounds = maxRounds * p.Bounds.Kinds
		}
		return
	case moving:
		p.iteration++
	}
	if overload > 0 && p.rounds < maxRounds*p.Bounds.Kinds {
		p.wanting, p.short = p.ledger.Wanting(), p.ledger.Short()
		if p.stage, p.rounds = offering, p.rounds+1; p.rounds > gentleRounds {
			m.WakeAll()
		}
		// Several loads may first have to be traded between parts that are full of different ones.
		p.ledger.Strict = p.Bounds.Kinds == 1 || p.rounds > maxRounds
		return
	}
	p.stage, p.rounds, p.temperature = proposing, 0, float32(p.Temperatures[p.heat])
}

// weigh notes what each part holds, and returns the strain.
func (p *program) weigh() (overload int64) {
	for i := range p.ledger.Held {
		p.ledger.Held[i] = p.loads.Get(i)
	}
	for part := range p.bonus {
		p.bonus[part] = 0.5 + float64(0.4*max(-1, 1-p.ledger.Fill(uint32(part))))
	}
	return int64(p.ledger.TotalStrain())
}

// judge keeps track of the best state, and reports whether the run is over.
func (p *program) judge(now Score) bool {
	p.tried++
	p.fruitless++
	if p.lenient(now).Better(p.lenient(p.best)) {
		if p.lenient(now).Overload < p.lenient(p.best).Overload || float64(now.Cut) < float64(p.best.Cut)*(1-realGain) {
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

// lenient overlooks a little overload where there are several loads. Evictions seldom get
// rid of the last of it, and a repair can at less cost than giving up a better cut.
func (p *program) lenient(s Score) Score {
	if p.Bounds.Kinds > 1 {
		s.Overload = max(0, s.Overload-p.slack)
	}
	return s
}
