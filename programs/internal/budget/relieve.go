package budget

import "slices"

// Cost rates a move that loses so much weight of local edges, for each unit of relief.
// Of two that gain, the one with more relief is not the worse.
func Cost(loss, relief float64) float64 {
	if loss < 0 {
		return loss
	}
	return loss / relief
}

// A Choice is the cheapest of the moves of one vertex that lessen the strain.
type Choice struct {
	// To is where it is now, if there is no such move.
	To           uint32
	Cost, Relief float64
	// Jump says that it has no neighbour there, so that any part is as good.
	Jump bool
}

// Choose picks among the parts of a vertex's neighbours and the wanting ones. weights
// has, for each part, the weight of its edges there.
func (l *Ledger) Choose(load []int64, from uint32, neighbours, wanting []uint32, weights []int64) Choice {
	best, leaving := Choice{To: from}, l.Relief(load, from, -1)
	for _, parts := range [2][]uint32{neighbours, wanting} {
		for _, to := range parts {
			if relief := leaving + l.Relief(load, to, 1); to != from && relief > 0 && (!l.Strict || l.Takes(load, to)) {
				cost := Cost(float64(weights[from]-weights[to]), relief)
				if best.To == from || cost < best.Cost || cost == best.Cost && (relief > best.Relief || relief == best.Relief && to < best.To) {
					best = Choice{to, cost, relief, weights[to] == 0}
				}
			}
		}
	}
	return best
}

// Debtor returns the part on whose behalf a move is made.
func (l *Ledger) Debtor(load []int64, from, to uint32) uint32 {
	if l.Relief(load, from, -1) > 0 {
		return from
	}
	return to
}

// A Dealer makes moves that were chosen at the same time, one after another.
type Dealer struct {
	*Ledger
	short   bool
	wanting []uint32
	stale   bool // there have been moves since wanting was found
}

// Dealer returns one for a round of moves.
func (l *Ledger) Dealer() Dealer { return Dealer{Ledger: l, short: l.Short(), stale: true} }

// Deal makes a move if it still brings most of its relief, or strains no part.
// Otherwise, if it may jump, it tries the wanting parts. It returns where the load is then.
func (d *Dealer) Deal(load []int64, from, to uint32, relief float64, jump bool) uint32 {
	helps := func(part uint32) bool {
		now := d.MoveRelief(load, from, part)
		return part != from && now > 0 && (!d.Strict && now >= 0.9*relief || d.Takes(load, part) && d.Spares(load, from))
	}
	if !helps(to) {
		if !jump || !d.short && d.Relief(load, from, -1) <= 0 {
			return from
		}
		if d.stale && !slices.ContainsFunc(d.wanting, helps) {
			d.wanting, d.stale = d.Wanting(), false
		}
		at := slices.IndexFunc(d.wanting, helps)
		if at < 0 {
			return from
		}
		to = d.wanting[at]
	}
	d.Move(load, from, to)
	d.stale = true
	return to
}
