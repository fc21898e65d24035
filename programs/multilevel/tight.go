package multilevel

import (
	"context"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/repair"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
)

// limitsAt leaves each part room for one more of a level's mean vertices. With
// less, few moves would fit, and the caps would be met at any cost in cut.
func (d *driver) limitsAt(l *level.Level) []int64 {
	limits := slices.Clone(d.problem.Limits())
	if d.problem.Spec().From == nil {
		vertex := float64(l.TotalLoad()) / float64(l.Len())
		for part, share := range d.problem.Shares() {
			limits[part] = max(limits[part], int64(share+vertex))
		}
	}
	return limits
}

func (d *driver) tight(task jet.Task) bool { return !slices.Equal(task.Limits, d.problem.Limits()) }

// tighten meets a level's limits by chains of moves, where the cap is tight.
// The refiner would evict to parts that are no neighbours.
func (d *driver) tighten(task jet.Task, g *graph.Graph) error {
	if !d.tight(task) {
		return nil
	}
	return repair.Ease(levelProblem{task, g, d.problem.Shares()}, d.labels)
}

// A levelProblem is a [repair.Problem].
type levelProblem struct {
	task   jet.Task
	graph  *graph.Graph
	shares []float64
}

func (p levelProblem) Graph() *graph.Graph { return p.graph }
func (p levelProblem) Loads() []int64      { return p.task.Level.Loads }
func (p levelProblem) Limits() []int64     { return p.task.Limits }
func (p levelProblem) Shares() []float64   { return p.shares }

func (p levelProblem) Fixed(v uint32) (uint32, bool) {
	if l := p.task.Level; l.Pinned(v) {
		return l.Pins[v], true
	}
	return level.None, false
}

// thinCut is the number of cut edges for each part below which a stray piece matters.
const thinCut = 64

// mend does for a refined level what moves of single vertices cannot. It joins
// stray pieces, and on the finest level makes the caps exact.
func (d *driver) mend(ctx context.Context, task jet.Task, g *graph.Graph, score jet.Score) (_ jet.Score, err error) {
	p, finest, tight := d.problem, len(d.maps) == 0, d.tight(task)
	thin := p.Spec().From == nil && float64(score.Cut)/2 < thinCut*float64(p.K())*meanEdge(task.Level)
	if finest && tight {
		task.Limits, err = p.Limits(), p.Repair(d.labels)
	}
	if err == nil && thin && (finest || tight) {
		err = repair.JoinStrays(levelProblem{task, g, p.Shares()}, d.labels)
	}
	if err != nil || !finest || !tight && !thin {
		return score, err
	}
	m, err := p.Evaluate(d.labels)
	if err != nil {
		return score, err
	}
	// Where the repair has found no balance, evictions would only scatter.
	task.Limits, task.Temperatures = slices.Clone(task.Limits), task.Temperatures[len(task.Temperatures)-1:]
	var overload int64
	for part, load := range m.Loads {
		overload, task.Limits[part] = overload+max(0, load-task.Limits[part]), max(load, task.Limits[part])
	}
	score, err = task.Run(ctx, g, d.labels, d.engine())
	score.Overload = overload
	return score, err
}
