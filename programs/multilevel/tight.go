package multilevel

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/repair"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
)

// boundsAt loosens the bounds for a level, or they would be met at any cost in cut.
func (d *driver) boundsAt(l *level.Level) budget.Bounds {
	if d.home != nil {
		return d.bounds
	}
	return d.bounds.Loosened(l.Len())
}

func (d *driver) tight(task jet.Task) bool {
	return !slices.Equal(task.Bounds.Most, d.bounds.Most) || !slices.Equal(task.Bounds.Least, d.bounds.Least)
}

// tighten meets a level's limits by chains of moves, where the cap is tight.
// The refiner would evict to parts that are no neighbours.
func (d *driver) tighten(task jet.Task, g *graph.Graph) error {
	if !d.tight(task) {
		return nil
	}
	return d.repair(repair.Ease, task, g)
}

// repair has the labels changed by a function that takes those of the vertices held here.
func (d *driver) repair(f func(repair.Problem, []uint32) error, task jet.Task, g *graph.Graph) error {
	l, own := task.Level, level.Own(g, d.labels, 1)
	err := f(repair.Problem{Graph: g, Loads: level.Own(g, l.AllLoads(), task.Bounds.Kinds), Bounds: task.Bounds, Pins: level.Own(g, l.Pins, 1)}, own)
	if err == nil {
		d.labels, err = level.ByIndex(g, own, 1)
	}
	return err
}

// Below thinCut edges cut for each part, a stray piece matters. It is joined while a
// level is a small share of the graph, and below thinnestCut on the finest too.
const thinCut, thinnestCut, smallShare = 64, 8, 8

// mend does for a refined level what moves of single vertices cannot. It joins
// stray pieces, and on the finest level makes the caps exact.
func (d *driver) mend(task jet.Task, g *graph.Graph, score jet.Score) (_ jet.Score, err error) {
	p, finest := d.problem, len(d.maps) == 0
	tight := d.tight(task) || score.Overload > 0 && (task.Level.Mix != nil || p.Spec().MinShare > 0)
	cut := float64(score.Cut) / 2 / float64(p.K()) / meanEdge(task.Level)
	thin := d.home == nil && task.Level.Mix == nil && cut < thinCut &&
		(tight || finest && (cut < thinnestCut || d.Preset == Strong) || task.Level.Len()*smallShare < d.levels[0].Len())
	if finest && tight {
		task.Bounds = d.bounds
		err = d.repair(repair.Balance, task, g)
	}
	if err == nil && thin {
		err = d.repair(repair.JoinStrays, task, g)
	}
	if err != nil || !finest || !tight && !thin {
		return score, err
	}
	// Where the repair has found no balance, evictions would only scatter.
	ledger := budget.NewLedger(task.Bounds)
	for v, part := range d.labels {
		ledger.Add(task.Level.Load(uint32(v)), part, 1)
	}
	task.Bounds, task.Temperatures = ledger.Widened(), task.Temperatures[len(task.Temperatures)-1:]
	score, err = task.Run(d.ctx, g, d.labels, d.engine())
	score.Overload = int64(ledger.TotalStrain())
	return score, err
}
