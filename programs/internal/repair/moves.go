package repair

import (
	"cmp"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A repairer is a partition that is being changed. It has one number for each load,
// which sums up the kinds if there are several.
type repairer struct {
	problem  Problem
	graph    *graph.Graph
	both     *graph.View
	loads    []int64
	heaviest int64 // a load counts as at most this, which fills a part
	limits   []int64
	shares   []float64

	labels     []uint32 // of each slot, ghosts included
	load, size []int64  // of each part
	fixed      []int64  // the load that is pinned to each part
	tally      *tally.Tally
	// err is the first exchange that failed. All later ones bring nothing, which
	// ends every loop.
	err error
}

// change has f work on a partition.
func change(p Problem, labels []uint32, f func(*repairer)) error {
	g, k := p.Graph, p.Parts()
	r := &repairer{problem: p, graph: g, both: g.View(graph.Both), loads: p.Loads, limits: slices.Clone(p.Most), shares: p.Shares}
	if p.Kinds > 1 {
		r.sumUpLoads()
	}
	r.heaviest = slices.Max(r.limits)
	scale, err := tally.Scale(g)
	if err != nil {
		return err
	}
	r.tally = &tally.New(1, k, scale)[0]
	r.relabel(func(v uint32) uint32 { return labels[v] })
	if r.err == nil {
		f(r)
	}
	copy(labels, r.labels)
	return r.err
}

// relabel gives each vertex held here a label, and weighs the parts again.
func (r *repairer) relabel(label func(v uint32) uint32) {
	k, labels := len(r.limits), make([]uint32, r.graph.Len())
	own, sums := make([]int64, 3*k), make([]int64, 3*k)
	for v := range uint32(len(labels)) {
		if labels[v] = label(v); labels[v] < uint32(k) {
			part, load := int(labels[v]), r.loadOf(v)
			own[part] += load
			own[k+part]++
			if r.pinned(v) {
				own[2*k+part] += load
			}
		}
	}
	for i, x := range gather(r, own) {
		sums[i%len(sums)] += x
	}
	r.load, r.size, r.fixed = sums[:k], sums[k:2*k], sums[2*k:]
	if labels = r.withGhosts(labels); r.err == nil {
		r.labels = labels
	}
}

// weight returns that of an entry of the view, as a tally counts it.
func (r *repairer) weight(entry int64) int64 {
	return max(1, int64(r.both.Weight(entry)*r.tally.Scale))
}

// cut returns twice the weight of the cut edges.
func (r *repairer) cut() (total int64) {
	var own int64
	for v, part := range r.labels[:r.graph.Len()] {
		for e := r.both.Offsets[v]; e < r.both.Offsets[v+1]; e++ {
			if r.labels[r.both.Targets[e]] != part {
				own += r.weight(e)
			}
		}
	}
	for _, x := range gather(r, []int64{own}) {
		total += x
	}
	return total
}

func (r *repairer) withGhosts(own []uint32) (all []uint32) {
	if r.err == nil {
		all, r.err = graph.WithGhosts(r.graph, own)
	}
	return all
}

func gather[T any](r *repairer, own []T) (all []T) {
	if r.err == nil {
		all, r.err = graph.Gather(r.graph, own)
	}
	return all
}

func (r *repairer) loadOf(v uint32) int64 { return min(r.loads[v], r.heaviest) }

func (r *repairer) pinned(v uint32) bool {
	return r.problem.Pins != nil && r.problem.Pins[v] != level.None
}

func (r *repairer) room(part uint32) int64 { return r.limits[part] - r.load[part] }

func (r *repairer) roomiest() uint32 { return argmax(len(r.load), r.room) }

// excess returns the load that is over the caps.
func (r *repairer) excess() (total int64) {
	for part := range r.load {
		total += max(0, -r.room(uint32(part)))
	}
	return total
}

func argmax[T cmp.Ordered](k int, f func(uint32) T) (best uint32) {
	most := f(0)
	for part := range uint32(k) {
		if x := f(part); x > most {
			best, most = part, x
		}
	}
	return best
}

// anywhere is the goal of a jump: a move to a part that holds no neighbour.
const anywhere = math.MaxUint32

// A move is a proposal that every rank can judge without the graph.
type move struct {
	index, from, to uint32
	load            int64
	cost            float64
}

func cheaper(a, b move) int {
	if a.cost != b.cost {
		return cmp.Compare(a.cost, b.cost)
	}
	return cmp.Or(cmp.Compare(a.index, b.index), cmp.Compare(a.to, b.to))
}

func (r *repairer) apply(m move, to uint32) {
	r.load[m.from], r.size[m.from] = r.load[m.from]-m.load, r.size[m.from]-1
	r.load[to], r.size[to] = r.load[to]+m.load, r.size[to]+1
	if slot, ok := r.graph.Slot(m.index); ok {
		r.labels[slot] = to
	}
}

// count tallies v's edges by part, and returns its jump, which costs all the
// weight that it has in its own part. The caller clears the tally.
func (r *repairer) count(v uint32) move {
	r.tally.Start()
	r.tally.AddRow(r.both, v, r.labels, r.tally.Scale)
	from := r.labels[v]
	return move{index: r.graph.Index(v), from: from, to: anywhere, load: r.loadOf(v), cost: float64(r.tally.Weight[from])}
}

// propose returns v's move to the neighbouring part with room that it has most
// edges to, or else its jump. It also reports whether a move to any part, with
// room or not, would lessen the cut.
func (r *repairer) propose(v uint32) (m move, restless bool) {
	m, t, most := r.count(v), r.tally, int64(0)
	own := t.Weight[m.from]
	for _, part := range t.Labels() {
		w := t.Weight[part]
		if (w > most || w == most && part < m.to) && part != m.from && r.room(part) >= m.load {
			m.to, most = part, w
		}
		t.Weight[part], restless = 0, restless || w > own
	}
	m.cost = float64(own - most)
	return m, restless
}

// agreeOn returns the same moves on every rank, cheapest first. keep picks a
// prefix of the moves, or of each part's, so it can thin them before they travel.
func agreeOn[M movable](r *repairer, moves []M, keep func([]M) []M) []M {
	order := func(a, b M) int { return cheaper(a.plain(), b.plain()) }
	slices.SortFunc(moves, order)
	moves = gather(r, keep(moves))
	slices.SortFunc(moves, order)
	return keep(moves)
}

// A movable is a move, or holds one.
type movable interface{ plain() move }

func (m move) plain() move { return m }

// around returns, in order, the slots here whose proposals the given moves have
// outdated: the vertices themselves and their neighbours.
func (r *repairer) around(moves []move) (slots []uint32) {
	var elsewhere []uint32
	n := uint32(r.graph.Len())
	for _, m := range moves {
		if v, ok := r.graph.Slot(m.index); ok && v < n {
			slots = append(slots, v)
			for _, u := range r.both.Row(v) {
				if u < n {
					slots = append(slots, u)
				} else {
					elsewhere = append(elsewhere, r.graph.Index(u))
				}
			}
		}
	}
	for _, index := range gather(r, elsewhere) {
		if v, ok := r.graph.Slot(index); ok && v < n {
			slots = append(slots, v)
		}
	}
	slices.Sort(slots)
	return slices.Compact(slots)
}
