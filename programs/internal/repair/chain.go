package repair

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// roomyParts is how many parts a jump is tried to.
const roomyParts = 24

// patience is the effort after which a search settles for the best chain so far.
const patience = 1 << 14

// A search is the scratch space of Dijkstra's method over chains of moves.
type search struct {
	links []link
	queue queue
	best  queued // of the chains that overfill no part
	// handed is the least overflow that a chain has brought to each part. One
	// that brings more at a higher cost can go no further than it.
	handed []int64
	swaps  map[[2]int64]bool // the parts and loads of the first moves that were tried

	roomy       []uint32
	sinceRanked int
	effort      int64 // what is left, counted in offers looked at
}

func newSearch(k int, effort int64) search {
	return search{handed: slices.Repeat([]int64{math.MaxInt64}, k), swaps: map[[2]int64]bool{}, effort: effort}
}

// A link is the last move of a chain.
type link struct {
	move
	before int     // the link before it, or -1
	first  int64   // the load of the chain's first move
	total  float64 // the chain's cost
}

func (y *relay) rankRoom() {
	y.roomy, y.sinceRanked = y.roomy[:0], 0
	for part := range uint32(len(y.load)) {
		at, _ := slices.BinarySearchFunc(y.roomy, part, func(a, b uint32) int { return cmp.Or(cmp.Compare(y.room(b), y.room(a)), cmp.Compare(a, b)) })
		if at < roomyParts {
			y.roomy = slices.Insert(y.roomy[:min(len(y.roomy), roomyParts-1)], at, part)
		}
	}
}

// cheapestChain returns the moves that relieve a part at the least cost for each
// unit of load, or nil. A vertex leaves it, and each part that this overfills
// hands on a vertex of its own. The last goes to a part with room or, as in a
// swap, is lighter than the first and goes to where that one came from.
func (y *relay) cheapestChain(origin uint32) (chain []move) {
	y.links, y.queue, y.best = y.links[:0], y.queue[:0], queued{math.Inf(1), -1}
	clear(y.swaps)
	y.extend(origin, -1, 1, math.MaxInt64)
	for enough := y.effort - patience; len(y.queue) > 0 && y.queue[0].cost < y.best.cost && (y.best.link < 0 || y.effort > enough); {
		at := y.queue.pop()
		switch l := y.links[at]; {
		case l.to == anywhere:
			for _, l.to = range y.roomy {
				y.consider(origin, l)
			}
		default:
			overflow, least := y.overflow(l.move), y.handed[l.to]
			swap := [2]int64{int64(l.to), l.load}
			if overflow < least || l.before < 0 && !y.swaps[swap] {
				y.handed[l.to], y.swaps[swap] = min(least, overflow), y.swaps[swap] || l.before < 0
				y.extend(origin, at, overflow, least)
			}
		}
	}
	for _, l := range y.links {
		if l.to != anywhere {
			y.handed[l.to] = math.MaxInt64
		}
	}
	for at := y.best.link; at >= 0; at = y.links[at].before {
		chain = append(chain, y.links[at].move)
	}
	slices.Reverse(chain)
	return chain
}

// overflow is the load that a part must hand on if it takes a move.
func (y *relay) overflow(m move) int64 { return m.load - max(0, y.room(m.to)) }

// extend continues the chain that ends at a link with each offer whose load is
// at least lo, and that leads back to the origin or has a load below hi.
func (y *relay) extend(origin uint32, before int, lo, hi int64) {
	part, l := origin, link{before: before}
	if before >= 0 {
		part = y.links[before].to
	}
	y.effort -= int64(len(y.offers[part]))
	for _, m := range y.offers[part] {
		if m.load < lo {
			continue
		}
		if l.move, l.first, l.total = m, m.load, y.price(m, origin); before >= 0 {
			l.first, l.total = y.links[before].first, l.total+y.links[before].total
		}
		if m.load < l.first && (m.to == origin || m.to == anywhere) {
			back := l
			back.to = origin
			y.push(back, min(-y.room(origin), l.first-m.load), true)
		}
		if m.load < hi {
			y.consider(origin, l)
		}
	}
}

// price is what a move adds to a chain's cost. Dijkstra's method needs that to
// be positive, so a gain only makes it smaller.
func (y *relay) price(m move, origin uint32) float64 {
	const hop = 0x1p-12
	switch {
	case m.cost <= 0:
		return hop / (1 - m.cost)
	case m.to == anywhere:
		return m.cost * float64(min(strayFactor, max(1, -y.room(origin)/m.load)))
	}
	return m.cost
}

// consider queues a link unless it leads to a part that its chain has met.
func (y *relay) consider(origin uint32, l link) {
	if l.to != anywhere {
		if l.to == l.from || l.before >= 0 && y.overflow(l.move) >= y.handed[l.to] {
			return
		}
		for at := l.before; at >= 0; at = y.links[at].before {
			if y.links[at].from == l.to {
				return
			}
		}
	}
	y.push(l, min(-y.room(origin), l.first), l.to != anywhere && y.overflow(l.move) <= 0)
}

// push keeps a link if its chain is, or may yet become, the best.
func (y *relay) push(l link, relief int64, ends bool) {
	q := queued{l.total / float64(relief), len(y.links)}
	if q.cost >= y.best.cost {
		return
	}
	if y.links, y.effort = append(y.links, l), y.effort-4; ends {
		y.best = q
		return
	}
	y.queue = append(y.queue, q)
	heap.Fix(&y.queue, len(y.queue)-1)
}

// A queue is a heap of links, the cheapest on top.
type queue []queued

type queued struct {
	cost float64
	link int
}

func (q *queue) pop() int {
	top, last := (*q)[0].link, len(*q)-1
	(*q)[0], *q = (*q)[last], (*q)[:last]
	if last > 0 {
		heap.Fix(q, 0)
	}
	return top
}

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Less(i, j int) bool { return (*q)[i].cost < (*q)[j].cost }
func (q *queue) Push(any)           { panic("links are added in place") }
func (q *queue) Pop() any           { panic("links are removed in place") }
