package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/report"
	"github.com/superstep/superstep/bench/internal/store"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/partition"
)

// Run makes the experiment's runs that its folder lacks, saving each at once,
// and then writes runs.csv, convergence.csv, the figures and report.html. It
// refuses a folder that holds another experiment.
//
// All graphs are loaded first, so that a fault in the last does not show only
// after hours; each is released after its runs.
//
// If ctx is cancelled or a run fails, Run reports the runs finished so far, if
// any, and returns their summary together with the error.
func Run(ctx context.Context, e Experiment) (*Summary, error) {
	e = e.asBegun()
	plan, solvers, err := e.plan()
	if err != nil {
		return nil, err
	}
	r := &runner{Experiment: e, plan: plan, solvers: solvers, folder: store.Folder(e.Dir), origin: e.origin()}
	todo, err := r.prepare(ctx)
	if err != nil {
		return nil, err
	}
	runErr := r.runAll(ctx, todo)
	if r.meter.done == 0 {
		return nil, runErr
	}
	summary, err := Report(e.Dir)
	if err == nil {
		summary.Resumed = summary.Planned - len(todo)
	}
	return summary, errors.Join(runErr, err)
}

// asBegun returns the experiment with the contenders' stand-ins, if those are
// what its folder holds.
func (e Experiment) asBegun() Experiment {
	begun, folder := e, store.Folder(e.Dir)
	begun.Contenders = nil
	for _, c := range e.Contenders {
		if c = *cmp.Or(c.standIn, &c); c.Partitioner != nil {
			begun.Contenders = append(begun.Contenders, c)
		}
	}
	stored, _ := folder.Plan()
	if plan, _, err := begun.plan(); err == nil && slices.EqualFunc(plan.Entries, stored.Entries, func(a, b record.Entry) bool {
		return a.Method == b.Method && slices.Equal(slices.Sorted(maps.Keys(a.Settings)), slices.Sorted(maps.Keys(b.Settings)))
	}) {
		return begun
	}
	return e
}

// A runner holds the state of one call of [Run].
type runner struct {
	Experiment
	plan    record.Plan
	solvers map[record.Method]solver
	folder  store.Folder
	origin  record.Origin
	graphs  map[string]*graph.Graph
	meter   *meter
}

// prepare does all that can fail before the first run, and lists the runs to make.
func (r *runner) prepare(ctx context.Context) (todo []record.Key, err error) {
	if err := r.folder.Check(r.plan, report.Outputs); err != nil {
		return nil, err
	}
	r.plan.Reading = record.CurrentReading
	if stored, err := r.folder.Plan(); err == nil {
		r.plan.Reading = stored.Reading
	}
	r.graphs = map[string]*graph.Graph{}
	for i, input := range r.Graphs {
		if r.plan.Reading == 0 && input.LoadLegacy != nil {
			input.Load = input.LoadLegacy
		}
		if err := r.load(ctx, input, &r.plan.Graphs[i]); err != nil {
			return nil, err
		}
	}
	if err := r.folder.Check(r.plan, report.Outputs); err != nil {
		return nil, err
	}
	keys := r.plan.Keys()
	for _, key := range keys {
		saved, err := r.folder.Load(key)
		if err != nil {
			return nil, err
		}
		if saved == nil {
			todo = append(todo, key)
		}
	}
	r.meter = newMeter(r.plan, len(keys), todo, r.Progress)
	return todo, r.folder.Begin(r.plan)
}

func (r *runner) load(ctx context.Context, input Graph, about *record.Graph) error {
	g, err := input.Load(ctx)
	if err != nil {
		return err
	}
	if g == nil || g.Cluster() != nil {
		return fmt.Errorf("%s: an experiment needs a whole graph", about.Name)
	}
	if _, err := partition.NewProblem(g, r.spec(r.plan.K[0])); err != nil {
		return fmt.Errorf("%s: %w", about.Name, err)
	}
	d := Describe(g)
	about.Vertices, about.Arcs, about.Density, about.Skew = d.Vertices, d.Arcs, d.Density, d.Skew
	about.Fingerprint = fmt.Sprintf("%016x", g.Fingerprint())
	if fit := len(r.plan.Ks(*about)); fit < len(r.plan.K) && r.Notice != nil {
		r.Notice(fmt.Sprintf("%s has only %d vertices, so k from %d on is left out for it", about.Name, d.Vertices, r.plan.K[fit]))
	}
	r.graphs[about.Name] = g
	return nil
}

func (r *runner) runAll(ctx context.Context, todo []record.Key) error {
	for _, about := range r.plan.Graphs {
		g := r.graphs[about.Name]
		delete(r.graphs, about.Name)
		for _, k := range r.plan.Ks(about) {
			keys := slices.DeleteFunc(slices.Clone(todo), func(key record.Key) bool { return key.Graph != about.Name || key.K != k })
			if err := r.runProblem(ctx, g, keys); err != nil {
				return err
			}
		}
	}
	return nil
}

// runProblem makes runs that share a graph and a k.
func (r *runner) runProblem(ctx context.Context, g *graph.Graph, keys []record.Key) error {
	if len(keys) == 0 {
		return nil
	}
	p, err := partition.NewProblem(g, r.spec(keys[0].K))
	if err != nil {
		return fmt.Errorf("%s: %w", keys[0].Graph, err)
	}
	// Built on first use, the view would count in the first run's time.
	g.View(graph.Both)
	for _, key := range keys {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.meter.begin(key)
		run, err := r.measure(ctx, p, key)
		if err != nil {
			return fmt.Errorf("%s on %s at k=%d: %w", key.Method, key.Graph, key.K, err)
		}
		if err := r.folder.Save(run); err != nil {
			return err
		}
		r.meter.end()
	}
	return nil
}
