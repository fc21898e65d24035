package pregel

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/checkpoint"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// A stage is a run's place in its job.
type stage struct {
	driver *Driver
	// label is that of its record, and empty if it has none.
	label string
	// limited says that the job's limit on supersteps is the run's.
	limited bool
}

// runStage runs a stage, or as much of it as the journal lacks.
func (e *engine[S, M]) runStage(ctx context.Context, watch func(int, []S)) (s Stats, err error) {
	d := e.options.driver
	if err := d.start(); err != nil {
		return s, err
	}
	if e.stage = (&stage{driver: d}); d.saver != nil && e.options.Checkpoints.Dir != "" {
		if s, err = e.replay(); s.Reason != "" || err != nil {
			return s, err
		}
	}
	if left := d.options.MaxSupersteps - d.position.Supersteps; d.options.MaxSupersteps > 0 && left <= cmp.Or(e.options.MaxSupersteps, left) {
		if e.stage.limited, e.options.MaxSupersteps = true, left; left <= 0 {
			return s, d.end(cmp.Or(d.save(), d.outOfSteps()))
		}
	}
	switch s, err = e.runSteps(ctx, watch); {
	case err != nil:
		return s, d.end(err)
	case s.Reason == StepLimit && e.stage.limited && s.Supersteps >= e.options.MaxSupersteps:
		return s, d.end(d.outOfSteps())
	}
	d.position.Stages++
	d.position.Supersteps, d.position.ExchangedBytes = d.position.Supersteps+s.Supersteps, d.position.ExchangedBytes+s.ExchangedBytes
	if s.Reason == Cancelled {
		d.end(cancellation(ctx))
	} else if e.stage.label != "" {
		err = d.record(d.journal.Next, checkpoint.Record{Kind: checkpoint.Finished, Label: e.stage.label}, e.results(s))
	}
	return s, err
}

// results returns what writes the outcome of a stage.
func (e *engine[S, M]) results(s Stats) func(*codec.Writer) {
	return func(w *codec.Writer) {
		piece.Begin(w, e.graph)
		codec.Write(w, s)
		codec.WriteSlice(w, e.states)
		for _, k := range e.keepers() {
			k.save(w)
		}
	}
}

// replay takes from the journal what it has of the stage. The stats have a reason
// if that is all of it.
func (e *engine[S, M]) replay() (s Stats, err error) {
	d := e.stage.driver
	layout, err := e.layout()
	if err != nil {
		return s, err
	}
	e.stage.label = fmt.Sprintf("the stage %s (%s) on %d vertices", e.setup.Name, layout, e.graph.NumVertices())
	record, err := d.replay(e.stage.label)
	if record == nil {
		return s, err
	}
	from := record.Source(e.graph)
	if record.Kind == checkpoint.Running {
		e.step = record.Count
		return s, d.end(e.readState(from, true, false))
	}
	s = piece.Common[Stats](from)
	piece.Own(from, e.states)
	for _, k := range e.keepers() {
		k.load(from)
	}
	return s, d.end(d.journal.Settle(from, e.results(s)))
}

func (s *stage) saveDue(step int) bool {
	return s.label != "" && s.driver.saver.Due(s.driver.position.Supersteps+step)
}

// save saves the job before a superstep of the stage.
func (s *stage) save(step int, state func(*codec.Writer)) error {
	d := s.driver
	if s.label == "" || step == 0 {
		return d.save()
	}
	buffer := codec.NewBuffer()
	if state(buffer); buffer.Err() != nil {
		return buffer.Err()
	}
	running := checkpoint.Record{Kind: checkpoint.Running, Label: s.label, Position: d.position, Count: step, Data: buffer.Bytes()}
	return d.saver.Save(d.position.Supersteps+step, func(w *codec.Writer) { d.journal.Save(w, running) })
}

// start opens the job's checkpoints, if it has not yet, and reports whether it can go on.
func (d *Driver) start() (err error) {
	if d.ended != nil || d.saver != nil || d.options.Checkpoints.Dir == "" {
		return d.ended
	}
	run, err := identify(d.Name, d.graph, d.options, d.settings, d.inputs)
	if err == nil {
		d.saver, err = d.journal.Start(d.options.Checkpoints.policy(), d.graph, run)
	}
	return d.end(err)
}

// end keeps any more stages from running, unless err is nil.
func (d *Driver) end(err error) error {
	d.ended = cmp.Or(d.ended, err)
	return err
}

func (d *Driver) outOfSteps() error {
	return fmt.Errorf("%s has no answer yet at the limit of %d supersteps", d.Name, d.options.MaxSupersteps)
}

func (d *Driver) save() error {
	return d.saver.Save(d.recorded, func(w *codec.Writer) { d.journal.Save(w) })
}

func (d *Driver) replay(label string) (*checkpoint.Entry, error) {
	record, err := d.journal.Replay(label)
	if record != nil {
		d.position, d.recorded = record.Position, record.Supersteps
	}
	return record, d.end(err)
}

// longJournal is the number of stages from which a job is told of Loop.
const longJournal = 1000

// record puts a record into the journal at a position.
func (d *Driver) record(at int, r checkpoint.Record, data func(*codec.Writer)) error {
	buffer := codec.NewBuffer()
	if data(buffer); at == longJournal {
		d.Options().warn("a checkpoint of %s now holds the results of %d stages; a loop over Driver.Loop keeps only its last round", d.Name, at)
	}
	r.Position, r.Data, d.recorded = d.position, buffer.Bytes(), d.position.Supersteps
	d.journal.Add(at, r)
	return d.end(buffer.Err())
}

// resumeLoop reads a loop's variables from the journal, and returns their round, or -1.
func (d *Driver) resumeLoop(label string, variables []any) (round int, err error) {
	if err := d.start(); err != nil {
		return 0, err
	}
	record, err := d.replay(label)
	if record == nil {
		return -1, err
	}
	from := record.Source(d.input)
	for _, pointer := range variables {
		from.Variable(pointer)
	}
	return record.Count, d.journal.Settle(from, d.round(variables))
}

// round returns what writes a loop's variables.
func (d *Driver) round(variables []any) func(*codec.Writer) {
	return func(w *codec.Writer) {
		piece.Begin(w, d.input)
		for _, pointer := range variables {
			v, _ := codec.VariableAt(pointer)
			v.Save(w)
		}
	}
}

// startRound puts a loop's variables in place of its earlier rounds. A round that
// was cancelled may have cut its work short, so its outcome is not saved.
func (d *Driver) startRound(at, round int, label string, variables []any) error {
	ranks, err := graph.Gather(d.graph, []bool{d.ctx.Err() != nil, d.saver.Due(d.position.Supersteps)})
	cancelled, due := false, false
	for rank := range slices.Chunk(ranks, 2) {
		cancelled, due = cancelled || rank[0], due || rank[1]
	}
	switch {
	case err != nil || d.ended != nil:
		return cmp.Or(d.ended, err)
	case cancelled:
		return d.end(cmp.Or(d.save(), cancellation(d.ctx)))
	case d.saver == nil:
		return nil
	}
	err = d.record(at, checkpoint.Record{Kind: checkpoint.Round, Label: label, Count: round}, d.round(variables))
	if err == nil && due {
		err = d.end(d.save())
	}
	return err
}

// poolOf returns workers for a run, to be released. The nil Driver is no job's.
func (d *Driver) poolOf(workers int) *pool.Pool {
	if d != nil && workers == d.options.workers() {
		return d.pool
	}
	return pool.New(workers)
}

func (d *Driver) release(p *pool.Pool) {
	if d == nil || p != d.pool {
		p.Close()
	}
}
