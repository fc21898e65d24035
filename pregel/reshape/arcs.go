package reshape

import (
	"context"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/portion"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// build makes the new graph's rows, in the fastest way that is open.
func (b *builder) build() (*graph.Graph, error) {
	g := b.old
	drops, anyDrops, err := b.drops()
	if err != nil {
		return nil, err
	}
	// Opposite arcs that only add up may be taken as one.
	paired := b.Undirected && b.Merge == graph.MergeSum && !b.KeepLoops && !anyDrops
	view := g.View(graph.Out)
	if paired {
		view = g.View(graph.Both)
	}
	attrs := graph.Attributes{IDs: (*graph.IDs)(b.held.IDs), Undirected: b.Undirected, VertexWeights: b.held.Weights}
	budget, entries := portion.BudgetOf(g), int64(len(view.Targets))
	switch simple := paired && b.Classes == nil && len(b.AddEdges)+len(b.AddVertices) == 0; {
	case g.Cluster() != nil:
		if merges, err := graph.Gather(g, []bool{simple && b.onlyMerges()}); err != nil {
			return nil, err
		} else if !slices.Contains(merges, false) {
			return b.contractShare(view)
		}
	case !budget.Holds(12 * entries):
	case simple && b.Groups == nil && (b.Unordered || !view.Unordered) && !hasLoops(view):
		return graph.FromView(b.reweighed(view), attrs)
	case simple && b.onlyMerges():
		return graph.FromView(spread.View(b.contract(view), true), attrs)
	}

	batches, err := b.addedEdges()
	if err != nil {
		return nil, err
	}
	if b.Classes != nil {
		if b.Classes, err = graph.WithGhosts(g, b.Classes); err != nil {
			return nil, err
		}
	}
	rules := assemble.Rules{Mirror: b.Undirected, Weighted: b.Weighted, KeepLoops: b.KeepLoops, Least: b.Merge == graph.MergeMin, Workers: b.Workers}
	kept := len(view.Targets)/assemble.BatchSize + 1
	pieces := assemble.Pieces{Count: kept + len(batches), Fill: func(i int, into *assemble.Batch) {
		if i < kept {
			b.keptEdges(into, view, i, paired || g.Undirected(), drops)
		} else {
			into.Pairs, into.Weights = append(into.Pairs, batches[i-kept].Pairs...), append(into.Weights, batches[i-kept].Weights...)
		}
		into.Expand(rules)
	}}
	var rows assemble.Rows
	if c := g.Cluster(); c != nil {
		return spread.FromArcs(c, b.held, pieces.All(b.Workers), b.plan(rules))
	} else if budget.Holds(2 * entries * rules.SortBytes()) {
		rows, err = assemble.Sort(pieces.All(b.Workers), b.held.Total, b.held.Total, nil, rules)
	} else {
		rows, err = assemble.SortOnDisk(context.Background(), budget, b.held.Total, rules, pieces)
	}
	if err != nil {
		return nil, err
	}
	return graph.FromView(spread.View(rows, false), attrs)
}

// onlyMerges reports whether rows can be added up as integers, in no order.
func (b *builder) onlyMerges() bool {
	return b.Unordered && b.Weighted && (b.Scale != 0 || !b.old.Weighted()) && !slices.Contains(b.to, Dropped)
}

func (b *builder) plan(rules assemble.Rules) spread.Plan {
	_, each := b.old.VertexWeights()
	return spread.Plan{Rules: rules, Undirected: b.Undirected, WeightsPerVertex: each}
}

func hasLoops(view *graph.View) bool {
	for v := range uint32(view.Len()) {
		if slices.Contains(view.Row(v), v) {
			return true
		}
	}
	return false
}

// weight returns what the entry at position i of a view brings to the new graph.
func (b *builder) weight(view *graph.View, i int64) float64 {
	if b.Scale != 0 {
		return float64(scaled(view.Weights[i], b.Scale))
	}
	return view.Weight(i)
}

func scaled(weight, scale float64) int64 { return max(1, int64(weight*scale)) }

// reweighed returns a view with the same rows, which it shares.
func (b *builder) reweighed(view *graph.View) graph.View {
	same := graph.View{Offsets: view.Offsets, Targets: view.Targets, Weights: view.Weights, Unordered: view.Unordered}
	if b.Weighted && (b.Scale != 0 || view.Weights == nil) {
		same.Weights = make([]float64, len(view.Targets))
		for i := range same.Weights {
			same.Weights[i] = b.weight(view, int64(i))
		}
	}
	return same
}

// A dropList has, for each slot, the ascending indexes to which its arcs are dropped.
type dropList struct {
	starts  []int
	targets []uint32
}

func (d dropList) of(slot uint32) []uint32 {
	if d.starts == nil {
		return nil
	}
	return d.targets[d.starts[slot]:d.starts[slot+1]]
}

// drops takes each dropped arc to its source, and an undirected edge to its lower end.
func (b *builder) drops() (d dropList, anywhere bool, err error) {
	counts, err := graph.Gather(b.old, []int{len(b.DropEdges)})
	if err != nil || slices.Max(counts) == 0 {
		return d, false, err
	}
	from, to := make([]uint32, len(b.DropEdges)), make([]uint32, len(b.DropEdges))
	for i, e := range b.DropEdges {
		if from[i], to[i] = e.From, e.To; b.old.Undirected() && e.From > e.To {
			from[i], to[i] = e.To, e.From
		}
	}
	slots, to, err := spread.Deliver(b.old, from, to)
	d = dropList{make([]int, b.old.Len()+2), make([]uint32, len(to))}
	for _, slot := range slots {
		d.starts[slot+2]++
	}
	for v := range b.old.Len() {
		d.starts[v+2] += d.starts[v+1]
	}
	for i, slot := range slots {
		d.targets[d.starts[slot+1]] = to[i]
		d.starts[slot+1]++
	}
	return d, true, err
}

// keptEdges lists a piece of the old edges that stay, between new indexes. Of a symmetric
// view it takes each at its lower end.
func (b *builder) keptEdges(into *assemble.Batch, view *graph.View, piece int, symmetric bool, drops dropList) {
	g, pairs, weights := b.old, into.Pairs, into.Weights
	first, end := assemble.RowsAt(view.Offsets, piece)
	for v := uint32(first); v < uint32(end); v++ {
		from, dropped := b.to[v], drops.of(v)
		slices.Sort(dropped)
		for i := view.Offsets[v]; i < view.Offsets[v+1] && from != Dropped; i++ {
			u := view.Targets[i]
			if b.to[u] == Dropped || symmetric && g.Index(u) < g.Index(v) || b.Classes != nil && b.Classes[u] != b.Classes[v] {
				continue
			} else if _, gone := slices.BinarySearch(dropped, g.Index(u)); gone {
				continue
			}
			if pairs = append(pairs, assemble.Pair{From: from, To: b.to[u]}); b.Weighted {
				weights = append(weights, b.weight(view, i))
			}
		}
	}
	into.Pairs, into.Weights = pairs, weights
}

// addedEdges lists AddEdges between new indexes.
func (b *builder) addedEdges() (batches []*assemble.Batch, err error) {
	n := uint32(b.old.NumVertices())
	var ends []uint32
	for _, e := range b.AddEdges {
		ends = append(ends, e.From, e.To)
	}
	ends = slices.DeleteFunc(ends, func(v uint32) bool { return v >= n })
	old, err := spread.Fetch(b.old, ends, func(slot uint32) uint32 { return b.to[slot] })
	if err != nil {
		return nil, err
	}
	index := func(v uint32) uint32 {
		if v >= n {
			return b.added[v-n]
		}
		return old(v)
	}
	for edges := range slices.Chunk(b.AddEdges, assemble.BatchSize) {
		batch := new(assemble.Batch)
		for _, e := range edges {
			if from, to := index(e.From), index(e.To); from != Dropped && to != Dropped {
				batch.Add(from, to)
				batch.Weigh(e.Weight)
			}
		}
		batches = append(batches, batch)
	}
	return batches, nil
}
