package pregel

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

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

// bucketsFact says that the state ends with that of the buckets.
var bucketsFact = checkpoint.Fact{Name: checkpoint.Optional + "buckets", Value: "saved"}

// identity lists what must be the same for a checkpoint to be this run's.
func (e *engine[S, M]) identity() checkpoint.Identity {
	layouts := []string{codec.Layout[S](), codec.Layout[M]()}
	for _, k := range e.keepers() {
		layouts = append(layouts, k.layout())
	}
	graphKey := "graph"
	if e.link != nil {
		graphKey = "graph or placement"
	}
	id := checkpoint.Identity{
		{Name: "program", Value: e.setup.Name},
		{Name: graphKey, Value: fmt.Sprintf("%016x", e.graph.Fingerprint())},
		{Name: "mode", Value: e.options.Mode.String()},
		{Name: "seed", Value: strconv.FormatUint(e.options.Seed, 10)},
	}
	fixed := len(id)
	for name, value := range e.setup.settings {
		id = append(id, checkpoint.Fact{Name: strings.ToLower(name), Value: value})
	}
	for name, value := range e.options.Checkpoints.Facts {
		id = append(id, checkpoint.Fact{Name: checkpoint.Optional + name, Value: value})
	}
	if e.buckets != nil {
		id = append(id, bucketsFact)
	}
	slices.SortFunc(id[fixed:], func(a, b checkpoint.Fact) int { return strings.Compare(a.Name, b.Name) })
	return append(id, checkpoint.Fact{Name: "data layout", Value: strings.Join(layouts, "; ")})
}

// startOrResume sets the run up for its first superstep.
func (e *engine[S, M]) startOrResume() (err error) {
	if c := e.options.Checkpoints; c.Dir != "" {
		if err := codec.Check[struct {
			state   S
			message M
		}](); err != nil {
			return fmt.Errorf("%s cannot be checkpointed: %w", e.setup.Name, err)
		}
		policy := checkpoint.Policy{Dir: c.Dir, Every: c.Every, Interval: c.Interval, Resume: c.Resume, Notice: c.Notice}
		e.saver, e.step, err = checkpoint.Start(policy, e.graph, e.identity(), e.readState)
	}
	if e.step == 0 {
		e.frontier.WakeAll()
	}
	return err
}

// A keeper is a part of a program's state that is not in its vertices.
type keeper interface {
	layout() string
	save(*codec.Writer)
	load(*codec.Reader)
}

type kept[T any] struct{ variable *T }

func (k kept[T]) layout() string       { return codec.Layout[T]() }
func (k kept[T]) save(w *codec.Writer) { codec.Write(w, *k.variable) }
func (k kept[T]) load(r *codec.Reader) { *k.variable = codec.Read[T](r) }

func (e *engine[S, M]) keepers() []keeper {
	all := slices.Clone(e.setup.kept)
	for _, a := range e.setup.aggregates {
		all = append(all, a)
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
	e.frontier.Review()
}
