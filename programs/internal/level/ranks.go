package level

import (
	"cmp"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
)

// Of returns the level of a graph, or of a share, given the loads and pins of the vertices
// held here. Like all in this file, it is collective.
func Of(g *graph.Graph, scale float64, loads []int64, b budget.Bounds, pins []uint32) (*Level, error) {
	loads, err := ByIndex(g, loads, b.Kinds)
	if err == nil && pins != nil {
		pins, err = ByIndex(g, pins, 1)
	}
	var edges Level
	if err = cmp.Or(err, edges.setEdges(g)); err != nil {
		return nil, err
	}
	l := New(edges.View, scale, loads, b, pins)
	l.Share = edges.Share
	return l, nil
}

func (l *Level) setEdges(g *graph.Graph) error {
	if l.View = *g.View(graph.Both); g.Cluster() == nil {
		return nil
	}
	degrees := make([]uint32, g.Len())
	for v := range degrees {
		degrees[v] = uint32(l.Degree(uint32(v)))
	}
	degrees, err := ByIndex(g, degrees, 1)
	l.Share, l.View = g, graph.View{Offsets: make([]int64, len(degrees)+1)}
	for v, degree := range degrees {
		l.Offsets[v+1] = l.Offsets[v] + int64(degree)
	}
	return err
}

// ByIndex returns so many values for each vertex of the whole graph, given those of the
// vertices held here. For a whole graph that is no copy.
func ByIndex[T any](g *graph.Graph, own []T, each int) ([]T, error) {
	if g.Cluster() == nil {
		return own[:each*g.Len()], nil
	}
	indexes, err := graph.Gather(g, g.Indexes())
	values, also := graph.Gather(g, own[:each*g.Len()])
	if err = cmp.Or(err, also); err != nil {
		return nil, err
	}
	all := make([]T, len(values))
	for i, index := range indexes {
		copy(all[int(index)*each:], values[i*each:][:each])
	}
	return all, nil
}

// Own undoes ByIndex. It returns nil for nil, and is not collective.
func Own[T any](g *graph.Graph, all []T, each int) []T {
	if g.Cluster() == nil || all == nil {
		return all
	}
	own := make([]T, 0, g.Len()*each)
	for slot := range uint32(g.Len()) {
		own = append(own, all[int(g.Index(slot))*each:][:each]...)
	}
	return own
}

// Whole returns the level with all its edges on every rank.
func (l *Level) Whole() (*Level, error) {
	g := l.Share
	if g == nil {
		return l, nil
	}
	own, whole := g.View(graph.Both), *l
	targets := make([]uint32, len(own.Targets))
	for i, slot := range own.Targets {
		targets[i] = g.Index(slot)
	}
	indexes, err := graph.Gather(g, g.Indexes())
	errs := [4]error{err}
	whole.Share, whole.Unordered = nil, own.Unordered
	whole.Targets, errs[1] = gatherRows(l, indexes, targets)
	whole.Weights, errs[2] = gatherRows(l, indexes, own.Weights)
	whole.Multiplicities, errs[3] = gatherRows(l, indexes, own.Multiplicities)
	return &whole, cmp.Or(errs[:]...)
}

// gatherRows puts the entries of all ranks in the order of their rows, or returns nil if there are none.
func gatherRows[T any](l *Level, indexes []uint32, own []T) ([]T, error) {
	ranks, err := graph.Gather(l.Share, own)
	if err != nil || len(ranks) == 0 {
		return nil, err
	}
	all := make([]T, len(ranks))
	for _, v := range indexes {
		ranks = ranks[copy(all[l.Offsets[v]:l.Offsets[v+1]], ranks):]
	}
	return all, nil
}

// Boundary returns the vertices of a spread level that have a neighbour in another part, part by part.
func (l *Level) Boundary(labels []uint32) ([]uint32, error) {
	g, view := l.Share, l.Share.View(graph.Both)
	var own []uint32
	for slot := range uint32(g.Len()) {
		v := g.Index(slot)
		if slices.ContainsFunc(view.Row(slot), func(u uint32) bool { return labels[g.Index(u)] != labels[v] }) {
			own = append(own, v)
		}
	}
	all, err := graph.Gather(g, own)
	slices.SortFunc(all, func(a, b uint32) int { return cmp.Or(cmp.Compare(labels[a], labels[b]), cmp.Compare(a, b)) })
	return all, err
}

// Band returns a whole level that stands for a spread one near some vertices. It has those
// within so many hops, as far as their rows fit in a number of entries. The rest of each of
// the k parts is one pinned vertex.
func (l *Level) Band(near, labels []uint32, k, hops int, entries int64, workers int) (*Level, Map, error) {
	g, view, inside := l.Share, l.Share.View(graph.Both), make([]bool, l.Len())
	for hop := 0; len(near) > 0; hop++ {
		var next []uint32
		for _, v := range near {
			if inside[v] || entries < int64(l.Degree(v)) {
				continue
			}
			inside[v], entries = true, entries-int64(l.Degree(v))
			if slot, ok := g.Slot(v); ok && int(slot) < g.Len() && hop < hops {
				for _, u := range view.Row(slot) {
					if u = g.Index(u); !inside[u] {
						next = append(next, u)
					}
				}
			}
		}
		slices.Sort(next)
		var err error
		if near, err = graph.Gather(g, slices.Compact(next)); err != nil {
			return nil, Map{}, err
		}
		slices.Sort(near)
	}

	m, rests := Map{To: make([]uint32, l.Len())}, slices.Repeat([]uint32{None}, k)
	var pins []uint32
	for v, part := range labels {
		switch {
		case inside[v] && l.Pins != nil:
			m.To[v], pins = uint32(len(pins)), append(pins, l.Pins[v])
		case inside[v]:
			m.To[v], pins = uint32(len(pins)), append(pins, None)
		case rests[part] == None:
			rests[part], pins = uint32(len(pins)), append(pins, part)
			fallthrough
		default:
			m.To[v] = rests[part]
		}
	}
	m.Coarse = len(pins)
	band, err := l.Contract(m, workers, false)
	if err != nil {
		return nil, m, err
	}
	band.Pins = pins
	band, err = band.Whole()
	return band, m, err
}
