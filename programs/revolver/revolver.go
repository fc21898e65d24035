// Package revolver partitions a graph with learning automata, after Mofrad,
// Melhem and Hammoud, "Partitioning Graphs for the Cloud using Reinforcement
// Learning", whose equation numbers the code uses.
//
// Each vertex holds a probability for each part and draws the part that it asks
// for. It also publishes λ, the part that scores best for it, and its
// neighbours' λ are the votes from which it learns.
//
// The [partition.Annealed] variant is ours. It keeps the automata but not the
// equations: a vertex publishes its probabilities, and learns from those of its
// neighbours while a temperature falls.
package revolver

import (
	"cmp"
	"context"

	"github.com/superstep/superstep/programs/internal/anneal"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/partition"
)

// MaxParts is the largest k that Revolver takes.
const MaxParts = anneal.MaxParts

// Revolver is a [partition.Partitioner]. Start from [New].
type Revolver struct {
	Variant  partition.Variant
	MaxSteps int
	// The rest means nothing to the annealed variant, which takes all its steps.
	//
	// A run ends after Window steps in a row that gain less than Theta.
	Window int
	Theta  float64
	// Alpha and Beta are the automaton's rates of reward and penalty.
	Alpha, Beta float64

	_ struct{}
}

// New returns a variant with its default settings.
func New(variant partition.Variant) Revolver {
	r := Revolver{Variant: variant, MaxSteps: flat.DefaultSteps, Window: flat.DefaultWindow, Theta: flat.DefaultTheta, Alpha: 1, Beta: 0.1}
	if variant == partition.Annealed {
		r.MaxSteps = anneal.DefaultSteps
	}
	return r
}

func (r Revolver) settings() flat.Settings {
	return flat.Settings{Variant: r.Variant, MaxSteps: r.MaxSteps, Window: r.Window, Theta: r.Theta}
}

// Check reports a setting that is out of range.
func (r Revolver) Check() error {
	return cmp.Or(r.settings().Check(), flat.CheckFraction("alpha", r.Alpha), flat.CheckFraction("beta", r.Beta))
}

// Partition implements [partition.Partitioner].
func (r Revolver) Partition(ctx context.Context, p *partition.Problem, o partition.Options) (partition.Result, error) {
	// The narrower a published value, the more of them stay in the cache.
	switch err := cmp.Or(r.Check(), anneal.CheckParts(p.K())); {
	case err != nil:
		return partition.Result{}, err
	case r.Variant == partition.Annealed:
		return anneal.Annealer{Steps: r.MaxSteps}.Partition(ctx, p, o)
	case p.K() <= 1<<8:
		return run[uint16](ctx, r, p, o)
	}
	return run[uint32](ctx, r, p, o)
}

func run[P pair](ctx context.Context, r Revolver, p *partition.Problem, o partition.Options) (partition.Result, error) {
	if r.Variant == partition.Tuned {
		return runWith[P, [4]entry](ctx, r, p, o)
	}
	return runWith[P, [16]entry](ctx, r, p, o)
}

func runWith[P pair, T table](ctx context.Context, r Revolver, p *partition.Problem, o partition.Options) (partition.Result, error) {
	prog := &program[P, T]{core: flat.Core{Settings: r.settings(), ScoreFactor: 0.5}, alpha: r.Alpha, beta: r.Beta}
	return flat.Run(ctx, &prog.core, prog, func(s *state[T]) uint32 { return uint32(s.label) }, p, o)
}
