// Package jet refines a partition as a vertex program, after Gilbert, Madduri,
// Boman and Rajamanickam, "Jet: Multilevel Graph Partitioning on Graphics
// Processing Units" (arXiv 2304.13194).
//
// In an iteration, vertices propose their best move, even at some loss and
// whatever the cap. Each then moves if that still gains once all its neighbours
// with better proposals have moved. Parts that this overfills evict the
// vertices that they miss least. The best balanced state is the result.
package jet

import (
	"context"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
)

// MaxParts is the most parts that a published value can name.
const MaxParts = 1 << 16

// A Task says how to refine one level.
type Task struct {
	Level  *level.Level
	Bounds budget.Bounds
	// Temperatures are tried in turn: the share of its local edges that a
	// vertex may propose to lose.
	Temperatures []float64
	// Each is left after Patience iterations in a row without a real gain, or
	// after MaxIterations.
	Patience, MaxIterations int
	// Home, if not nil, is the part in which each vertex would rather be.
	// Leaving it counts as cutting edges of weight HomeWeight.
	Home       []uint32
	HomeWeight int64
}

// A Score is how good a partition is: first by Overload, then by Cut.
type Score struct{ Overload, Cut int64 }

// Better reports whether s is strictly better than another score.
func (s Score) Better(than Score) bool {
	return s.Overload < than.Overload || s.Overload == than.Overload && s.Cut < than.Cut
}

// Run refines labels, which go by index, in place. g is the level's graph. If ctx is
// cancelled, which on a cluster it must not be, it ends early without an error.
func (t Task) Run(ctx context.Context, g *graph.Graph, labels []uint32, o pregel.Options) (Score, error) {
	p := &program{Task: t, ctx: ctx, graph: g, start: labels}
	r, err := pregel.Run(context.Background(), g, p, o)
	if err != nil {
		return Score{}, err
	}
	own := level.Own(g, labels, 1)
	for v, s := range r.States {
		if own[v] = uint32(s.label); s.savedAt == p.epoch {
			own[v] = uint32(s.saved)
		}
	}
	all, err := level.ByIndex(g, own, 1)
	copy(labels, all)
	return p.best, err
}
