package graph

import (
	"context"

	"github.com/superstep/superstep/pregel/internal/assemble"
)

func (g *Graph) buildIn(ctx context.Context) (*View, error) {
	budget, out := g.viewsOnDisk(), g.out
	if budget == nil {
		return transpose(out), nil
	}
	reversed := assemble.Pieces{Count: len(out.Targets)/assemble.BatchSize + 1, Fill: func(piece int, b *assemble.Batch) {
		first, end := assemble.RowsAt(out.Offsets, piece)
		for v := uint32(first); v < uint32(end); v++ {
			for _, u := range out.Row(v) {
				b.Add(u, v)
			}
		}
		if g.Weighted() {
			b.Weights = append(b.Weights, out.Weights[out.Offsets[first]:out.Offsets[end]]...)
		}
	}}
	rows, err := assemble.SortOnDisk(ctx, budget, g.Len(), assemble.Rules{Weighted: g.Weighted()}, reversed)
	return viewOf(rows), err
}

// transpose reverses every arc by a counting sort, which leaves rows ascending.
func transpose(a *View) *View {
	n := a.Len()
	// Each range of sources needs a cursor for every vertex, so there are no
	// more ranges than keep the cursors smaller than the result.
	bounds := splitRows(a.Offsets, max(2, len(a.Targets)/(2*n+1)))
	cursors := make([][]int64, len(bounds)-1)
	eachRange(bounds, func(p, lo, hi int) {
		count := make([]int64, n)
		for _, u := range a.Targets[a.Offsets[lo]:a.Offsets[hi]] {
			count[u]++
		}
		cursors[p] = count
	})

	t := &View{Offsets: make([]int64, n+1), Targets: make([]uint32, len(a.Targets))}
	if a.Weights != nil {
		t.Weights = make([]float64, len(a.Weights))
	}
	var at int64
	for u := range n {
		for _, c := range cursors {
			c[u], at = at, at+c[u]
		}
		t.Offsets[u+1] = at
	}

	eachRange(bounds, func(p, lo, hi int) {
		cursor, targets, weights := cursors[p], t.Targets, t.Weights
		for v := lo; v < hi; v++ {
			first := a.Offsets[v]
			for i, u := range a.Row(uint32(v)) {
				at := cursor[u]
				cursor[u]++
				targets[at] = uint32(v)
				if weights != nil {
					weights[at] = a.Weights[first+int64(i)]
				}
			}
		}
	})
	return t
}
