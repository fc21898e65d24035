package repair

import (
	"cmp"
	"math"
	"slices"
)

// A relay passes excess load on through parts that are full. It holds, alike on
// every rank, the cheapest moves out of each part.
type relay struct {
	*repairer
	offers  [][]move
	perPart int // how many are kept
	search
}

// relay relieves the overfull parts by chains of moves and by swaps, for as long
// as it finds any and its effort lasts. If it may spill, it gets out of a dead end
// by overfilling another part by less.
func (r *repairer) relay(spill bool) {
	if r.excess() == 0 {
		return
	}
	k := len(r.load)
	y := &relay{repairer: r, offers: make([][]move, k), perPart: min(1<<11, max(1<<6, 1<<16/k))}
	y.search = newSearch(k, 1<<25+64*(r.graph.NumArcs()+int64(r.graph.NumVertices())))
	y.survey()
	for progress := true; progress && y.effort > 0 && r.err == nil; {
		progress = false
		y.rankRoom()
		for part := range uint32(k) {
			for r.room(part) < 0 && y.effort > 0 && r.err == nil {
				chain := y.cheapestChain(part)
				if chain == nil && spill {
					chain = y.spill(part)
				}
				if chain == nil {
					break
				}
				y.carryOut(y.widen(chain))
				progress = true
			}
		}
	}
}

// spill returns the cheapest move out of a part that lessens the total excess, or nil.
func (y *relay) spill(part uint32) (best []move) {
	for _, m := range y.offers[part] {
		if m.to == anywhere {
			m.to = y.roomy[0]
		}
		if y.overflow(m) < min(m.load, -y.room(part)) && (best == nil || cheaper(m, best[0]) < 0) {
			best = []move{m}
		}
	}
	return best
}

// thriftier orders moves by their cost for each unit of load.
func thriftier(a, b move) int {
	return cmp.Or(cmp.Compare(a.cost/float64(a.load), b.cost/float64(b.load)), cheaper(a, b))
}

// survey fills the offers from all vertices.
func (y *relay) survey() {
	var moves []move
	// Nearly every offer is a jump that trim would drop, and those are not even filed.
	type class struct {
		part uint32
		load int64
	}
	costs := map[class]*[equalJumps]float64{} // of the cheapest so far, in order
	for v := range uint32(y.graph.Len()) {
		if moves = y.appendOffers(moves[:0], v); len(moves) == 0 {
			continue
		}
		jump := moves[len(moves)-1]
		kept := costs[class{jump.from, jump.load}]
		if kept == nil {
			kept = (*[equalJumps]float64)(slices.Repeat([]float64{math.Inf(1)}, equalJumps))
			costs[class{jump.from, jump.load}] = kept
		}
		if jump.cost < kept[equalJumps-1] {
			kept[equalJumps-1] = jump.cost
			slices.Sort(kept[:])
		} else {
			moves = moves[:len(moves)-1]
		}
		y.file(moves)
	}
	for part := range y.offers {
		y.trim(uint32(part))
	}
	own := slices.Concat(y.offers...)
	clear(y.offers)
	y.file(gather(y.repairer, own))
	for part := range y.offers {
		y.trim(uint32(part))
	}
}

// appendOffers adds v's jump, and its move to each neighbouring part.
func (y *relay) appendOffers(moves []move, v uint32) []move {
	if y.loads[v] == 0 || y.pinned(v) {
		return moves
	}
	jump := y.count(v)
	for _, part := range y.tally.Labels() {
		if m := jump; part != m.from {
			m.to, m.cost = part, m.cost-float64(y.tally.Weight[part])
			moves = append(moves, m)
		}
	}
	y.tally.Clear()
	return append(moves, jump)
}

func (y *relay) file(moves []move) {
	for _, m := range moves {
		if y.offers[m.from] = append(y.offers[m.from], m); len(y.offers[m.from]) >= 2*y.perPart {
			y.trim(m.from)
		}
	}
}

// Jumps of equal load can stand in for each other, so a part keeps few of them.
const equalJumps = 16

// trim keeps a part's best offers.
func (y *relay) trim(part uint32) {
	slices.SortFunc(y.offers[part], thriftier)
	jumps := map[int64]int{}
	y.offers[part] = slices.DeleteFunc(y.offers[part], func(m move) bool {
		if m.to != anywhere {
			return false
		}
		jumps[m.load]++
		return jumps[m.load] > equalJumps
	})
	y.offers[part] = y.offers[part][:min(len(y.offers[part]), y.perPart)]
}

// widen returns the chain, or where much more load is to go the same way, many
// moves for each of its own. No part on the way gets heavier by them.
func (y *relay) widen(chain []move) []move {
	last := chain[len(chain)-1].to
	amount := min(-y.room(chain[0].from), y.room(last)) / 2
	hops := make([][]move, len(chain))
	for i, link := range chain {
		if amount < 2*link.load {
			return chain
		}
		for _, m := range y.offers[link.from] {
			if m.to == link.to {
				hops[i] = append(hops[i], m)
			}
		}
		slices.SortFunc(hops[i], thriftier)
		var supply int64
		for _, m := range hops[i][:len(hops[i])/2] {
			supply += m.load
		}
		amount = min(amount, supply)
	}
	var moves []move
	for _, hop := range slices.Backward(hops) {
		var moved int64
		for _, m := range hop {
			if moved+m.load <= amount {
				moves, moved = append(moves, m), moved+m.load
			}
		}
		if amount = moved; amount == 0 {
			return chain
		}
	}
	return moves
}

// carryOut makes the moves, and renews the offers that they outdate.
func (y *relay) carryOut(moves []move) {
	var parts []uint32
	for _, m := range moves {
		y.apply(m, m.to)
		parts = append(parts, m.from)
	}
	var fresh []move
	for _, v := range y.around(moves) {
		fresh = y.appendOffers(fresh, v)
	}
	fresh = gather(y.repairer, fresh)
	slices.SortFunc(fresh, cheaper)
	outdated := map[uint32]bool{}
	for _, m := range fresh {
		outdated[m.index], parts = true, append(parts, m.from)
	}
	slices.Sort(parts)
	for _, part := range slices.Compact(parts) {
		y.effort -= int64(len(y.offers[part]))
		y.offers[part] = slices.DeleteFunc(y.offers[part], func(m move) bool { return outdated[m.index] })
	}
	y.file(fresh)
	if y.effort, y.sinceRanked = y.effort-4*int64(len(fresh)), y.sinceRanked+1; y.sinceRanked > len(y.load)/roomyParts {
		y.rankRoom()
	}
}
