package pregel

import (
	"math"
	"unsafe"
)

// A Combiner folds the messages to a vertex into one. Having a message does not
// depend on its value: messages that add up to 0 still wake a vertex.
//
// The zero Combiner leaves messages apart.
type Combiner[M any] struct {
	combine  func(a, b M) M
	identity M
	running  bool
	loops    loops[M] // nil unless built in
}

// Combine folds two messages. The Combiner must not be zero.
func (c Combiner[M]) Combine(a, b M) M { return c.combine(a, b) }

// Custom reports whether the Combiner was made by [CombineFunc].
func (c Combiner[M]) Custom() bool { return c.combine != nil && c.loops == nil }

// CombineFunc makes a Combiner of f, which must be commutative and associative
// and must not change what its arguments point to. It costs a call for each
// message, which the built-in combiners do not.
func CombineFunc[M any](f func(a, b M) M) Combiner[M] { return Combiner[M]{combine: f} }

// A Number is a message that the built-in combiners can fold.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// CombineSum adds messages up.
func CombineSum[M Number]() Combiner[M] { return builtin[M](foldSum, 0, false) }

// CombineMin keeps the least message.
func CombineMin[M Number]() Combiner[M] { return builtin(foldMin, largest[M](), false) }

// CombineMax keeps the greatest message.
func CombineMax[M Number]() Combiner[M] { return builtin(foldMax, smallest[M](), false) }

// RunningMin is CombineMin with a memory: a message is dropped, and wakes no
// one, unless it is less than all that the vertex has ever been sent, and less
// than M's largest value. It is the fastest choice for shortest paths and the like.
func RunningMin[M Number]() Combiner[M] { return builtin(foldMin, largest[M](), true) }

// RunningMax is to CombineMax what [RunningMin] is to CombineMin.
func RunningMax[M Number]() Combiner[M] { return builtin(foldMax, smallest[M](), true) }

func builtin[M Number](f fold, identity M, running bool) Combiner[M] {
	return Combiner[M]{
		combine:  func(a, b M) M { return folded(f, a, b) },
		identity: identity,
		running:  running,
		loops:    numberLoops[M]{f},
	}
}

// An EdgeOp is what an edge does to a message that passes along it. For an
// integer message, the weight is first cut to an integer.
type EdgeOp uint8

const (
	AddWeight      EdgeOp = iota + 1 // the neighbour gets the message plus the weight
	MultiplyWeight                   // the neighbour gets the message times the weight
)

func weighed[M Number](op EdgeOp, m M, weight float64) M {
	if op == AddWeight {
		return m + M(weight)
	}
	return M(m * M(weight)) // The conversion forbids fusing with the next addition.
}

type fold uint8

const (
	foldSum fold = iota
	foldMin
	foldMax
)

func folded[M Number](f fold, a, b M) M {
	switch {
	case f == foldSum:
		return a + b
	case beats(f, b, a):
		return b
	}
	return a
}

// beats reports whether a minimum or maximum prefers a to b.
func beats[M Number](f fold, a, b M) bool {
	if f == foldMin {
		return a < b
	}
	return a > b
}

func largest[M Number]() M {
	var zero M
	switch one := zero + 1; {
	case one/2 != 0:
		return M(math.Inf(1))
	case zero-one > 0:
		return zero - one
	}
	return M(uint64(1)<<(8*unsafe.Sizeof(zero)-1) - 1)
}

func smallest[M Number]() M {
	var zero M
	if zero-1 > 0 {
		return 0
	}
	return -largest[M]() - 1
}
