// Package metis runs METIS's gpmetis on a problem, so that it can be compared
// with the other partitioners on equal terms.
package metis

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/partition"
)

// METIS is a [partition.Partitioner] that needs gpmetis on the PATH. Its result
// is not repaired, and may be over the cap.
type METIS struct {
	_ struct{}
}

// Check reports whether gpmetis is missing.
func (METIS) Check() error {
	if _, err := exec.LookPath("gpmetis"); err != nil {
		return errors.New("the metis algorithm needs gpmetis on the PATH: install METIS, or use multilevel")
	}
	return nil
}

// Partition implements [partition.Partitioner].
func (m METIS) Partition(ctx context.Context, p *partition.Problem, o partition.Options) (r partition.Result, err error) {
	switch spec := p.Spec(); {
	case m.Check() != nil:
		return r, m.Check()
	case spec.Fixed != nil || spec.From != nil || spec.MinShare > 0 || p.Graph().Cluster() != nil:
		return r, errors.New("gpmetis takes no pins, earlier partition, least share or share of a graph")
	case slices.ContainsFunc(spec.Weights, func(w partition.Weight) bool { return w.Epsilon != nil || w.Targets != nil }):
		return r, errors.New("gpmetis is given one epsilon and one list of targets for all loads")
	case p.K() == 1:
		return partition.Result{Labels: make([]uint32, p.Graph().Len()), Reason: pregel.Converged}, nil
	}
	dir, err := os.MkdirTemp("", "superstep-metis")
	if err != nil {
		return r, err
	}
	defer os.RemoveAll(dir)
	input := filepath.Join(dir, "problem.graph")
	if err := WriteProblem(input, p); err != nil {
		return r, err
	}
	args := []string{
		fmt.Sprintf("-ufactor=%d", max(1, int(math.Round(1000*min(p.Spec().Epsilon, 1e6))))),
		fmt.Sprintf("-seed=%d", o.Engine.Seed%math.MaxInt32),
	}
	if p.Spec().Connected {
		args = append(args, "-contig")
	}
	if p.Spec().Targets != nil {
		args = append(args, "-tpwgts="+input+".targets")
		if err := writeTargets(input+".targets", p.Spec().Targets); err != nil {
			return r, err
		}
	}
	said, runErr := exec.CommandContext(ctx, "gpmetis", append(args, input, strconv.Itoa(p.K()))...).CombinedOutput()
	if ctx.Err() != nil {
		return r, ctx.Err()
	}
	file, err := graphio.ReadPartition(fmt.Sprintf("%s.part.%d", input, p.K()), p.Graph(), graphio.PartitionOptions{Format: graphio.PartitionMETIS})
	if runErr != nil || err != nil {
		lines := strings.Split(strings.TrimSpace(string(said)), "\n")
		return r, fmt.Errorf("gpmetis gave no partition: %s", strings.TrimSpace(lines[len(lines)-1]))
	}
	return partition.Result{Labels: file.Labels, Reason: pregel.Converged}, nil
}

func writeTargets(path string, targets []float64) error {
	total := 0.0
	for _, t := range targets {
		total += t
	}
	var text bytes.Buffer
	for part, t := range targets {
		fmt.Fprintf(&text, "%d = %.9f\n", part, t/total)
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}
