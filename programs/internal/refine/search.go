package refine

import (
	"slices"
)

// A Search is many small runs of Fiduccia and Mattheyses's method, after Sanders and
// Schulz (arXiv 1012.0006). Each starts at one vertex of the boundary and spreads to
// the neighbours of those that it moves, the best first, even at a loss. It ends
// when a gain has become unlikely, and goes back to its best state.
type Search struct {
	// Rounds is how often the boundary may be gone through. Each round after the
	// first starts only where the one before has moved something.
	Rounds int
	// Patience is the number of moves without a gain that a run always tries.
	Patience int
	// MaxDegree is the most neighbours that a vertex may have to be moved.
	MaxDegree int
	// A run starts only at a vertex whose best move keeps this share of its local edges' weight.
	Promise float64
	// Effort is how many edges may be looked at.
	Effort int64
}

// A searcher knows in which round a run last took up each vertex, and last kept its move.
type searcher struct {
	*Partition
	Search
	round         int32
	touched, kept []int32
	run           int32
	movedIn       []int32
	clock         float64
}

// Search returns by how much it has shrunk the cut.
func (p *Partition) Search(s Search) (gain int64) {
	if s.Rounds == 0 {
		return 0
	}
	n := p.level.Len()
	r := searcher{Partition: p, Search: s, touched: make([]int32, n), kept: make([]int32, n), movedIn: make([]int32, n)}
	seeds, end := p.boundary(), p.work+s.Effort
	for r.round = 1; int(r.round) <= s.Rounds; r.round++ {
		p.random.Shuffle(len(seeds), func(i, j int) { seeds[i], seeds[j] = seeds[j], seeds[i] })
		var next []uint32
		for _, v := range seeds {
			if p.work > end {
				return gain
			} else if r.touched[v] == r.round || r.level.Degree(v) > s.MaxDegree || !r.promising(v) {
				continue
			}
			gain += r.from(v)
			for _, m := range p.log {
				r.kept[m.vertex], next = r.round, append(next, p.level.Row(m.vertex)...)
			}
		}
		slices.Sort(next)
		seeds = slices.Compact(next)
	}
	return gain
}

// promising reports whether v's best move would keep enough of its local edges' weight.
func (r *searcher) promising(v uint32) bool {
	var inside, most int64
	for _, l := range r.linksOf(v) {
		if l.part == r.labels[v] {
			inside = l.weight
		} else {
			most = max(most, l.weight)
		}
	}
	return float64(most) >= r.Promise*float64(inside)
}

// best returns v's best move that keeps the bounds, to the emptier of equal parts.
func (r *searcher) best(v uint32) (to uint32, gain int64, ok bool) {
	from, load := r.labels[v], r.level.Load(v)
	var inside, most int64
	links := r.linksOf(v)
	r.work += int64(len(links))
	for _, l := range links {
		if l.part == from {
			inside = l.weight
		} else if l.weight >= most && r.ledger.Takes(load, l.part) && (l.weight > most || r.ledger.Fill(l.part) < r.ledger.Fill(to)) {
			to, most = l.part, l.weight
		}
	}
	return to, most - inside, most > 0
}

// offer queues v if it may move. Of equal gains, the latest goes first.
func (r *searcher) offer(v uint32) {
	if r.kept[v] == r.round || r.movedIn[v] == r.run || r.level.Pinned(v) || r.level.Degree(v) > r.MaxDegree {
		return
	}
	if _, gain, ok := r.best(v); ok {
		r.clock += 0x1p-20
		r.queue.Set(0, v, float64(gain)+min(r.clock, 0.5))
	}
}

// from makes one run, and leaves the moves that it keeps in the log.
func (r *searcher) from(seed uint32) (best int64) {
	r.queue.Reset(1, len(r.labels))
	r.log, r.run, r.clock, r.touched[seed] = r.log[:0], r.run+1, 0, r.round
	r.offer(seed)
	var total int64
	var kept int
	var squares float64 // of the gains since the best state
	for !r.queue.Empty(0) {
		promised := r.queue.Top(0)
		v := r.queue.Pop(0)
		to, gain, ok := r.best(v)
		from := r.labels[v]
		if ok && float64(gain)+1 < promised {
			r.queue.Set(0, v, float64(gain))
			continue
		} else if !ok || r.sizes[from] == 1 || !r.ledger.Spares(r.level.Load(v), from) || r.Whole && !r.loose(v) {
			continue
		}
		r.move(v, to)
		r.touched[v], r.movedIn[v], total = r.round, r.run, total+gain
		if total > best || total == best && r.ledger.Fill(to) <= r.ledger.Fill(from) {
			best, kept, squares = total, len(r.log), 0
		} else {
			// The gains since the best state are taken as a random walk that drifts downwards.
			steps, lost := float64(len(r.log)-kept), float64(best-total)
			if squares += float64(gain) * float64(gain); steps > float64(r.Patience) && lost*lost > squares || steps > maxSteps*float64(r.Patience) {
				break
			}
		}
		for _, u := range r.level.Row(v) {
			if r.labels[u] != to { // Those there have only lost, which shows when their turn comes.
				r.offer(u)
			}
		}
	}
	r.undo(kept)
	return best
}

// maxSteps is how many times its patience a run may go without a gain, even if it loses little.
const maxSteps = 20
