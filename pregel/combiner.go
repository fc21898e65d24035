package pregel

import (
	"github.com/superstep/superstep/pregel/internal/mail"
)

// A Combiner folds the messages to a vertex into one. Having a message does not
// depend on its value: messages that add up to 0 still wake a vertex.
//
// The zero Combiner leaves messages apart.
type Combiner[M any] struct {
	inner mail.Combiner[M]
	// bestFirst is the priority that suits a running combiner.
	bestFirst Priority[M]
}

// Combine folds two messages. The Combiner must not be zero.
func (c Combiner[M]) Combine(a, b M) M { return c.inner.Combine(a, b) }

// Custom reports whether the Combiner was made by [CombineFunc].
func (c Combiner[M]) Custom() bool { return c.inner.Combine != nil && !c.inner.IsBuiltin() }

// CombineFunc makes a Combiner of f, which must be commutative and associative
// and must not change what its arguments point to. It costs a call for each
// message, which the built-in combiners do not.
func CombineFunc[M any](f func(a, b M) M) Combiner[M] {
	return Combiner[M]{inner: mail.Combiner[M]{Combine: f}}
}

// A Number is a message that the built-in combiners can fold.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// CombineSum adds messages up.
func CombineSum[M Number]() Combiner[M] { return Combiner[M]{inner: mail.Builtin[M](mail.Sum, false)} }

// CombineMin keeps the least message.
func CombineMin[M Number]() Combiner[M] { return Combiner[M]{inner: mail.Builtin[M](mail.Min, false)} }

// CombineMax keeps the greatest message.
func CombineMax[M Number]() Combiner[M] { return Combiner[M]{inner: mail.Builtin[M](mail.Max, false)} }

// RunningMin is CombineMin with a memory: a message is dropped, and wakes no
// one, unless it is less than all that the vertex has ever been sent, and less
// than M's largest value. It is the fastest choice for shortest paths and the like.
//
// Outside [Sync] it brings the priority [LeastFirst] with it, unless the program has
// another, or a master or aggregator that might count on the supersteps.
func RunningMin[M Number]() Combiner[M] {
	return Combiner[M]{inner: mail.Builtin[M](mail.Min, true), bestFirst: LeastFirst[M]()}
}

// RunningMax is to CombineMax what [RunningMin] is to CombineMin.
func RunningMax[M Number]() Combiner[M] {
	return Combiner[M]{inner: mail.Builtin[M](mail.Max, true), bestFirst: GreatestFirst[M]()}
}

// An EdgeOp is what an edge does to a message that passes along it. For an
// integer message, the weight is first cut to an integer.
type EdgeOp uint8

const (
	AddWeight      EdgeOp = iota + 1 // the neighbour gets the message plus the weight
	MultiplyWeight                   // the neighbour gets the message times the weight
)
