package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/partition"
)

// measure makes one run. The time spent on tracing it is not counted.
func (r *runner) measure(ctx context.Context, p *partition.Problem, key record.Key) (*record.Run, error) {
	run := &record.Run{
		Key: key, Origin: r.origin, Workers: cmp.Or(r.Workers, runtime.GOMAXPROCS(0)),
		Balance: string(p.Spec().Balance), Cap: normalizedCap(p), Oversized: p.Oversized(),
	}
	var tracing time.Duration
	var traceErr error
	trace := func(step int, labels func() []uint32) {
		start := time.Now()
		m, err := p.Evaluate(labels())
		traceErr = cmp.Or(traceErr, err)
		run.Trace = append(run.Trace, record.Point{Step: step, LocalEdges: m.LocalEdges, Load: m.MaxNormalizedLoad})
		r.meter.tell(step)
		tracing += time.Since(start)
	}
	s := r.solvers[key.Method]
	options := partition.Options{Engine: pregel.Options{Mode: s.mode, Workers: r.Workers, Seed: key.Seed}, Observer: trace}

	runtime.GC() // so that no run pays for the garbage of the one before
	start := time.Now()
	result, err := s.Partition(ctx, p, options)
	run.Seconds = (time.Since(start) - tracing).Seconds()
	if err := cmp.Or(err, traceErr); err != nil {
		return nil, err
	}
	m, err := p.Evaluate(result.Labels)
	if err != nil {
		return nil, err
	}
	run.LocalEdges, run.Load, run.EdgeCut, run.Balanced = m.LocalEdges, m.MaxNormalizedLoad, m.EdgeCut, m.Balanced
	run.Steps, run.Reason = result.Steps, string(result.Reason)
	return run, nil
}

// normalizedCap returns the cap over the mean load of a part.
func normalizedCap(p *partition.Problem) float64 {
	if share := p.Shares()[0]; share > 0 {
		return p.Caps()[0] / share
	}
	return 1
}

func (e Experiment) origin() record.Origin {
	version := e.Version
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		version = info.Main.Path + " " + info.Main.Version
	}
	return record.Origin{
		Command: e.Command,
		Version: fmt.Sprintf("%s, built with %s", version, runtime.Version()),
		Machine: fmt.Sprintf("%s/%s, %d processors%s", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), processorModel()),
		Date:    time.Now().UTC().Format("2006-01-02 15:04 MST"),
	}
}

// processorModel returns the processor's name in brackets where the system
// tells it in a file, and otherwise nothing.
func processorModel() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == "model name" {
			return " (" + strings.TrimSpace(value) + ")"
		}
	}
	return ""
}
