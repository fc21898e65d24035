package pregel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/superstep/superstep/pregel/internal/checkpoint"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// Saved returns the Facts of the run that would be resumed, and its settings, as
// given to [Setup.Setting], with their names in lower case. It is empty if there is none.
func (c Checkpoints) Saved() map[string]string {
	settings := map[string]string{}
	if c.Resume {
		for _, f := range checkpoint.Peek(c.Dir) {
			settings[strings.TrimPrefix(f.Name, checkpoint.Optional)] = f.Value
		}
	}
	return settings
}

// bucketsFact says that the state goes on with that of the buckets.
var bucketsFact = checkpoint.Fact{Name: checkpoint.Optional + "buckets", Value: "saved"}

func (c Checkpoints) policy() checkpoint.Policy {
	return checkpoint.Policy{Dir: c.Dir, Every: c.Every, Interval: c.Interval, Resume: c.Resume, Notice: c.Notice}
}

// layout describes the types of the run's state, if they can be saved.
func (e *engine[S, M]) layout() (string, error) {
	layouts := []string{codec.Layout[S](), codec.Layout[M]()}
	for _, k := range e.keepers() {
		layouts = append(layouts, k.layout())
	}
	if err := cmp.Or(codec.Check[S](), codec.Check[M]()); err != nil {
		return "", fmt.Errorf("%s cannot be checkpointed: %w", e.setup.Name, err)
	}
	return strings.Join(layouts, "; "), nil
}

// startOrResume opens the checkpoints of a run that is no stage.
func (e *engine[S, M]) startOrResume() error {
	if e.options.Checkpoints.Dir == "" {
		return nil
	}
	layout, err := e.layout()
	if err != nil {
		return err
	}
	inputs := slices.DeleteFunc(e.inputs, func(in input) bool { // What the run writes is no input.
		return slices.ContainsFunc(e.setup.kept, func(k keptVariable) bool { return in.holds(k.address()) })
	})
	run, err := identify(e.setup.Name, e.graph, e.options, e.setup.settings, inputs)
	if err != nil {
		return err
	}
	if run.Add(checkpoint.Fact{Name: checkpoint.Layout, Value: layout}); e.buckets != nil {
		run.Add(bucketsFact)
	}
	e.saver, e.step, err = checkpoint.Start(e.options.Checkpoints.policy(), e.graph, run, func(saved checkpoint.Saved) error {
		return e.readState(saved.Source(e.graph), slices.Contains(saved.Identity, bucketsFact), saved.First)
	})
	return err
}

func (e *engine[S, M]) saveDue() bool {
	if e.stage != nil {
		return e.stage.saveDue(e.step)
	}
	return e.saver.Due(e.step)
}

func (e *engine[S, M]) save() error {
	if e.stage != nil {
		return e.stage.save(e.step, e.writeState)
	}
	return e.saver.Save(e.step, e.writeState)
}

// A keeper is a part of a program's state that is not in its vertices.
type keeper interface {
	layout() string
	save(*codec.Writer)
	load(*piece.Source)
}

type keptVariable interface {
	keeper
	address() uintptr
}

type kept[T any] struct{ variable *T }

func (k kept[T]) address() uintptr     { return uintptr(unsafe.Pointer(k.variable)) }
func (k kept[T]) layout() string       { return codec.Layout[T]() }
func (k kept[T]) save(w *codec.Writer) { codec.Write(w, *k.variable) }
func (k kept[T]) load(s *piece.Source) { s.Variable(k.variable) }

func (e *engine[S, M]) keepers() []keeper {
	var all []keeper
	for _, k := range e.setup.kept {
		all = append(all, k)
	}
	for _, a := range e.setup.aggregates {
		all = append(all, a)
	}
	if e.edits != nil {
		all = append(all, e.edits)
	}
	return all
}

// writeState writes all that a run is at a barrier. Its order is part of the
// checkpoint format.
func (e *engine[S, M]) writeState(w *codec.Writer) {
	piece.Begin(w, e.graph)
	codec.Write(w, int64(e.phase))
	codec.WriteSlice(w, e.states)
	codec.WriteSlice(w, e.frontier.Awake)
	e.box.SaveFlags(w)
	e.board.Save(w)
	e.box.SaveMessages(w)
	for _, k := range e.keepers() {
		k.save(w)
	}
	if e.buckets != nil {
		e.buckets.Save(w)
	}
	codec.Write(w, int64(e.phaseStart))
	if e.alarms.Save(w); e.requests != nil {
		codec.WriteList(w, e.requests.Asked)
	}
}

// readState reads what writeState wrote, with or without buckets. The first format ends before those.
func (e *engine[S, M]) readState(s *piece.Source, buckets, first bool) error {
	e.phase = int(piece.Common[int64](s))
	piece.Own(s, e.states)
	s.Bits(e.frontier.Awake, piece.OfVertices)
	flags := e.box.LoadFlags(s)
	if e.setup.Read != 0 || e.setup.Asks {
		e.board.Load(s)
	}
	e.box.LoadMessages(s, flags)
	for _, k := range e.keepers() {
		k.load(s)
	}
	if e.edits != nil && e.edits.renumbered {
		s.Fail(fmt.Errorf("%s has added vertices, whose indexes are good only on the ranks that made them: %w", e.setup.Name, piece.ErrTied))
	}
	if buckets && e.buckets != nil {
		e.buckets.Load(s)
	}
	if !first {
		e.phaseStart = int(piece.Common[int64](s))
		e.alarms.Load(s, len(e.states))
	}
	for p := range s.Pieces() {
		if e.requests != nil {
			e.requests.Add(codec.ReadList[uint32](p.Reader, nil))
		}
	}
	e.frontier.Review()
	return s.Err()
}
