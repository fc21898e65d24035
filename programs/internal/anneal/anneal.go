// Package anneal holds the annealed variants of Revolver and Spinner, which
// partition by mean-field annealing. They are ours, and not the paper's.
//
// In its turn, a vertex v with the total edge weight W scores the parts by
//
//	score(l) = (votes(l) − load(v)·price(l)) / (T·√(W·w̄))
//
// where the votes are those of its neighbours and w̄ is the mean edge weight.
// With the square root, hubs and leaves freeze at about the same temperature T.
// Revolver then moves its probabilities towards the softmax of the scores, and
// Spinner draws one label from it.
//
// No move is refused: prices keep the parts near their caps, and a repair makes
// the caps exact at the end.
package anneal

import (
	"context"
	"fmt"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/internal/flat"
	"github.com/superstep/superstep/programs/internal/repair"
	"github.com/superstep/superstep/programs/partition"
)

// DefaultSteps is the length of a run unless it is given.
const DefaultSteps = 80

// An Annealer is a [partition.Partitioner].
type Annealer struct {
	// Draws picks Spinner over Revolver.
	Draws bool
	Steps int
	// Roams says that an earlier partition is only a start, and that vertices
	// need not stay near it.
	Roams bool
}

func (a Annealer) String() string {
	return fmt.Sprintf("annealed %s in %d steps", map[bool]string{false: "revolver", true: "spinner"}[a.Draws], a.Steps)
}

// Partition implements [partition.Partitioner].
func (a Annealer) Partition(ctx context.Context, p *partition.Problem, o partition.Options) (partition.Result, error) {
	// The narrower a published value, the more of them stay in the cache.
	switch k := p.K(); {
	case a.Draws && k <= 1<<8:
		return run(ctx, a, &spinner[uint8]{}, p, o)
	case a.Draws && k <= 1<<16:
		return run(ctx, a, &spinner[uint16]{}, p, o)
	case a.Draws:
		return run(ctx, a, &spinner[uint32]{}, p, o)
	case k <= 1<<8:
		return run(ctx, a, &revolver[uint32]{}, p, o)
	case k <= MaxParts:
		return run(ctx, a, &revolver[uint64]{}, p, o)
	}
	return partition.Result{}, CheckParts(p.K())
}

// MaxParts is the largest k that Revolver takes.
const MaxParts = 1 << 16

// CheckParts refuses a k over MaxParts.
func CheckParts(k int) error {
	if k > MaxParts {
		return fmt.Errorf("k is %d, over Revolver's limit of %d parts", k, MaxParts)
	}
	return nil
}

// A program's state is what it publishes.
type program[M any] interface {
	pregel.Program[M, M]
	shared() *core
	label(*M) uint32
}

func run[M any](ctx context.Context, a Annealer, prog program[M], p *partition.Problem, o partition.Options) (partition.Result, error) {
	c := prog.shared()
	if err := c.prepare(a, p); err != nil {
		return partition.Result{}, err
	}
	r, err := flat.Solve(ctx, prog, prog.label, c.stepsIn, p, o)
	if r.Labels == nil || p.K() == 1 {
		return r, err
	}
	if err := c.finish(r.Labels); err != nil {
		return partition.Result{}, err
	}
	return r, err
}

func (c *core) finish(labels []uint32) error {
	p := c.problem
	posed := repair.Pose(p.Graph(), p.AllLoads(), c.pins)
	err := repair.Balance(posed, labels)
	if err == nil && c.home == nil {
		err = repair.Polish(posed, labels)
	}
	if err == nil && p.Spec().Connected {
		err = repair.Connect(posed, labels)
	}
	if err == nil && c.start != nil {
		err = keepBetter(p, labels, c.start)
	}
	return err
}

// keepBetter goes back to the start unless the run has improved on it.
func keepBetter(p *partition.Problem, labels, start []uint32) error {
	now, err := p.Evaluate(labels)
	if err != nil {
		return err
	}
	before, err := p.Evaluate(start)
	if err == nil && before.LocalEdges >= now.LocalEdges && (before.Balanced || !now.Balanced) {
		copy(labels, start)
	}
	return err
}
