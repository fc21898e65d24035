package pregel

import (
	"fmt"

	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/exact"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// A Scope says how long an aggregator remembers.
type Scope uint8

const (
	PerSuperstep Scope = iota // it holds what was added in the last superstep
	Persistent                // it holds all that was added up to the last barrier
)

// An aggregate is a value that all vertices add to. At a barrier the engine
// calls collect, on a cluster encode and mergeRanks, and then commit.
type aggregate interface {
	keeper
	name() string
	scope() Scope
	report() any
	collect()
	encode(*codec.Writer)
	mergeRanks([]*codec.Reader)
	commit()
}

func (s *Setup[M]) register(a aggregate) {
	for _, other := range s.aggregates {
		if other.name() == a.name() {
			panic(fmt.Sprintf("two aggregators are named %q", a.name()))
		}
	}
	s.aggregates = append(s.aggregates, a)
}

// A Fold defines an aggregator that takes values of type In and accumulates
// them in an Acc. The order of Add and Merge calls must not matter, which
// rules out adding floats: use [Sum] for that.
type Fold[In, Acc any] struct {
	// Zero returns a new, empty accumulator. If nil, that is the zero value.
	Zero  func() Acc
	Add   func(acc *Acc, in In)
	Merge func(acc *Acc, other Acc)

	_ struct{}
}

// An Aggregator gathers values from all vertices by a [Fold].
type Aggregator[In, Acc any] struct {
	accumulator[Acc]
	add func(*Acc, In)
}

// NewAggregator adds an aggregator to a run.
func NewAggregator[In, Acc, M any](s *Setup[M], name string, scope Scope, f Fold[In, Acc]) *Aggregator[In, Acc] {
	a := &Aggregator[In, Acc]{add: f.Add}
	a.init(name, scope, s.workers, f.Zero, f.Merge)
	s.register(a)
	return a
}

// Add adds a value from the vertex that w is computing.
func (a *Aggregator[In, Acc]) Add(w Worker, in In) { a.add(&a.parts[w].acc, in) }

// Value returns the aggregate as of the last barrier. It must not be changed.
func (a *Aggregator[In, Acc]) Value() Acc { return a.value }

// A Count is an aggregator that adds integers.
type Count struct{ accumulator[int64] }

// Count adds a Count to the run.
func (s *Setup[M]) Count(name string, scope Scope) *Count {
	c := new(Count)
	c.init(name, scope, s.workers, nil, func(a *int64, b int64) { *a += b })
	s.register(c)
	return c
}

// Add adds n from the vertex that w is computing.
func (c *Count) Add(w Worker, n int64) { c.parts[w].acc += n }

// Value returns the count as of the last barrier.
func (c *Count) Value() int64 { return c.value }

// A Sum is an aggregator that adds floats exactly and rounds once, so that
// their order cannot matter.
type Sum struct {
	accumulator[exact.Sum]
	rounded float64
}

// Sum adds a Sum to the run.
func (s *Setup[M]) Sum(name string, scope Scope) *Sum {
	sum := new(Sum)
	sum.init(name, scope, s.workers, nil, func(a *exact.Sum, b exact.Sum) { a.Merge(&b) })
	s.register(sum)
	return sum
}

// Add adds x from the vertex that w is computing.
func (s *Sum) Add(w Worker, x float64) { s.parts[w].acc.Add(x) }

// Value returns the sum as of the last barrier.
func (s *Sum) Value() float64 { return s.rounded }

func (s *Sum) report() any { return s.rounded }

func (s *Sum) commit() {
	s.accumulator.commit()
	s.rounded = s.value.Float64()
}

func (s *Sum) load(from *piece.Source) {
	s.accumulator.load(from)
	s.rounded = s.value.Float64()
}
