// Package multilevel is the partitioner to pick for the best partition of a
// graph that fits in the memory of a machine or a cluster.
//
// It contracts clusters of vertices, level after level, until the graph is
// small; partitions that by recursive bisection; and refines the partition at
// each level on the way back. Clustering and refinement are vertex programs.
// In [pregel.Sync] the result does not depend on the number of workers.
package multilevel

import (
	"context"
	"fmt"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/multilevel/internal/jet"
	"github.com/superstep/superstep/programs/partition"
)

// MaxParts is the largest k that Multilevel takes.
const MaxParts = jet.MaxParts

// A Preset trades time for quality.
type Preset string

const (
	Fast    Preset = "fast"
	Default Preset = "default"
	Strong  Preset = "strong"
)

// Multilevel is a [partition.Partitioner]. The zero value has the [Default]
// preset. Each level that it refines counts as a step.
type Multilevel struct {
	Preset Preset
	// Refiner, if not nil, takes the place of the built-in one. It is given
	// each level as a problem with [partition.Spec.From] set.
	Refiner partition.Partitioner

	_ struct{}
}

// Check reports a setting that is out of range.
func (m Multilevel) Check() error {
	if _, ok := m.effort(); !ok {
		return fmt.Errorf("unknown preset %q: use fast, default or strong", m.Preset)
	}
	return nil
}

// Partition implements [partition.Partitioner]. If it is cancelled before the
// coarsest level has a partition, it has no result.
func (m Multilevel) Partition(ctx context.Context, p *partition.Problem, o partition.Options) (partition.Result, error) {
	switch err := m.Check(); {
	case err != nil:
		return partition.Result{}, err
	case o.Engine.Mode == pregel.Barrierless:
		return partition.Result{}, &pregel.ModeError{Reason: "multilevel has a master, which runs between barriers"}
	case p.K() > MaxParts:
		return partition.Result{}, fmt.Errorf("k is %d, over multilevel's limit of %d parts", p.K(), MaxParts)
	case p.K() == 1:
		return partition.Result{Labels: make([]uint32, p.Graph().Len()), Reason: pregel.Converged}, nil
	}
	d, err := newDriver(m, p, o)
	if err != nil {
		return partition.Result{}, err
	}
	return d.run(ctx)
}
