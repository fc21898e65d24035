package pregel

import (
	"context"
	"runtime/debug"
	"slices"
	"time"

	"github.com/superstep/superstep/pregel/graph"
)

// A Result is the end of a run.
type Result[S any] struct {
	// States holds the last state of each vertex held here, by slot.
	States []S
	Stats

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
	e := &engine[S, M]{graph: g, program: p, options: o}
	defer func() {
		if value := recover(); value != nil {
			r, err = Result[S]{}, &PanicError{Superstep: e.step, Value: value, Stack: debug.Stack()}
		}
	}()
	if err := e.prepare(); err != nil {
		return r, err
	}
	defer e.pool.Close()
	if err := e.startOrResume(); err != nil {
		return r, err
	}
	if r.Reason, err = e.loop(ctx, watch); err == nil && e.link != nil {
		r.ExchangedBytes, err = e.link.Bytes()
	}
	if err != nil {
		return r, err
	}
	if len(e.turns) > 0 {
		e.step = 1 + int(slices.Max(e.turns))
	}
	r.States, r.Supersteps = e.states, e.step
	if r.Reason != Cancelled {
		return r, nil
	}
	if ctx.Err() == nil { // It was another rank's context.
		return r, context.Canceled
	}
	return r, ctx.Err()
}

func (e *engine[S, M]) loop(ctx context.Context, watch func(int, []S)) (StopReason, error) {
	for {
		now, err := e.plan(status{cancelled: e.step > 0 && ctx.Err() != nil, saveDue: e.saver.Due(e.step)})
		if e.options.Mode == Barrierless && e.step == 1 {
			e.turns = make([]uint32, len(e.states))
		}
		switch limit := e.options.MaxSupersteps; {
		case err != nil:
			return "", err
		case e.outOfTurns.Load():
			return StepLimit, nil
		case !now.busy:
			return Quiet, nil
		case limit > 0 && e.step >= limit && (e.turns == nil || limit == 1):
			return StepLimit, nil
		case now.cancelled:
			return Cancelled, e.saver.Save(e.step, e.writeState)
		case e.turns != nil && e.buckets == nil:
			return e.runWithoutBarriers(ctx)
		case e.turns != nil: // Workers meet for the buckets, but nothing else sees that.
			e.options.Observer, watch = nil, nil
		case now.saveDue:
			if err := e.saver.Save(e.step, e.writeState); err != nil {
				return "", err
			}
		}
		if reason, err := e.advance(watch); reason != "" || err != nil {
			return reason, err
		}
	}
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
	*m = Master{step: e.step, phase: e.phase, active: total.active}
	if e.setup.Master != nil {
		e.setup.Master(m)
	}
	if m.reason == "" && (total.messages > 0 || m.advance) {
		if err := e.deliver(m.advance); err != nil {
			return "", err
		}
	}
	e.obey(m)
	if observe := e.options.Observer; observe != nil {
		observe(Superstep{Number: e.step, Active: total.active, Messages: total.messages, Duration: time.Since(start), Aggregators: e.aggregatorValues})
	}
	if watch != nil {
		watch(e.step, e.states)
	}
	e.step++
	return m.reason, nil
}
