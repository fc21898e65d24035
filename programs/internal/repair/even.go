package repair

import (
	"slices"

	"github.com/superstep/superstep/programs/internal/budget"
)

func (r *repairer) sumUpLoads() {
	p := &r.problem
	r.loads, r.limits, r.shares = make([]int64, r.graph.Len()), make([]int64, p.Parts()), make([]float64, p.Parts())
	for v := range r.loads {
		r.loads[v] = p.Size(r.kinds(uint32(v)))
	}
	for i, share := range p.Shares {
		r.shares[i/p.Kinds] += float64(share * p.Units[i%p.Kinds] / float64(p.Kinds))
		r.limits[i/p.Kinds] = p.Size(p.Most[i/p.Kinds*p.Kinds:][:p.Kinds])
	}
}

// kinds returns v's load of each kind.
func (r *repairer) kinds(v uint32) []int64 {
	return r.problem.Loads[int(v)*r.problem.Kinds:][:r.problem.Kinds]
}

// ledger weighs the parts by each kind of load.
func (r *repairer) ledger() budget.Ledger {
	own, all := budget.NewLedger(r.problem.Bounds), budget.NewLedger(r.problem.Bounds)
	for v := range uint32(r.graph.Len()) {
		own.Add(r.kinds(v), r.labels[v], 1)
	}
	for i, held := range gather(r, own.Held) {
		all.Held[i%len(all.Held)] += held
	}
	return all
}

func (r *repairer) strain() float64 {
	l := r.ledger()
	return l.TotalStrain()
}

// kindsOf returns the loads of the vertices that some moves name, on every rank.
func kindsOf[M movable](r *repairer, moves []M) func(i int) []int64 {
	kinds := r.problem.Kinds
	var own []int64
	for i, m := range moves {
		if v, ok := r.graph.Slot(m.plain().index); ok && int(v) < r.graph.Len() {
			own = append(append(own, int64(i)), r.kinds(v)...)
		}
	}
	loads := make([]int64, len(moves)*kinds)
	for record := range slices.Chunk(gather(r, own), 1+kinds) {
		copy(loads[int(record[0])*kinds:], record[1:])
	}
	return func(i int) []int64 { return loads[i*kinds:][:kinds] }
}

// An easing is a move with what a budget.Choice says of it.
type easing struct {
	move
	relief float32
	debtor uint32
	jump   bool
}

// even meets the bounds that the rest of the repair knows nothing of: the floors, and
// the caps of several loads. It makes the cheapest moves that lessen the strain. One
// may overfill a part with one kind, which then sheds vertices with more of that kind.
//
// That ends in a corner when each part is full of one kind or another. Aiming inside the
// bounds for a while then makes room of all kinds at once.
func (r *repairer) even() {
	l := r.ledger()
	if l.Kinds == 1 { // Caps that are not met by now are left as they are.
		if l.Most = slices.Clone(r.limits); !l.Short() {
			return
		}
	}
	r.relieve(&l, &l)
	best, least := slices.Clone(r.labels), l.TotalStrain()
	for narrowing := 1.0 / 16; narrowing <= 1 && l.TotalStrain() > 0; narrowing *= 2 {
		r.relieve(&budget.Ledger{Bounds: l.Narrowed(narrowing), Held: l.Held}, &l)
		if r.relieve(&l, &l); l.TotalStrain() < least/2 { // A smaller gain is not worth the cut.
			best, least = slices.Clone(r.labels), l.TotalStrain()
		}
	}
	if l.TotalStrain() > 0 {
		r.relabel(func(v uint32) uint32 { return best[v] })
	}
}

// relieve lessens the strain of one ledger until another, of the same loads, has none.
func (r *repairer) relieve(l, goal *budget.Ledger) {
	const maxRounds = 50
	strain := l.TotalStrain()
	for round, idle := 0, 0; round < maxRounds && idle < 2 && goal.TotalStrain() > 0 && r.err == nil; round++ {
		moves := r.proposeEvening(l, float64(max(1, carefulRounds-round)), round > 3*carefulRounds || idle > 0)
		loads, dealer := kindsOf(r, moves), l.Dealer()
		for i, m := range moves {
			if r.size[m.from] > 1 {
				r.apply(m.move, dealer.Deal(loads(i), m.from, m.to, float64(m.relief), m.jump || round > carefulRounds))
			}
		}
		if idle++; l.TotalStrain() < 0.995*strain {
			strain, idle = l.TotalStrain(), 0
		}
	}
}

// proposeEvening returns the cheapest moves that would rid each part of its strain over
// the divisor. If it is thorough, a vertex looks at every part that is not too many.
func (r *repairer) proposeEvening(l *budget.Ledger, divisor float64, thorough bool) []easing {
	var moves []easing
	wanting, short := l.Wanting(), l.Short()
	for part := uint32(0); thorough && part < uint32(min(l.Parts(), 256)); part++ {
		wanting = append(wanting, part)
	}
	for v := range uint32(r.graph.Len()) {
		load, from := r.kinds(v), r.labels[v]
		if r.pinned(v) || !short && l.Relief(load, from, -1) <= 0 {
			continue
		}
		m := r.count(v)
		c := l.Choose(load, from, r.tally.Labels(), wanting, r.tally.Weight)
		if r.tally.Clear(); c.To != from {
			m.to, m.cost = c.To, c.Cost
			moves = append(moves, easing{m, float32(c.Relief), l.Debtor(load, from, c.To), c.Jump})
		}
	}
	return agreeOn(r, moves, func(all []easing) []easing {
		taken := make([]float64, l.Parts())
		return slices.DeleteFunc(all, func(m easing) bool {
			enough := taken[m.debtor] >= l.Strain(m.debtor)/divisor
			taken[m.debtor] += float64(m.relief)
			return enough
		})
	})
}
