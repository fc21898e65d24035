package pregelcli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// A Session is one run of a command: its flags, its graph and its summary.
type Session struct {
	// Flags holds the parsed command line.
	Flags *cli.Context

	cluster     graph.Cluster // nil in a lone process
	graph       *graph.Graph
	memory      int64 // the limit in bytes, or 0
	readTime    time.Duration
	computeTime time.Duration // of the last run
	summary     summary
	piped       bool // standard output is taken by the result
	wrote       bool
	legacy      *bool // see resumesFirstRelease
	warnings    []string
	cleanups    []func() error
}

// Action makes a command's action of f. It applies --workers and --cpuprofile,
// and prints the summary if f succeeds or has written its result. A command
// without the --placement flag is refused on a cluster.
func Action(f func(*Session) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		s := &Session{Flags: c}
		s.cluster, _ = c.Context.Value(worldKey{}).(graph.Cluster)
		err := s.begin()
		if err == nil {
			err = s.guard(f)
		}
		for _, cleanup := range slices.Backward(s.cleanups) {
			if cleanupErr := cleanup(); err == nil {
				err = cleanupErr
			}
		}
		if err == nil {
			return s.printSummary()
		}
		if s.wrote && errors.Is(err, context.Canceled) {
			s.printSummary()
		}
		return err
	}
}

func (s *Session) begin() error {
	c := s.Flags
	if s.cluster != nil && !slices.ContainsFunc(c.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == "placement" }) {
		return Usagef("%s runs in one process: start it without mpirun", c.Command.Name)
	}
	if err := cmp.Or(s.readOctal(), s.applyTimeout(), s.limitMemory()); err != nil {
		return err
	}
	if workers := c.Int("workers"); c.IsSet("workers") {
		if workers < 1 || workers > pregel.MaxWorkers {
			return Usagef("--workers is %d, but must be from 1 to the limit of %d", workers, pregel.MaxWorkers)
		}
		// This holds the work outside the engine to the same number of processors.
		before := runtime.GOMAXPROCS(min(workers, runtime.GOMAXPROCS(0)))
		s.onExit(func() error { runtime.GOMAXPROCS(before); return nil })
	}
	if path := c.String("cpuprofile"); path != "" && s.first() {
		profile, err := s.create(path)
		if err != nil {
			return err
		}
		s.onExit(func() error { pprof.StopCPUProfile(); return profile.Commit() })
		return pprof.StartCPUProfile(profile)
	}
	return nil
}

func (s *Session) onExit(f func() error) { s.cleanups = append(s.cleanups, f) }

// first reports whether this process is the one that prints and writes.
func (s *Session) first() bool { return s.cluster == nil || s.cluster.Rank() == 0 }

// Context returns the context that an interrupt cancels.
func (s *Session) Context() context.Context { return s.Flags.Context }

// Ranks returns the number of processes that run the command together.
func (s *Session) Ranks() int {
	if s.cluster == nil {
		return 1
	}
	return s.cluster.Size()
}

// Args returns the arguments, which must be as many as the names.
func (s *Session) Args(names ...string) ([]string, error) {
	args := s.Flags.Args().Slice()
	switch name := s.Flags.Command.Name; {
	case len(args) < len(names):
		return nil, Usagef("%s needs %s; see --help", name, strings.Join(names[len(args):], " and "))
	case len(args) > len(names):
		return nil, Usagef("%s has no use for the argument %q; see --help", name, args[len(names)])
	}
	return args, nil
}

// Warn prints a line on standard error.
func (s *Session) Warn(format string, args ...any) {
	if s.first() {
		s.notice("warning: " + fmt.Sprintf(format, args...))
	}
}

func (s *Session) warnOnce(text string) {
	if !slices.Contains(s.warnings, text) {
		s.warnings = append(s.warnings, text)
		s.Warn("%s", text)
	}
}

func (s *Session) notice(text string) {
	if isTerminal(s.Flags.App.ErrWriter) {
		io.WriteString(s.Flags.App.ErrWriter, "\r"+wipe) // Over any progress bar.
	}
	fmt.Fprintf(s.Flags.App.ErrWriter, "%s: %s\n", s.Flags.App.Name, text)
}

func (s *Session) stdout() io.Writer {
	if s.Flags.App.Writer == nil {
		return os.Stdout
	}
	return s.Flags.App.Writer
}
