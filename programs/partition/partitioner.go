package partition

import (
	"context"

	"github.com/superstep/superstep/pregel"
)

// A Partitioner solves a [Problem].
//
// If ctx is cancelled it returns the context's error, together with the best
// result so far if it has one.
type Partitioner interface {
	Partition(ctx context.Context, p *Problem, o Options) (Result, error)
}

// Options says how to run a partitioner.
type Options struct {
	// Engine holds the mode, workers, seed and checkpoints.
	Engine pregel.Options
	// Observer, if not nil, is called after each of the algorithm's steps,
	// which count from 1. It may call labels, until it returns, for the part
	// of each vertex at that moment. Observing changes no result.
	Observer func(step int, labels func() []uint32)

	_ struct{}
}

// A Result is a partition, and how it was reached.
type Result struct {
	// Labels gives the part, from 0, of each vertex held here.
	Labels []uint32
	// Steps counts the algorithm's own steps.
	Steps  int
	Reason pregel.StopReason
	// ExchangedBytes is what the ranks of a cluster sent each other.
	ExchangedBytes int64

	_ struct{}
}
