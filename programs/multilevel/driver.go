package multilevel

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"runtime"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/anneal"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
	"github.com/superstep/superstep/programs/spinner"
)

// A driver is the job that takes a run through its stages: coarsening a level,
// partitioning the coarsest, refining a level.
type driver struct {
	Multilevel
	effort
	hierarchy
	progress
	job     *pregel.Driver
	problem *partition.Problem
	options partition.Options
	workers int
	ctx     context.Context // for the work within a stage
	from    []uint32        // the earlier partition
	home    []uint32        // the same, if vertices are to stay with it
	reason  pregel.StopReason
}

// progress is all that a checkpoint holds. The levels follow from the maps. Like
// every list of the driver, its own go by index.
type progress struct {
	stages, steps, cycle int
	maps                 []level.Map // from each level to the next; their number is the current level
	refining             bool
	labels               []uint32 // of the current level, once it has any
	groups               []uint32 // of the current level, which coarsening keeps apart
	best, rival          []uint32 // the best cycle's result, and one to merge with it
	score                jet.Score
}

// SameOnAllRanks lets a checkpoint move to other ranks; see [pregel.Keep].
func (*progress) SameOnAllRanks() {}

func newDriver(m Multilevel, p *partition.Problem, o partition.Options) (d *driver, err error) {
	d = &driver{Multilevel: m, problem: p, options: o, workers: cmp.Or(o.Engine.Workers, runtime.GOMAXPROCS(0))}
	if d.workers < 1 || d.workers > pregel.MaxWorkers {
		return nil, fmt.Errorf("%d workers are outside the limit of 1 to %d", d.workers, pregel.MaxWorkers)
	}
	d.effort, _ = m.effort()
	d.Refiner = roaming(m.Refiner, p)
	if d.hierarchy, err = newHierarchy(p, d.workers); err != nil {
		return nil, err
	}
	d.adaptTo(d.levels[0], m.Preset == Strong)
	d.groups, d.narrow = d.levels[0].Pins, d.Refiner == nil
	if d.labels, err = p.Start(); err == nil && p.Spec().From != nil {
		var also error
		d.labels, err = level.ByIndex(d.finest, d.labels, 1)
		d.from, also = level.ByIndex(d.finest, p.Spec().From, 1)
		err = cmp.Or(err, also)
	}
	d.refining = d.labels != nil
	// Where most parts are split or merged, their borders are in the wrong places.
	if k := partsOf(d.from); 2*k < 3*p.K() && 2*p.K() < 3*k || d.Refiner != nil {
		d.home = d.from
	} else if d.refining {
		d.fresh, d.annealing = 2, 0
	}
	return d, err
}

func partsOf(labels []uint32) (k int) {
	for _, label := range labels {
		if label != partition.Unassigned {
			k = max(k, int(label)+1)
		}
	}
	return k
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

// Run implements [pregel.Job]. A checkpoint is taken between two rounds of its loop.
func (d *driver) Run(job *pregel.Driver, _ *graph.Graph) []uint32 {
	if d.job, d.ctx, job.Name = job, job.Context(), "multilevel"; d.finest.Cluster() != nil {
		d.ctx = context.WithoutCancel(d.ctx) // Ranks must stop together, which they do between stages.
	}
	job.Setting("preset", cmp.Or(d.Preset, Default))
	if a, ok := d.Refiner.(anneal.Annealer); ok {
		job.Setting("refiner", a)
	} else {
		job.Setting("refiner", fmt.Sprintf("%T", d.Refiner))
	}
	flat.RecordProblem(job, d.problem)
	for range job.Loop(&d.progress) {
		if limit := d.options.Engine.MaxSupersteps; limit > 0 && d.stages >= limit {
			d.reason = pregel.StepLimit
			break
		} else if d.refining {
			pregel.Must(0, d.refine())
		} else {
			pregel.Must(0, d.coarsen())
		}
		if d.stages++; d.cycle == d.cycles() {
			break
		}
	}
	return make([]uint32, d.problem.Graph().Len()) // Even a run that is cut short has its result in progress.
}

func (d *driver) run(ctx context.Context) (partition.Result, error) {
	o := d.options.Engine
	o.MaxSupersteps = 0
	switch d.Refiner.(type) {
	case revolver.Revolver, spinner.Spinner:
		o.Checkpoints.Facts = map[string]string{"setting of the refiner": fmt.Sprintf("%+v", d.Refiner)}
		maps.Copy(o.Checkpoints.Facts, d.options.Engine.Checkpoints.Facts)
	}
	r, err := pregel.RunJob(ctx, d.problem.Graph(), d, o)
	labels := level.Own(d.finest, d.best, 1)
	if labels == nil && d.labels != nil {
		labels = d.finestLabels()
	}
	if labels == nil || err != nil && r.Reason != pregel.Cancelled {
		return partition.Result{}, err
	}
	if err := d.problem.Repair(labels); err != nil {
		return partition.Result{}, err
	}
	return partition.Result{Labels: labels, Steps: d.steps, Reason: cmp.Or(d.reason, r.Reason), ExchangedBytes: r.ExchangedBytes}, err
}

// engine returns the options for a stage's own program, which works on more than
// its states and so is not saved.
func (d *driver) engine() pregel.Options {
	o := d.job.Options()
	o.Checkpoints, o.Seed = pregel.Checkpoints{}, (d.options.Engine.Seed<<20+uint64(d.stages))*0x9e3779b97f4a7c15
	return o
}

// finestLabels returns the labels of the vertices held here.
func (d *driver) finestLabels() []uint32 {
	labels := d.labels
	for i := len(d.maps) - 1; i >= 0; i-- {
		labels = level.Project(d.maps[i], labels)
	}
	return level.Own(d.finest, labels, 1)
}
