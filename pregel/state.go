package pregel

import (
	"slices"

	"github.com/superstep/superstep/pregel/internal/codec"
)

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
	codec.WriteSlice(w, e.awake)
	codec.WriteSlice(w, e.box.has)
	codec.WriteList(w, e.held)
	for _, c := range []cells[M]{e.board.values, e.box.combined} {
		values := make([]M, len(c.bounds))
		for i := range values {
			values[i] = *c.at(uint32(i))
		}
		codec.WriteSlice(w, values)
	}
	for block, queues := range e.box.queues {
		for slot := range (marked{uint32(block), e.box.has[block]}).slots() {
			codec.WriteList(w, queues[slot%64])
		}
	}
	for _, k := range e.keepers() {
		k.save(w)
	}
}

func (e *engine[S, M]) readState(r *codec.Reader) {
	e.phase = int(codec.Read[int64](r))
	codec.ReadSlice(r, e.states)
	codec.ReadSlice(r, e.awake)
	codec.ReadSlice(r, e.box.has)
	e.held = codec.ReadList(r, e.held)
	for _, c := range []cells[M]{e.board.values, e.box.combined} {
		values := make([]M, len(c.bounds))
		codec.ReadSlice(r, values)
		for i, m := range values {
			*c.at(uint32(i)) = m
		}
	}
	for block := range e.box.queues {
		for slot := range (marked{uint32(block), e.box.has[block]}).slots() {
			for _, m := range codec.ReadList[M](r, nil) {
				e.box.put(slot, m)
			}
		}
	}
	for _, k := range e.keepers() {
		k.load(r)
	}
	for block := range e.awake {
		e.agenda.add(uint32(block))
	}
}
