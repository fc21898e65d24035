package pregel

import (
	"cmp"
	"context"
	"runtime/debug"
	"slices"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
)

// A Result is the end of a run.
type Result[S any] struct {
	// States holds the last state of each vertex held here, by slot.
	States []S
	Stats
	// Graph, in the result of a job, is the graph that the results belong to.
	Graph *graph.Graph
	// Change leads to the next graph, if the program has [Setup.Changes].
	Change *reshape.Change

	_ struct{}
}

// Run runs a program on a graph until nothing is active, the master stops it or
// it reaches [Options.MaxSupersteps].
//
// If ctx is cancelled, Run finishes the superstep, saves a checkpoint if it
// makes any, and returns the states so far with the context's error. A panic in
// the program comes back as a [*PanicError].
func Run[S, M any](ctx context.Context, g *graph.Graph, p Program[S, M], o Options) (Result[S], error) {
	return Watch(ctx, g, p, o, nil)
}

// Watch is [Run], and shows watch the states after each superstep. It must not
// change or keep them.
func Watch[S, M any](ctx context.Context, g *graph.Graph, p Program[S, M], o Options, watch func(superstep int, states []S)) (r Result[S], err error) {
	return (&engine[S, M]{graph: g, program: p, options: o}).run(ctx, watch)
}

func (e *engine[S, M]) run(ctx context.Context, watch func(int, []S)) (r Result[S], err error) {
	defer func() {
		if value := recover(); value != nil {
			r, err = Result[S]{}, (&PanicError{Superstep: e.step, Value: value, Stack: debug.Stack(), hint: e.lookout.hint}).explain()
		}
	}()
	if err := e.prepare(); err != nil {
		return r, err
	}
	defer e.options.driver.release(e.pool)
	if e.options.driver != nil {
		r.Stats, err = e.runStage(ctx, watch)
	} else if err = e.startOrResume(); err == nil {
		r.Stats, err = e.runSteps(ctx, watch)
	}
	if err == nil && e.edits != nil && r.Reason != Cancelled {
		r.Change, err = e.edits.apply(*e.setup.Changes, e.graph)
	}
	if err != nil {
		return Result[S]{}, err
	}
	if r.States = e.states; r.Reason == Cancelled {
		return r, cancellation(ctx)
	}
	return r, nil
}

// cancellation returns the error of a cancelled run, whose context may have been another rank's.
func cancellation(ctx context.Context) error { return cmp.Or(ctx.Err(), context.Canceled) }

func (e *engine[S, M]) runSteps(ctx context.Context, watch func(int, []S)) (s Stats, err error) {
	if e.step == 0 {
		e.frontier.WakeAll()
	} else if e.requests != nil {
		if err := e.requests.Fetch(e.board.Values); err != nil {
			return s, err
		}
	}
	if s.Reason, err = e.loop(ctx, watch); err == nil && e.link != nil {
		s.ExchangedBytes, err = e.link.Bytes()
	}
	if s.Supersteps = e.step; len(e.turns) > 0 {
		s.Supersteps = 1 + int(slices.Max(e.turns))
	}
	return s, err
}

func (e *engine[S, M]) loop(ctx context.Context, watch func(int, []S)) (reason StopReason, err error) {
	for reason == "" && err == nil {
		var now status
		now, err = e.plan(status{cancelled: (e.step > 0 || e.stage != nil) && ctx.Err() != nil, saveDue: e.saveDue()})
		if e.options.Mode == Barrierless && e.step == 1 && e.turns == nil {
			e.turns = make([]uint32, len(e.states))
		}
		switch limit := e.options.MaxSupersteps; {
		case err != nil:
		case e.outOfTurns.Load():
			reason = StepLimit
		case !now.busy && now.alarm != 0:
			err = e.skipTo(int(now.alarm))
		case !now.busy:
			e.lookAtEnd(now)
			reason = Quiet
		case limit > 0 && e.step >= limit && (e.turns == nil || limit == 1):
			reason = StepLimit
			if e.stage != nil && e.stage.limited {
				err = e.save()
			}
		case now.cancelled:
			reason, err = Cancelled, e.save()
		case e.turns != nil && e.buckets == nil:
			reason, err = e.runWithoutBarriers(ctx)
		case e.turns != nil: // Workers meet for the buckets, but nothing else sees that.
			e.options.Observer = nil
			reason, err = e.advance(nil)
		default:
			if now.saveDue {
				err = e.save()
			}
			if err == nil {
				reason, err = e.advance(watch)
			}
		}
	}
	return reason, err
}

// advance runs one superstep and its barrier. It returns the master's reason
// to stop, if any.
func (e *engine[S, M]) advance(watch func(int, []S)) (StopReason, error) {
	var start time.Time
	if e.options.Observer != nil {
		start = time.Now()
	}
	if err := e.superstep(); err != nil {
		return "", err
	}
	total, err := e.aggregate()
	if err != nil {
		return "", err
	}
	m := &e.master
	*m = Master{step: e.step, phase: e.phase, phaseStart: e.phaseStart, active: total.active, quiet: m.quiet}
	if e.undelivered = total; e.setup.Master != nil {
		if e.setup.Master(m); e.fault != nil {
			return "", e.fault
		}
	}
	if m.reason == "" && (e.undelivered.messages > 0 || m.advance) {
		if err := e.deliver(m.advance); err != nil {
			return "", err
		}
	}
	e.obey(m)
	if observe := e.options.Observer; observe != nil {
		step := Superstep{Number: e.step, Active: total.active, Messages: total.messages, Duration: time.Since(start), Aggregators: e.aggregatorValues}
		if e.stage != nil {
			step.Number, step.Stage = e.stage.driver.position.Supersteps+e.step, e.setup.Name
		}
		observe(step)
	}
	if watch != nil {
		watch(e.step, e.states)
	}
	e.step++
	return m.reason, nil
}
