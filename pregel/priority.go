package pregel

import (
	"math"
	"math/bits"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/schedule"
)

// A Priority says which messages should go first. A vertex with mail computes
// only once no message of a much better priority waits anywhere: the engine
// takes them in buckets, whose width it adapts to the work that is done twice.
// With shortest paths that is delta-stepping.
//
// So a message may wait for any number of supersteps, also in [Sync], where
// the run is still the same for any number of workers and ranks. In the other
// modes a worker goes straight on with the messages that it has just sent within
// the bucket, so a vertex may compute several times in a superstep. Workers meet
// to agree on the next bucket even in [Barrierless].
//
// The zero Priority delivers all messages in the next superstep.
type Priority[M any] struct {
	sieve func(messages []M) schedule.Sieve
}

// LeastFirst delivers the least messages first.
func LeastFirst[M Number]() Priority[M] { return byValue[M](1) }

// GreatestFirst delivers the greatest messages first.
func GreatestFirst[M Number]() Priority[M] { return byValue[M](-1) }

// Nothing is inlined into the closures of a function that is inlined itself.
//
//go:noinline
func byValue[M Number](sign float64) Priority[M] {
	return Priority[M]{func(messages []M) schedule.Sieve {
		return func(at uint32, vertices uint64, limit float64) (above uint64, least float64) {
			own := messages[at*64:]
			for rest := vertices; rest != 0; rest &= rest - 1 {
				above |= rest & -rest & -uint64(block.One(sign*float64(own[bits.TrailingZeros64(rest)]) > limit))
			}
			least = math.Inf(1)
			for rest := above; rest != 0; rest &= rest - 1 {
				if key := sign * float64(own[bits.TrailingZeros64(rest)]); key < least {
					least = key
				}
			}
			return above, least
		}
	}}
}

// PriorityFunc delivers first the messages for which key is least. It is called on
// a vertex's combined message, by many goroutines at once, and must depend on
// nothing else.
//
//go:noinline
func PriorityFunc[M any](key func(M) float64) Priority[M] {
	return Priority[M]{func(messages []M) schedule.Sieve {
		return func(at uint32, vertices uint64, limit float64) (above uint64, least float64) {
			least = math.Inf(1)
			for slot := range (block.Mask{Block: at, Bits: vertices}).Slots() {
				if key := key(messages[slot]); key > limit {
					above, least = above|1<<(slot%64), min(least, key)
				}
			}
			return above, least
		}
	}}
}
