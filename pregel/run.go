package pregel

import (
	"context"
	"runtime/debug"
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
	if err := e.connect(); err != nil {
		return r, err
	}
	if err := e.startOrResume(); err != nil {
		return r, err
	}
	if r.Reason, err = e.loop(ctx, watch); err != nil {
		return r, err
	}
	if r.ExchangedBytes, err = e.exchangedBytes(); err != nil {
		return r, err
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

// A status is what decides, at a barrier, whether and how the run goes on.
type status struct {
	busy, cancelled, saveDue bool
}

func (e *engine[S, M]) loop(ctx context.Context, watch func(int, []S)) (StopReason, error) {
	for {
		e.plan()
		now, err := e.agree(status{
			busy:      len(e.blocks) > 0,
			cancelled: e.step > 0 && ctx.Err() != nil,
			saveDue:   e.saver.due(e.step),
		})
		switch {
		case err != nil:
			return "", err
		case !now.busy:
			return Quiet, nil
		case e.options.MaxSupersteps > 0 && e.step >= e.options.MaxSupersteps:
			return StepLimit, nil
		case now.cancelled:
			return Cancelled, e.save()
		case e.options.Mode == Barrierless && e.step > 0:
			return e.runWithoutBarriers(ctx)
		case now.saveDue:
			if err := e.save(); err != nil {
				return "", err
			}
		}
		if reason, err := e.advance(watch); reason != "" || err != nil {
			return reason, err
		}
	}
}

// counts is how much happened in a superstep.
type counts struct {
	active, messages int64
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
	if m.wakeAll {
		e.wakeAll()
	}
	for _, indexes := range m.wake {
		e.wake(indexes)
	}
	for _, t := range m.turns {
		e.wakeTurn(t)
	}
	if m.advance {
		e.phase++
	}
	if observe := e.options.Observer; observe != nil {
		observe(Superstep{Number: e.step, Active: total.active, Messages: total.messages, Duration: time.Since(start), Aggregators: e.aggregatorValues})
	}
	if watch != nil {
		watch(e.step, e.states)
	}
	e.step++
	return m.reason, nil
}

// aggregate brings the workers' and the ranks' sums together.
func (e *engine[S, M]) aggregate() (total counts, err error) {
	for _, v := range e.vertices {
		total.active += v.tally.active
		total.messages += v.post.sent
		if e.setup.Flush != nil {
			e.setup.Flush(v.worker)
		}
	}
	for _, a := range e.setup.aggregates {
		a.collect()
	}
	if e.link != nil {
		if total, err = e.exchangeValues(total); err != nil {
			return total, err
		}
	}
	for _, a := range e.setup.aggregates {
		a.commit()
	}
	return total, nil
}

func (e *engine[S, M]) aggregatorValues() map[string]any {
	values := make(map[string]any, len(e.setup.aggregates))
	for _, a := range e.setup.aggregates {
		values[a.name()] = a.report()
	}
	return values
}
