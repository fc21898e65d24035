package multilevel

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/anneal"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
	"github.com/superstep/superstep/programs/spinner"
)

// A driver takes a run through its stages: coarsening a level, partitioning the
// coarsest, refining a level. It does so as the master of a program whose
// vertices do nothing, one stage at each barrier, which gives a run its
// checkpoints and its cancellation from the engine.
type driver struct {
	Multilevel
	effort
	hierarchy
	progress
	ctx        context.Context
	problem    *partition.Problem
	options    partition.Options
	workers    int
	supersteps int // of the stages' own programs
	err        error
}

// progress is all that a checkpoint holds. The levels follow from the maps.
type progress struct {
	stages, steps, cycle int
	maps                 []level.Map // from each level to the next; their number is the current level
	refining             bool
	labels               []uint32 // of the current level, once it has any
	groups               []uint32 // of the current level, which coarsening keeps apart
	best, rival          []uint32 // the best cycle's result, and one to merge with it
	score                jet.Score
}

func newDriver(ctx context.Context, m Multilevel, p *partition.Problem, o partition.Options) (d *driver, err error) {
	d = &driver{Multilevel: m, ctx: ctx, problem: p, options: o, workers: cmp.Or(o.Engine.Workers, runtime.GOMAXPROCS(0))}
	if d.workers < 1 || d.workers > pregel.MaxWorkers {
		return nil, fmt.Errorf("%d workers are outside the limit of 1 to %d", d.workers, pregel.MaxWorkers)
	}
	d.effort, _ = m.effort()
	d.Refiner = roaming(m.Refiner, p)
	if d.hierarchy, err = newHierarchy(p, d.workers); err != nil {
		return nil, err
	}
	if m.Preset != Strong {
		d.adaptTo(d.levels[0])
	}
	d.groups = p.Spec().Fixed
	d.labels, err = p.Start()
	d.refining = d.labels != nil
	return d, err
}

// roaming frees an annealed refiner to leave each level's partition behind,
// unless the problem itself asks for few moves.
func roaming(refiner partition.Partitioner, p *partition.Problem) partition.Partitioner {
	roams := p.Spec().From == nil
	if r, ok := refiner.(revolver.Revolver); ok && r.Variant == partition.Annealed && r.Check() == nil {
		return anneal.Annealer{Steps: r.MaxSteps, Roams: roams}
	}
	if s, ok := refiner.(spinner.Spinner); ok && s.Variant == partition.Annealed && s.Check() == nil {
		return anneal.Annealer{Draws: true, Steps: s.MaxSteps, Roams: roams}
	}
	return refiner
}

func (d *driver) Setup(s *pregel.Setup[struct{}]) {
	s.Name, s.Master = "multilevel", d.master
	s.Setting("preset", cmp.Or(d.Preset, Default))
	if a, ok := d.Refiner.(anneal.Annealer); ok {
		s.Setting("refiner", a)
	} else {
		s.Setting("refiner", fmt.Sprintf("%T", d.Refiner))
	}
	flat.RecordProblem(s, d.problem)
	pregel.Keep(s, &d.progress)
}

func (d *driver) Compute(v *pregel.Vertex[struct{}, struct{}]) { v.VoteToHalt() }

func (d *driver) master(m *pregel.Master) {
	if d.refining {
		d.err = d.refine()
	} else {
		d.err = d.coarsen()
	}
	d.stages++
	switch {
	case d.err != nil:
		m.Stop(pregel.Stopped)
	case d.cycle == d.cycles():
		m.Stop(pregel.Converged)
	}
	m.Wake(0)
}

func (d *driver) run() (partition.Result, error) {
	o := d.options.Engine
	o.Workers, o.Observer = 1, nil
	r, err := pregel.Run(d.ctx, d.problem.Graph(), d, o)
	if d.err != nil {
		return partition.Result{}, d.err
	}
	labels := d.best
	if labels == nil && d.labels != nil {
		labels = d.finestLabels()
	}
	if labels == nil || err != nil && r.Reason != pregel.Cancelled {
		return partition.Result{}, err
	}
	if err := d.problem.Repair(labels); err != nil {
		return partition.Result{}, err
	}
	return partition.Result{Labels: labels, Steps: d.steps, Reason: r.Reason}, err
}

// engine returns the options for a stage's own program.
func (d *driver) engine() pregel.Options {
	outer := d.options.Engine
	o := pregel.Options{Mode: outer.Mode, Workers: d.workers, Seed: (outer.Seed<<20 + uint64(d.stages)) * 0x9e3779b97f4a7c15}
	if outer.Observer != nil {
		o.Observer = func(s pregel.Superstep) {
			s.Number = d.supersteps
			d.supersteps++
			outer.Observer(s)
		}
	}
	return o
}

func (d *driver) finestLabels() []uint32 {
	labels := d.labels
	for i := len(d.maps) - 1; i >= 0; i-- {
		labels = level.Project(d.maps[i], labels)
	}
	return labels
}
