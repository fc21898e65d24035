package mail

import (
	"math"
	"unsafe"
)

// Number is pregel.Number.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// A Combiner folds the messages to a vertex into one. The zero Combiner does not.
type Combiner[M any] struct {
	Combine func(a, b M) M

	identity M
	// running says that a vertex's best message stays, and drops all that are no better.
	running bool
	// anyOrder says that not even rounding depends on the order of the messages.
	anyOrder bool
	loops    loops[M] // nil unless built in
}

// Builtin returns a combiner of numbers, whose loops cost no call for an edge.
func Builtin[M Number](f Fold, running bool) Combiner[M] {
	identity := [...]M{Sum: 0, Min: largest[M](), Max: smallest[M]()}[f]
	return Combiner[M]{
		Combine:  func(a, b M) M { return folded(f, a, b) },
		identity: identity, running: running, anyOrder: f != Sum || (identity+1)/2 == 0,
		loops: numberLoops[M]{f},
	}
}

// IsBuiltin reports whether the combiner came from [Builtin].
func (c Combiner[M]) IsBuiltin() bool { return c.loops != nil }

// An Op is pregel.EdgeOp.
type Op uint8

const (
	Add Op = iota + 1
	Multiply
)

func weighed[M Number](op Op, m M, weight float64) M {
	if op == Add {
		return m + M(weight)
	}
	return M(m * M(weight)) // The conversion forbids fusing with the next addition.
}

// A Fold is what a built-in combiner does.
type Fold uint8

const (
	Sum Fold = iota
	Min
	Max
)

func folded[M Number](f Fold, a, b M) M {
	switch {
	case f == Sum:
		return a + b
	case beats(f, b, a):
		return b
	}
	return a
}

// beats reports whether a minimum or maximum prefers a to b.
func beats[M Number](f Fold, a, b M) bool {
	if f == Min {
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
