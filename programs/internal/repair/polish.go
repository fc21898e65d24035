package repair

import "slices"

// polishRounds is the most rounds that Polish takes.
const polishRounds = 8

// Polish moves vertices to parts that have room and hold more of their edges.
func Polish(p Problem, labels []uint32) error {
	return change(p, labels, func(r *repairer) {
		var restless, moved = []uint32(nil), []move(nil)
		ledger := r.ledger()
		for round, idle := 0, 0; round < polishRounds && idle < 2; round++ {
			var moves []move
			look := func(v uint32) {
				m, gains := r.propose(v)
				if !gains || r.pinned(v) {
					return
				}
				// A round's moves all go one way, so that neighbours do not trade places.
				if restless = append(restless, v); m.cost < 0 && m.from < m.to == (round%2 == 0) {
					m.cost /= float64(m.load + 1)
					moves = append(moves, m)
				}
			}
			if round == 0 {
				for v := range uint32(r.graph.Len()) {
					look(v)
				}
			} else {
				again := append(r.around(moved), restless...)
				slices.Sort(again)
				restless = restless[:0]
				for _, v := range slices.Compact(again) {
					look(v)
				}
			}
			moved = moved[:0]
			moves = agreeOn(r, moves, func(all []move) []move { return all })
			loads := kindsOf(r, moves)
			for i, m := range moves {
				if ledger.Takes(loads(i), m.to) && ledger.Spares(loads(i), m.from) && r.size[m.from] > 1 {
					r.apply(m, m.to)
					ledger.Move(loads(i), m.from, m.to)
					moved = append(moved, m)
				}
			}
			if idle++; len(moved) > 0 {
				idle = 0
			}
		}
	})
}
