package pregeltest

import (
	"context"
	"os"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/internal/codec"
)

// checkResume stops a run half-way, and has a fresh program finish it.
func (c *checker[S, M]) checkResume() error {
	half := len(c.history) / 2
	if half == 0 || codec.Check[S]() != nil || codec.Check[M]() != nil {
		return nil
	}
	dir, err := os.MkdirTemp("", "pregeltest")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	o := pregel.Options{Workers: 1, Seed: c.Seed, MaxSupersteps: half + 1, Checkpoints: pregel.Checkpoints{Dir: dir, Every: half}}
	if _, err := pregel.Run(context.Background(), c.graph, c.newProgram(), o); err != nil {
		return err
	}
	o.Checkpoints = pregel.Checkpoints{Dir: dir, Resume: true}
	return c.checkSteps(o, "after resuming from a checkpoint (does the master write a field that needs pregel.Keep?)")
}
