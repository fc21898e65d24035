package partition

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// Repair changes labels, at little cost in local edges, so that no part is
// empty or over its cap. Pinned vertices stay where they are.
//
// It keeps the cap whenever placing the vertices heaviest first into the
// lightest part would keep it, and otherwise comes as near as that does. The
// result does not depend on how the graph is spread over ranks: each proposes
// its best moves, and all of them then make the same choice.
func (p *Problem) Repair(labels []uint32) (err error) {
	if err := p.checkLabels(labels); err != nil {
		return err
	}
	r := &repairer{Problem: p, labels: labels, tally: &tally.New(1, p.K(), p.scale)[0]}
	if r.load, r.size, err = p.weigh(labels); err != nil {
		return err
	}
	if err := r.shed(); err != nil {
		return err
	}
	if r.room(r.fullest()) < 0 {
		if err := r.placeHubs(); err != nil {
			return err
		}
		if err := r.shed(); err != nil {
			return err
		}
	}
	return r.fillEmptyParts()
}

type repairer struct {
	*Problem
	labels     []uint32
	load, size []int64 // of each part
	tally      *tally.Tally
}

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
	return cmp.Compare(a.index, b.index)
}

func (r *repairer) room(part uint32) int64 { return r.limits[part] - r.load[part] }

func (r *repairer) roomiest() uint32 { return argmax(r.K(), r.room) }

func (r *repairer) fullest() uint32 {
	return argmax(r.K(), func(part uint32) int64 { return -r.room(part) })
}

func argmax(k int, f func(uint32) int64) (best uint32) {
	most := f(0)
	for part := range uint32(k) {
		if x := f(part); x > most {
			best, most = part, x
		}
	}
	return best
}

func (r *repairer) apply(m move, to uint32) {
	r.load[m.from], r.size[m.from] = r.load[m.from]-m.load, r.size[m.from]-1
	r.load[to], r.size[to] = r.load[to]+m.load, r.size[to]+1
	if slot, ok := r.graph.Slot(m.index); ok && int(slot) < len(r.labels) {
		r.labels[slot] = to
	}
}

// propose finds the neighbouring part with room that v has most edges to, or
// Unassigned, and as the cost the weight that moving there would cut.
func (r *repairer) propose(v uint32, labels []uint32) move {
	t := r.tally
	t.Start()
	t.AddRow(r.graph.View(graph.Both), v, labels, r.scale)
	m := move{index: r.graph.Index(v), from: labels[v], to: Unassigned, load: r.loads[v]}
	own, most := t.Weight[m.from], int64(0)
	for _, part := range t.Labels() {
		if w := t.Weight[part]; part != m.from && r.room(part) >= m.load && (w > most || w == most && part < m.to) {
			m.to, most = part, w
		}
		t.Weight[part] = 0
	}
	m.cost = float64(own - most)
	return m
}

// agreeOn returns the same moves on every rank, cheapest first. keep picks a
// prefix of the moves, or of each part's, so it can thin them before they travel.
func (r *repairer) agreeOn(moves []move, keep func([]move) []move) ([]move, error) {
	slices.SortFunc(moves, cheaper)
	moves, err := graph.Gather(r.graph, keep(moves))
	slices.SortFunc(moves, cheaper)
	return keep(moves), err
}

// fillEmptyParts gives each empty part the vertex that its own part misses least.
func (r *repairer) fillEmptyParts() error {
	var empty []uint32
	smallest := int64(maxTotalLoad)
	for part, size := range r.size {
		if size == 0 {
			empty, smallest = append(empty, uint32(part)), min(smallest, r.limits[part])
		}
	}
	if empty == nil {
		return nil
	}
	labels, err := graph.WithGhosts(r.graph, r.labels)
	if err != nil {
		return err
	}
	var moves []move
	for v := range uint32(len(r.labels)) {
		if _, pinned := r.Fixed(v); pinned {
			continue
		}
		m := r.propose(v, labels)
		if m.load > smallest { // The last resort, lightest first.
			m.cost = 0x1p70 * float64(m.load)
		}
		moves = append(moves, m)
	}
	// A move is passed over only as the last of its part, so k are enough.
	moves, err = r.agreeOn(moves, func(all []move) []move { return all[:min(len(all), r.K())] })
	for _, m := range moves {
		if len(empty) > 0 && r.size[m.from] > 1 {
			r.apply(m, empty[0])
			empty = empty[1:]
		}
	}
	return err
}
