package pregel

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime/debug"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/checkpoint"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// A Job is plain Go that runs programs one after another, as its stages. Run
// returns a result for each vertex held here, or a list of [Arc] values.
//
// A job resumes by running again from its start, while the stages that had finished
// return their saved results at once. So it must do the same each time, given the
// same results. On a cluster it runs on every rank, and must take the same path on
// each: decide by aggregators, and not by the states of one rank.
type Job[R any] interface {
	Run(d *Driver, g *graph.Graph) []R
}

// A Driver runs the stages of one job. They share its checkpoints, its observer,
// its context and its limit on supersteps.
type Driver struct {
	// Name tells this job's checkpoints from another's. It starts as the name of the
	// job's type, and may be set before the first stage.
	Name string

	ctx      context.Context
	graph    *graph.Graph
	input    *graph.Graph // that of the innermost job
	results  *graph.Graph
	options  Options
	settings map[string]setting
	inputs   []input
	pool     *pool.Pool
	warned   map[string]bool
	nested   int // how many jobs are running within this one

	saver    *checkpoint.Saver // nil without checkpoints, and before the first stage
	journal  checkpoint.Journal
	position checkpoint.Position
	recorded int   // the supersteps that the journal accounts for
	ended    error // why no more stages can run
}

// RunJob runs a job to its end. If that does not come, because of an error, a
// cancelled context or [Options.MaxSupersteps], there are no results.
func RunJob[R any](ctx context.Context, g *graph.Graph, job Job[R], o Options) (r Result[R], err error) {
	if err := o.check(g); err != nil {
		return r, err
	} else if o.driver != nil { // It is part of another job.
		return runNested(o.driver, g, job)
	}
	d := &Driver{ctx: ctx, graph: g, input: g, results: g, options: o, pool: pool.New(o.workers()), warned: map[string]bool{}}
	defer d.pool.Close()
	if d.Name, d.settings = describe(job); o.Checkpoints.Dir != "" {
		d.inputs = inputsOf(job, g)
	}
	r, err = runGuarded(d, g, job)
	r.Supersteps, r.ExchangedBytes = d.position.Supersteps, d.position.ExchangedBytes
	return r, err
}

// runNested keeps what a job says of itself from the one around it.
func runNested[R any](d *Driver, g *graph.Graph, job Job[R]) (Result[R], error) {
	if err := d.start(); err != nil {
		return Result[R]{}, err
	}
	before, input, results, mode := d.position, d.input, d.results, d.options.Mode
	d.input, d.results, d.nested = g, g, d.nested+1
	r, err := runGuarded(d, g, job)
	d.input, d.results, d.options.Mode, d.nested = input, results, mode, d.nested-1
	r.Supersteps, r.ExchangedBytes = d.position.Supersteps-before.Supersteps, d.position.ExchangedBytes-before.ExchangedBytes
	return r, err
}

func runGuarded[R any](d *Driver, g *graph.Graph, job Job[R]) (r Result[R], err error) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case failure:
			err = value.error
		default:
			err = (&PanicError{Superstep: d.position.Supersteps, Value: value, Stack: debug.Stack()}).explain()
		}
		if errors.Is(err, cancellation(d.ctx)) {
			r.Reason = Cancelled
		}
	}()
	results := job.Run(d, g)
	if _, ofEdges := any(*new(R)).(interface{ isArc() }); d.ended == nil && !ofEdges && len(results) != d.results.Len() {
		return r, fmt.Errorf("%T returned %d results for %d vertices; reshape.Back carries them back from a changed graph", job, len(results), d.results.Len())
	} else if d.ended != nil {
		return r, d.ended
	}
	return Result[R]{States: results, Graph: d.results, Stats: Stats{Reason: Converged}}, nil
}

// A failure is an error on its way out of a job.
type failure struct{ error }

// Must returns the value, unless there is an error, with which it ends the job
// that called it.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(failure{err})
	}
	return value
}

// Stage runs a program as the job's next stage, on any graph. It starts from the
// given states and writes them, or from zero values if they are nil. An error
// ends the job.
func Stage[S, M any](d *Driver, g *graph.Graph, p Program[S, M], states []S) Result[S] {
	return Must((&engine[S, M]{graph: g, program: p, options: d.Options(), states: states}).run(d.ctx, nil))
}

// Options returns the options with which [Run] or [RunJob], called by any code, makes
// the job's next stage. Each stage has a seed of its own. One that is run without the
// Checkpoints is not saved, and a job that resumes runs it again.
func (d *Driver) Options() Options {
	o := d.options
	o.driver, o.MaxSupersteps, o.Seed = d, 0, o.Seed+uint64(d.position.Stages)*golden
	return o
}

// Context returns the job's context.
func (d *Driver) Context() context.Context { return d.ctx }

// Allow is [Setup.Allow] for the whole job.
func (d *Driver) Allow(modes ...Mode) {
	for _, mode := range d.options.Mode.nearest() {
		if err := setOf(modes).check(mode, d.Name); err == nil || d.nested == 0 {
			d.options.Mode = Must(mode, err)
			return
		}
	}
}

// Setting is [Setup.Setting] for the whole job. It counts only before the first stage.
func (d *Driver) Setting(name string, value any) { d.settings[name] = settingOf(value) }

// ResultsOf says that the job's results are for a graph that it has made.
func (d *Driver) ResultsOf(g *graph.Graph) { d.results = g }

// Loop yields 0, 1, 2 and so on, for a loop that ends with a break. It takes
// pointers to all the variables that one round leaves for the next. A checkpoint
// then holds those and the stages of one round, where with a plain loop it would
// hold the stages of all. The variables are saved as by [Keep].
func (d *Driver) Loop(variables ...any) iter.Seq[int] {
	return func(yield func(int) bool) {
		var layouts []string
		for _, pointer := range variables {
			v, ok := codec.VariableAt(pointer)
			if !ok {
				panic(failure{fmt.Errorf("Loop takes pointers to variables, and was given a %T", pointer)})
			}
			layouts = append(layouts, v.Layout())
		}
		label := checkpoint.LoopLabel(strings.Join(layouts, "; "))
		at := d.journal.Next
		round := Must(d.resumeLoop(label, variables))
		if round >= 0 && !yield(round) {
			return
		}
		for round++; yield(Must(round, d.startRound(at, round, label, variables))); round++ {
		}
	}
}
