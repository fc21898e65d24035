package pregel

import (
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// An accumulator is what all aggregators share: a part for each worker, which
// are merged at the barrier.
type accumulator[Acc any] struct {
	parts []part[Acc]
	value Acc
	added Acc // in the step that is ending

	label    string
	lifetime Scope
	zero     func() Acc
	merge    func(*Acc, Acc)
}

type part[Acc any] struct {
	acc Acc
	_   [block.CacheLine]byte
}

func (a *accumulator[Acc]) init(name string, scope Scope, workers int, zero func() Acc, merge func(*Acc, Acc)) {
	if zero == nil {
		zero = func() (empty Acc) { return empty }
	}
	*a = accumulator[Acc]{parts: make([]part[Acc], workers), value: zero(), label: name, lifetime: scope, zero: zero, merge: merge}
	for w := range a.parts {
		a.parts[w].acc = zero()
	}
}

func (a *accumulator[Acc]) name() string { return a.label }
func (a *accumulator[Acc]) scope() Scope { return a.lifetime }
func (a *accumulator[Acc]) report() any  { return a.value }

func (a *accumulator[Acc]) collect() {
	a.added, a.parts[0].acc = a.parts[0].acc, a.zero()
	for w := 1; w < len(a.parts); w++ {
		a.merge(&a.added, a.parts[w].acc)
		a.parts[w].acc = a.zero()
	}
}

func (a *accumulator[Acc]) encode(w *codec.Writer) { codec.Write(w, a.added) }

func (a *accumulator[Acc]) mergeRanks(ranks []*codec.Reader) {
	a.added = a.zero()
	for _, r := range ranks {
		if theirs := codec.Read[Acc](r); r.Err() == nil {
			a.merge(&a.added, theirs)
		}
	}
}

func (a *accumulator[Acc]) commit() {
	if a.lifetime == Persistent {
		a.merge(&a.value, a.added)
	} else {
		a.value = a.added
	}
}

func (a *accumulator[Acc]) layout() string       { return a.label + " " + codec.Layout[Acc]() }
func (a *accumulator[Acc]) save(w *codec.Writer) { codec.Write(w, a.value) }
func (a *accumulator[Acc]) load(s *piece.Source) { a.value = piece.Common[Acc](s) }
