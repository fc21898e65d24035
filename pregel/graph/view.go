package graph

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/superstep/superstep/pregel/internal/assemble"
)

// A Direction picks a vertex's neighbours.
type Direction uint8

const (
	Out  Direction = iota + 1 // the targets of its arcs
	In                        // the sources of the arcs that reach it
	Both                      // either, each neighbour once
)

// A View lists each vertex's neighbours in one direction, in ascending order
// of index. Its slices belong to the graph and must not be changed.
//
// In the Both view of a directed graph, an entry stands for one arc or for two
// opposite ones, and weighs what they weigh together.
type View struct {
	// Offsets has one entry more than there are vertices: the row of v is
	// Targets[Offsets[v]:Offsets[v+1]].
	Offsets []int64
	Targets []uint32
	// Weights runs beside Targets. It is nil in an unweighted graph.
	Weights []float64
	// Multiplicities runs beside Targets and says how many arcs, 1 or 2, each entry
	// stands for. The Both view of a directed graph has it. An Unordered view may
	// have it in place of Weights, with a heavier edge as several entries.
	Multiplicities []uint8
	// Unordered says that the rows are in no order, which [FromView] allows in
	// an undirected graph. Neighbours then come to a program in that order.
	Unordered bool

	_ struct{}
}

func viewOf(r assemble.Rows) *View {
	return &View{Offsets: r.Offsets, Targets: r.Targets, Weights: r.Weights, Multiplicities: r.Multiplicities}
}

// Len returns the number of rows.
func (a *View) Len() int { return len(a.Offsets) - 1 }

// Degree returns the length of v's row.
func (a *View) Degree(v uint32) int { return int(a.Offsets[v+1] - a.Offsets[v]) }

// Row returns v's neighbours.
func (a *View) Row(v uint32) []uint32 { return a.Targets[a.Offsets[v]:a.Offsets[v+1]] }

// Weight returns the weight of the entry at position i of Targets. An arc
// without a weight weighs 1.
func (a *View) Weight(i int64) float64 {
	switch {
	case a.Weights != nil:
		return a.Weights[i]
	case a.Multiplicities != nil:
		return float64(a.Multiplicities[i])
	}
	return 1
}

// Check checks that the view is a well-formed square matrix whose rows
// ascend strictly.
func (a *View) Check() error {
	if err := a.checkBounds(a.Len()); err != nil {
		return err
	}
	for v := range uint32(a.Len()) {
		row := a.Row(v)
		for i := 1; i < len(row); i++ {
			if row[i] <= row[i-1] {
				return fmt.Errorf("graph: row %d does not ascend", v)
			}
		}
	}
	return nil
}

// checkBounds checks that every row lies in Targets and every target is below
// columns, so that the engine's inner loops need not.
func (a *View) checkBounds(columns int) error {
	if err := a.checkLengths(); err != nil {
		return err
	}
	if !slices.IsSorted(a.Offsets) {
		return errors.New("graph: the offsets are out of order")
	}
	bounds := splitRows(a.Offsets, runtime.GOMAXPROCS(0))
	errs := make([]error, len(bounds))
	eachRange(bounds, func(part, lo, hi int) {
		for _, u := range a.Targets[a.Offsets[lo]:a.Offsets[hi]] {
			if int64(u) >= int64(columns) {
				errs[part] = fmt.Errorf("graph: a row names vertex %d of %d", u, columns)
				return
			}
		}
	})
	return cmp.Or(errs...)
}

func (a *View) checkLengths() error {
	m := len(a.Targets)
	switch {
	case len(a.Offsets) == 0 || a.Offsets[0] != 0 || a.Offsets[a.Len()] != int64(m):
		return errors.New("graph: the offsets do not run from 0 to the number of targets")
	case a.Len() > MaxVertices:
		return fmt.Errorf("graph: %d vertices are over the limit of %d", a.Len(), MaxVertices)
	case a.Weights != nil && len(a.Weights) != m, a.Multiplicities != nil && len(a.Multiplicities) != m:
		return errors.New("graph: the weights and the targets differ in number")
	}
	return nil
}
