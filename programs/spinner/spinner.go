// Package spinner partitions a graph by label propagation, after Martella,
// Logothetis, Loukas and Siganos, "Spinner: Scalable Graph Partitioning in the
// Cloud". Equations are numbered as in the Revolver paper, which restates it.
//
// In each step a vertex scores the parts by how many of its neighbours they
// hold and how full they are, asks for the best, and moves there with a
// probability that keeps the part under its cap on average.
//
// The [partition.Annealed] variant is ours. A vertex draws its part from the
// softmax of the scores while a temperature falls, and prices replace the cap.
package spinner

import (
	"cmp"
	"context"

	"github.com/superstep/superstep/programs/internal/anneal"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/tally"
	"github.com/superstep/superstep/programs/partition"
)

// Spinner is a [partition.Partitioner]. Start from [New].
type Spinner struct {
	Variant  partition.Variant
	MaxSteps int
	// The rest means nothing to the annealed variant, which takes all its steps.
	//
	// A run ends after Window steps in a row that gain less than Theta.
	Window int
	Theta  float64
	// Noise is the probability, at the start, that a vertex asks for a random
	// neighbour's part. It falls to 0 at nine tenths of MaxSteps.
	Noise float64

	_ struct{}
}

// New returns a variant with its default settings.
func New(variant partition.Variant) Spinner {
	s := Spinner{Variant: variant, MaxSteps: flat.DefaultSteps, Window: flat.DefaultWindow, Theta: flat.DefaultTheta, Noise: 0.2}
	switch variant {
	case partition.Paper:
		s.MaxSteps, s.Noise = flat.DefaultSteps/2, 0 // Its limit counted supersteps.
	case partition.Annealed:
		s.MaxSteps = anneal.DefaultSteps
	}
	return s
}

func (s Spinner) settings() flat.Settings {
	return flat.Settings{Variant: s.Variant, MaxSteps: s.MaxSteps, Window: s.Window, Theta: s.Theta}
}

// Check reports a setting that is out of range.
func (s Spinner) Check() error {
	return cmp.Or(s.settings().Check(), flat.CheckFraction("noise", s.Noise))
}

// Partition implements [partition.Partitioner].
func (s Spinner) Partition(ctx context.Context, p *partition.Problem, o partition.Options) (partition.Result, error) {
	// The narrower a label, the more of them stay in the cache.
	switch err := s.Check(); {
	case err != nil:
		return partition.Result{}, err
	case s.Variant == partition.Annealed:
		return anneal.Annealer{Draws: true, Steps: s.MaxSteps}.Partition(ctx, p, o)
	case p.K() <= 1<<8:
		return run[uint8](ctx, s, p, o)
	case p.K() <= 1<<16:
		return run[uint16](ctx, s, p, o)
	}
	return run[uint32](ctx, s, p, o)
}

func run[L tally.Word](ctx context.Context, s Spinner, p *partition.Problem, o partition.Options) (partition.Result, error) {
	prog := &program[L]{core: flat.Core{Settings: s.settings(), ScoreFactor: 1}, noise: s.Noise}
	return flat.Run(ctx, &prog.core, prog, func(s *state[L]) uint32 { return uint32(s.label) }, p, o)
}
