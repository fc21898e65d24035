package graph

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sort"
	"time"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/memory"
)

// buildBoth merges the out and in rows. The in rows are kept only if someone
// has asked for them, or they take no memory.
func (g *Graph) buildBoth(ctx context.Context) (_ *View, err error) {
	budget, m := g.viewsOnDisk(), merger{out: g.out}
	if budget != nil || g.in.done.Load() {
		if m.in, err = g.Prepare(ctx, In); err != nil {
			return nil, err
		}
	}
	defer g.timeView(time.Now())
	if m.in == nil {
		m.in = transpose(g.out)
	}
	if g.share != nil {
		m.index = g.share.Index
	}
	switch {
	case budget != nil:
		return m.mergeOnDisk(ctx, budget)
	case g.out.Weights == nil && slices.Equal(g.out.Offsets, m.in.Offsets) && slices.Equal(g.out.Targets, m.in.Targets):
		return &View{Offsets: g.out.Offsets, Targets: g.out.Targets, Multiplicities: bytes.Repeat([]byte{2}, len(g.out.Targets))}, nil
	}
	return m.merge(), nil
}

// mergeOnDisk merges one range of rows after another.
func (m *merger) mergeOnDisk(ctx context.Context, budget *memory.Budget) (*View, error) {
	w, n := assemble.NewRowWriter(budget), m.out.Len()
	defer w.Discard()
	size := func(v int) int64 { return m.out.Offsets[v] + m.in.Offsets[v] + int64(v) }
	for lo, hi := 0, 0; lo < n; lo = hi {
		hi = lo + 1 + sort.Search(n-lo-1, func(i int) bool { return size(lo+i+2)-size(lo) > min(1<<22, budget.Limit/128) })
		out, in := *m.out, *m.in
		out.Offsets, in.Offsets = out.Offsets[lo:hi+1], in.Offsets[lo:hi+1]
		part := (&merger{&out, &in, m.index}).merge()
		if err := cmp.Or(ctx.Err(), w.Append(assemble.Rows{Offsets: part.Offsets, Targets: part.Targets, Weights: part.Weights, Multiplicities: part.Multiplicities})); err != nil {
			return nil, err
		}
	}
	rows, err := w.Done(m.out.Weights != nil)
	return viewOf(rows), err
}

// A merger unites two views row by row.
type merger struct {
	out, in *View
	index   []uint32 // what rows ascend by, if not by their entries
}

func (m *merger) merge() *View {
	n := m.out.Len()
	b := &View{Offsets: make([]int64, n+1)}
	bounds := splitRows(m.out.Offsets, runtime.GOMAXPROCS(0))
	eachRange(bounds, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			b.Offsets[v+1] = m.unionSize(uint32(v))
		}
	})
	for v := range n {
		b.Offsets[v+1] += b.Offsets[v]
	}
	b.Targets = make([]uint32, b.Offsets[n])
	b.Multiplicities = make([]uint8, b.Offsets[n])
	if m.out.Weights != nil {
		b.Weights = make([]float64, b.Offsets[n])
	}
	eachRange(bounds, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			m.fill(b, uint32(v))
		}
	})
	return b
}

// key returns what orders entry i of a row; past the end it is the largest.
func (m *merger) key(row []uint32, i int) uint32 {
	switch {
	case i >= len(row):
		return math.MaxUint32
	case m.index != nil:
		return m.index[row[i]]
	}
	return row[i]
}

// unionSize and fill advance by arithmetic, because which row is ahead is a
// branch that no processor predicts.
func (m *merger) unionSize(v uint32) int64 {
	out, in := m.out.Row(v), m.in.Row(v)
	i, j, size := 0, 0, 0
	for ; i < len(out) && j < len(in); size++ {
		x, y := m.key(out, i), m.key(in, j)
		i += bit(x <= y)
		j += bit(y <= x)
	}
	return int64(size + len(out) - i + len(in) - j)
}

func (m *merger) fill(b *View, v uint32) {
	out, in := m.out.Row(v), m.in.Row(v)
	i, j := 0, 0
	for at := b.Offsets[v]; at < b.Offsets[v+1]; at++ {
		x, y := m.key(out, i), m.key(in, j)
		fromOut, fromIn := bit(x <= y), bit(y <= x)
		switch {
		case m.index == nil:
			b.Targets[at] = min(x, y)
		case fromOut == 1:
			b.Targets[at] = out[i]
		default:
			b.Targets[at] = in[j]
		}
		b.Multiplicities[at] = uint8(fromOut + fromIn)
		if b.Weights != nil && fromOut == 1 {
			b.Weights[at] += m.out.Weights[m.out.Offsets[v]+int64(i)]
		}
		if b.Weights != nil && fromIn == 1 {
			b.Weights[at] += m.in.Weights[m.in.Offsets[v]+int64(j)]
		}
		i, j = i+fromOut, j+fromIn
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
