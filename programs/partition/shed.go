package partition

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// carefulRounds is how many rounds shed only some of the excess, so that later
// moves can follow their neighbours.
const carefulRounds = 6

// shed moves vertices out of parts that are over the cap and into parts with
// room, those that lose the fewest local edges for their load first, until no
// such vertex fits anywhere.
func (r *repairer) shed() error {
	for round := 0; r.room(r.fullest()) < 0; round++ {
		moves, err := r.proposeShedding(max(1, int64(carefulRounds-round)))
		if err != nil || len(moves) == 0 {
			return err
		}
		spare := r.roomiest()
		for _, m := range moves {
			switch {
			case r.room(m.from) >= 0:
			case m.to != Unassigned && r.room(m.to) >= m.load:
				r.apply(m, m.to)
			case m.to == Unassigned || round >= 2*carefulRounds:
				if r.room(spare) < m.load {
					spare = r.roomiest()
				}
				if r.room(spare) >= m.load {
					r.apply(m, spare)
				}
			}
		}
	}
	return nil
}

// proposeShedding returns the cheapest moves that would rid each heavy part of
// its excess over the given divisor.
func (r *repairer) proposeShedding(divisor int64) ([]move, error) {
	labels, err := graph.WithGhosts(r.graph, r.labels)
	if err != nil {
		return nil, err
	}
	var moves []move
	mostRoom := r.room(r.roomiest())
	for v, part := range r.labels {
		excess, load := -r.room(part), r.loads[v]
		if _, pinned := r.Fixed(uint32(v)); excess > 0 && load > 0 && load <= mostRoom && !pinned {
			m := r.propose(uint32(v), labels)
			m.cost /= float64(min(load, excess)) // Load beyond the excess buys nothing.
			moves = append(moves, m)
		}
	}
	return r.agreeOn(moves, func(all []move) []move {
		taken := make([]int64, r.K())
		return slices.DeleteFunc(all, func(m move) bool {
			enough := taken[m.from] > (-r.room(m.from)-1)/divisor
			taken[m.from] += m.load
			return enough
		})
	})
}
