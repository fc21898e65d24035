package pregelcli

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/mpi"
)

// EngineFlags returns the flags that say how to run a program.
func EngineFlags() []cli.Flag { return engineFlags("sync, async or barrierless") }

func engineFlags(modes string) []cli.Flag {
	const c = "Running:"
	return []cli.Flag{
		&cli.StringFlag{Category: c, Name: "mode", Usage: "the `MODE`: " + modes, DefaultText: "sync"},
		&cli.IntFlag{Category: c, Name: "workers", Usage: "compute on `N` threads", DefaultText: "all processors"},
		&cli.Uint64Flag{Category: c, Name: "seed", Value: 1, Base: 10, Usage: "the `SEED` of all randomness"},
		&cli.StringFlag{Category: c, Name: "checkpoint", Usage: "save progress in `DIR`"},
		&cli.StringFlag{Category: c, Name: "checkpoint-every", Usage: "save every `N` supersteps, or at an interval such as 30s", DefaultText: "1m"},
		&cli.BoolFlag{Category: c, Name: "resume", Usage: "go on from the last checkpoint, if there is one"},
		&cli.StringFlag{Category: c, Name: "placement", Usage: "under mpirun, put the vertices on ranks by the `PARTITION` file", DefaultText: "by hash"},
		timeoutFlag(),
		&cli.StringFlag{Category: c, Name: "trace", Usage: "write a JSON line for each superstep to `FILE`"},
		&cli.StringFlag{Category: c, Name: "cpuprofile", Usage: "write a CPU profile to `FILE`"},
	}
}

func timeoutFlag() cli.Flag {
	return &cli.DurationFlag{Category: "Running:", Name: "timeout", Usage: "under mpirun, give up on a rank that is silent for this `TIME`, such as 90s", DefaultText: "5m"}
}

// applyTimeout gives the cluster its --timeout.
func (s *Session) applyTimeout() error {
	if !given(s.Flags, "timeout") {
		return nil
	}
	timeout := s.Flags.Duration("timeout")
	if timeout < time.Second {
		return Usagef("--timeout is %v, but must be at least 1s", timeout)
	} else if world, ok := s.cluster.(*mpi.World); ok {
		world.SetTimeout(timeout)
	}
	return nil
}

// Engine returns the options that the [EngineFlags] ask for, with the given
// mode as the default.
func (s *Session) Engine(mode pregel.Mode) (o pregel.Options, err error) {
	return s.engine(mode, false)
}

// engine takes "--mode all" for the default mode, if the command can compare modes.
func (s *Session) engine(mode pregel.Mode, compares bool) (o pregel.Options, err error) {
	c := s.Flags
	if s.allModes() && !compares {
		return o, Usagef("--mode all is for commands that compute a value for each vertex; give %s one mode at a time", c.Command.Name)
	} else if s.allModes() && (c.IsSet("checkpoint") || c.IsSet("trace")) {
		return o, Usagef("--checkpoint and --trace follow one run, and --mode all makes several")
	} else if c.IsSet("mode") && !s.allModes() {
		if mode, err = pregel.ParseMode(c.String("mode")); err != nil {
			return o, Usagef("%w", err)
		}
	}
	o = pregel.Options{Mode: mode, Workers: c.Int("workers"), Seed: c.Uint64("seed"), Warn: s.warnOnce}
	if s.allModes() {
		o.Work = new(pregel.Work)
	}
	if o.Checkpoints, err = s.checkpoints(); err != nil {
		return o, err
	}
	switch {
	case mode != pregel.Barrierless:
	case s.cluster != nil:
		return o, &pregel.ModeError{Reason: "ranks exchange their messages at a barrier"}
	case c.IsSet("checkpoint"):
		return o, &pregel.ModeError{Reason: "--checkpoint saves the run at a barrier"}
	case c.IsSet("trace"):
		return o, &pregel.ModeError{Reason: "--trace writes a line at each barrier"}
	}
	if path := c.String("trace"); path != "" && s.first() {
		o.Observer, err = s.trace(path)
	}
	return o, err
}

