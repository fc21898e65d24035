package repair

import "slices"

// carefulRounds is how many rounds shed only some of the excess, so that later
// moves can follow their neighbours.
const carefulRounds = 6

// strayFactor is how many times its cost a jump counts while there are other
// ways. It starts a stray piece, which the moves after it make larger.
const strayFactor = 4

// shed moves vertices straight from overfull parts into parts with room, many
// at a time, those that lose the fewest local edges for their load first. If it
// may scatter them, it goes on until none fits anywhere. Otherwise it makes no
// jump that costs, and ends as soon as a round gains little.
func (r *repairer) shed(scatter bool) {
	// One list serves all rounds, or their garbage would outweigh the run's memory.
	var candidates int64
	for part, size := range r.size {
		if r.room(uint32(part)) < 0 {
			candidates += size
		}
	}
	room := make([]move, 0, min(candidates, int64(r.graph.Len())))
	for round := 0; r.excess() > 0; round++ {
		before, moves := r.excess(), r.proposeShedding(room, max(1, int64(carefulRounds-round)), scatter)
		spare := r.roomiest()
		for _, m := range moves {
			switch {
			case r.room(m.from) >= 0:
			case m.to != anywhere && r.room(m.to) >= m.load:
				r.apply(m, m.to)
			case m.to == anywhere && m.cost == 0, scatter && (m.to == anywhere || round >= 2*carefulRounds):
				if r.room(spare) < m.load {
					spare = r.roomiest()
				}
				if r.room(spare) >= m.load {
					r.apply(m, spare)
				}
			}
		}
		if len(moves) == 0 || !scatter && before-r.excess() <= before/(3*carefulRounds) {
			return
		}
	}
}

// proposeShedding returns the cheapest moves that would rid each heavy part of
// its excess over the given divisor. It builds them in the empty list.
func (r *repairer) proposeShedding(moves []move, divisor int64, scatter bool) []move {
	mostRoom := r.room(r.roomiest())
	for v := range uint32(r.graph.Len()) {
		if excess, load := -r.room(r.labels[v]), r.loadOf(v); excess > 0 && load > 0 && load <= mostRoom && !r.pinned(v) {
			m, _ := r.propose(v)
			if m.to == anywhere && !scatter {
				m.cost *= strayFactor
			}
			m.cost /= float64(min(load, excess)) // Load beyond the excess buys nothing.
			moves = append(moves, m)
		}
	}
	return agreeOn(r, moves, func(all []move) []move {
		taken := make([]int64, len(r.load))
		return slices.DeleteFunc(all, func(m move) bool {
			enough := taken[m.from] > (-r.room(m.from)-1)/divisor
			taken[m.from] += m.load
			return enough
		})
	})
}
