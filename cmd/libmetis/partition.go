package main

import (
	"cmp"
	"context"
	"math"
	"os"
	"slices"
	"unsafe"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
)

// partition changes part and objval only if it succeeds.
func (a arguments) partition() error {
	if err := a.check(); err != nil {
		return err
	}
	if *a.nvtxs == 0 {
		a.xadj = new(a.option(optNumbering, 0))
	}
	r, err := a.rows()
	if err != nil {
		return err
	}
	spec, err := a.spec()
	if err != nil {
		return err
	}
	var labels []uint32
	if n := int(*a.nvtxs); n < spec.K {
		labels = oneEach(spec, n)
	} else if labels, err = a.solve(r, spec); err != nil {
		return err
	}
	part := array(a.part, len(labels))
	for v, label := range labels {
		part[v] = idx(label) + r.base
	}
	if a.objval != nil {
		const most = 1<<(8*unsafe.Sizeof(idx(0))-1) - 1024 // which a float64 holds exactly
		*a.objval = idx(math.Min(r.cut(labels), most))
	}
	return nil
}

func (a arguments) solve(r rows, spec partition.Spec) ([]uint32, error) {
	g, err := r.graph()
	if err != nil {
		return nil, inputError{err}
	}
	p, err := partition.NewProblem(g, spec)
	if err != nil {
		return nil, inputError{err}
	}
	if spec.Connected && !a.recursive && spec.K > 1 { // As METIS does.
		whole, err := p.Structure(make([]uint32, g.Len()))
		if err != nil || whole.Pieces[0] > 1 {
			return nil, cmp.Or(err, refuse("METIS_OPTION_CONTIG is set, but the graph is in pieces"))
		}
	}
	m := multilevel.Multilevel{Preset: multilevel.Preset(os.Getenv("SUPERSTEP_PRESET"))}
	result, err := m.Partition(context.Background(), p, partition.Options{Engine: pregel.Options{Seed: uint64(a.option(optSeed, 1))}})
	return result.Labels, err
}

// oneEach deals with fewer vertices than parts: the heaviest goes in the largest, and so on.
func oneEach(spec partition.Spec, n int) []uint32 {
	w := spec.Weights[0]
	parts, labels := descending(spec.K, w.Targets), make([]uint32, n)
	for i, v := range descending(n, w.Values) {
		labels[v] = parts[i]
	}
	return labels
}

// descending orders the numbers below n by their sizes, if there are any.
func descending[T cmp.Ordered](n int, sizes []T) (order []uint32) {
	for i := range uint32(n) {
		order = append(order, i)
	}
	if sizes != nil {
		slices.SortStableFunc(order, func(i, j uint32) int { return cmp.Compare(sizes[j], sizes[i]) })
	}
	return order
}