func (s *Session) checkpoints() (pregel.Checkpoints, error) {
	c := s.Flags
	cp := pregel.Checkpoints{Dir: c.String("checkpoint"), Resume: c.Bool("resume"), Notice: s.notice}
	for _, name := range []string{"checkpoint-every", "resume"} {
		if c.IsSet(name) && cp.Dir == "" {
			return cp, Usagef("--%s needs --checkpoint DIR", name)
		}
	}
	if every := c.String("checkpoint-every"); c.IsSet("checkpoint-every") {
		if n, err := strconv.Atoi(every); err == nil && n > 0 {
			cp.Every = n
		} else if cp.Interval, err = time.ParseDuration(every); err != nil || cp.Interval <= 0 {
			return cp, Usagef("--checkpoint-every needs a number of supersteps or a time such as 30s, not %q", every)
		}
	}
	legacy, err := s.resumesFirstRelease()
	if cp.Facts = map[string]string{readingFact: currentReading}; legacy {
		cp.Facts[readingFact] = firstReading
	}
	return cp, err
}

// trace returns the observer that writes the --trace file.
func (s *Session) trace(path string) (func(pregel.Superstep), error) {
	file, err := s.create(path)
	if err != nil {
		return nil, err
	}
	out, used := bufio.NewWriter(file), false
	s.onExit(func() error {
		if !used { // The command failed before it ran.
			file.Discard()
			return nil
		}
		return cmp.Or(out.Flush(), file.Commit())
	})
	return func(step pregel.Superstep) {
		used = true
		aggregators := map[string]json.RawMessage{}
		for name, value := range step.Aggregators() {
			aggregators[name] = toJSON(value)
		}
		out.Write(toJSON(struct {
			Step        int                        `json:"step"`
			Active      int64                      `json:"active"`
			Messages    int64                      `json:"messages"`
			Aggregators map[string]json.RawMessage `json:"aggregators"`
			Seconds     float64                    `json:"seconds"`
			Stage       string                     `json:"stage,omitempty"`
		}{step.Number, step.Active, step.Messages, aggregators, step.Duration.Seconds(), step.Stage}))
		out.WriteByte('\n')
		if s.piped { // The result may follow.
			out.Flush()
		}
	}, nil
}

// toJSON encodes a value, or as a string what JSON cannot hold, such as NaN.
func toJSON(value any) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		data, _ = json.Marshal(fmt.Sprint(value))
	}
	return data
}

// Compute times f, which does the command's work on the loaded graph, and adds
// the run to the summary. f returns the number of steps as the algorithm
// counts them.
func (s *Session) Compute(o pregel.Options, f func() (steps int, stats pregel.Stats, err error)) error {
	start, views := time.Now(), s.graph.ViewTime()
	steps, stats, err := f()
	elapsed := time.Since(start) - (s.graph.ViewTime() - views)
	s.computeTime = elapsed
	s.Record("steps", steps)
	s.Record("stop_reason", stats.Reason)
	s.Record("compute_seconds", elapsed.Seconds())
	s.Record("ranks", s.Ranks())
	s.Record("exchanged_bytes", stats.ExchangedBytes)
	unit := "steps"
	if steps == 1 {
		unit = "step"
	}
	s.Say("run", "%d %s in %s (%s)", steps, unit, seconds(elapsed), stats.Reason)
	if s.cluster != nil {
		s.Say("ranks", "%d, which exchanged %d bytes", s.Ranks(), stats.ExchangedBytes)
	}
	if errors.Is(err, context.Canceled) && o.Checkpoints.Dir != "" {
		return interruption{"interrupted; add --resume to go on from " + o.Checkpoints.Dir}
	}
	return err
}

// An interruption is context.Canceled with advice.
type interruption struct{ text string }

func (i interruption) Error() string { return i.text }
func (interruption) Unwrap() error   { return context.Canceled }
