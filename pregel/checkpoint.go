package pregel

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/checkpoint"
	"github.com/superstep/superstep/pregel/internal/codec"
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

// bucketsFact says that the state goes on with that of the buckets, and phaseFact
// with that of the phase.
var (
	bucketsFact = checkpoint.Fact{Name: checkpoint.Optional + "buckets", Value: "saved"}
	phaseFact   = checkpoint.Fact{Name: checkpoint.Optional + "phase", Value: "saved"}
)

// identity lists what must be the same for a checkpoint to be that of a run or job.
func identity(name string, g *graph.Graph, o Options, settings map[string]string, inputs []input) checkpoint.Identity {
	graphKey := "graph"
	if g.Cluster() != nil {
		graphKey = "graph or placement"
	}
	id := checkpoint.Identity{
		{Name: "program", Value: name},
		{Name: graphKey, Value: fmt.Sprintf("%016x", g.Fingerprint())},
		{Name: "mode", Value: o.Mode.String()},
		{Name: "seed", Value: strconv.FormatUint(o.Seed, 10)},
	}
	fixed := len(id)
	for name, value := range settings {
		id = append(id, checkpoint.Fact{Name: strings.ToLower(name), Value: checkpoint.Shorten(value)})
	}
	for name, value := range o.Checkpoints.Facts {
		id = append(id, checkpoint.Fact{Name: checkpoint.Optional + name, Value: checkpoint.Shorten(value)})
	}
	for _, in := range inputs {
		id = append(id, checkpoint.Fact{Name: checkpoint.Optional + "value of " + in.name, Value: in.hash})
	}
	slices.SortFunc(id[fixed:], func(a, b checkpoint.Fact) int { return strings.Compare(a.Name, b.Name) })
	return id
}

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

// sections lists the optional parts of the state that this run writes.
func (e *engine[S, M]) sections() checkpoint.Identity {
	if e.buckets != nil {
		return checkpoint.Identity{phaseFact, bucketsFact}
	}
	return checkpoint.Identity{phaseFact}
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
	id := slices.Concat(identity(e.setup.Name, e.graph, e.options, e.setup.settings, inputs), e.sections())
	e.saver, e.step, err = checkpoint.Start(e.options.Checkpoints.policy(), e.graph, append(id, checkpoint.Fact{Name: checkpoint.Layout, Value: layout}), e.readState)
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
	load(*codec.Reader)
}

type keptVariable interface {
	keeper
	address() uintptr
}

type kept[T any] struct{ variable *T }

func (k kept[T]) address() uintptr     { return uintptr(unsafe.Pointer(k.variable)) }
func (k kept[T]) layout() string       { return codec.Layout[T]() }
func (k kept[T]) save(w *codec.Writer) { codec.Write(w, *k.variable) }
func (k kept[T]) load(r *codec.Reader) { *k.variable = codec.Read[T](r) }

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

func (e *engine[S, M]) readState(r *codec.Reader, saved checkpoint.Identity) {
	e.phase = int(codec.Read[int64](r))
	codec.ReadSlice(r, e.states)
	codec.ReadSlice(r, e.frontier.Awake)
	e.box.LoadFlags(r)
	e.board.Load(r)
	e.box.LoadMessages(r)
	for _, k := range e.keepers() {
		k.load(r)
	}
	if e.buckets != nil && slices.Contains(saved, bucketsFact) {
		e.buckets.Load(r)
	}
	if slices.Contains(saved, phaseFact) {
		e.phaseStart = int(codec.Read[int64](r))
		if e.alarms.Load(r, len(e.states)); e.requests != nil {
			e.requests.Add(codec.ReadList[uint32](r, nil))
		}
	}
	e.frontier.Review()
}
