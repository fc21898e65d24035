// Package pregelcli turns a vertex program into a command, with the standard
// flags, every input format, progress, checkpoints and output. Built with the
// tag mpi, the same command runs on a cluster.
//
// [Main] is enough for most programs, and [MainJob] for a job. A [Command] adds
// checks and a summary of its own. For a tool with several commands, give [Run] an app of
// github.com/urfave/cli/v2 whose commands come from [Command.CLI], or have an
// [Action] and the flags that its [Session] is to read.
package pregelcli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// Main runs p as the command "name GRAPH [flags]", writes each vertex's state, and
// exits. The program's tagged fields are flags, as in [Command.Fields], and a state
// is written as [fmt.Print] would unless it has tagged fields, as in [Table].
func Main[S, M any](name string, p pregel.Program[S, M]) {
	fields, fresh := settable(p)
	Command{Name: name, Usage: "run a vertex program on a graph", Fields: fields, Run: func(s *Session, g *graph.Graph, o pregel.Options) (Values, error) {
		r, err := pregel.Run(s.Context(), g, fresh(s), o)
		if err != nil {
			return Values{Stats: r.Stats}, err
		} else if r.Change != nil {
			s.Warn("%s has changed the graph, which only a later stage of a job could use; see pregelcli.MainJob", name)
		}
		return table(s, g, r, true)
	}}.Main()
}

// MainJob is [Main] for a job, whose results it writes as [Table] does.
func MainJob[R any](name string, job pregel.Job[R]) {
	fields, fresh := settable(job)
	Command{Name: name, Usage: "run a job on a graph", Fields: fields, Run: func(s *Session, g *graph.Graph, o pregel.Options) (Values, error) {
		r, err := pregel.RunJob(s.Context(), g, fresh(s), o)
		if err != nil {
			return Values{Stats: r.Stats}, err
		}
		return Table(s, r)
	}}.Main()
}

// A Command reads one graph, computes a value for each vertex, and writes them.
type Command struct {
	Name, Usage string
	// Description is the longer help, and the place for an example.
	Description string
	// Flags are added to the standard ones.
	Flags []cli.Flag
	// Fields, if not nil, points to a struct whose fields become flags where they have
	// the tag `pregel:"flag"`, or "flag=NAME". The tag `help:"..."` describes one, and the
	// field's value is its default. They are set before Check.
	//
	// With "flag,vertex" the flag takes an id and the field gets that vertex's index.
	// A slice takes a file, which is read by [graphio.ReadAttributes]. These two are
	// set before Run. They are required, and the table must have every vertex, unless
	// the tag has ",optional". ",nonnegative" refuses numbers below 0.
	Fields any
	// Harmless names those of the command's own flags that do not change its result. A
	// checkpoint made with another value of any other, or with other content in a file
	// that it names, is refused.
	Harmless []string
	// Without names the standard flags that mean nothing here, such as "seed".
	Without []string
	// Input is how the graph is read, unless the flags say otherwise.
	Input graphio.Options
	// Check, if not nil, can refuse the flags before the graph is read.
	Check func(s *Session, mode pregel.Mode) error
	// Run is called once, or with "--mode all" once for each mode that Check allows.
	Run func(s *Session, g *graph.Graph, o pregel.Options) (Values, error)

	_ struct{}
}

// Main runs the command as the whole program, and exits.
func (c Command) Main() {
	cmd := c.CLI()
	os.Exit(Run(&cli.App{Name: c.Name, Usage: c.Usage, Description: c.Description, UsageText: c.Name + " GRAPH [options]", Flags: cmd.Flags, Action: cmd.Action}, os.Args))
}

// CLI returns the command as one of an app's, for [Run].
func (c Command) CLI() *cli.Command {
	standard := slices.Concat([]cli.Flag{
		&cli.IntFlag{Name: "max-steps", Usage: "stop after `N` supersteps beyond the first", DefaultText: "no limit"},
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the values to `FILE`, or - for standard output", DefaultText: "GRAPH." + c.Name + ".tsv"},
		OutputFormatFlag(),
		&cli.BoolFlag{Name: "keep-loops", Usage: "keep the arcs from a vertex to itself", Category: inputCategory},
	}, InputFlags(), engineFlags("sync, async or barrierless, or all to compare them"), SummaryFlags())
	standard = slices.DeleteFunc(standard, func(f cli.Flag) bool { return slices.Contains(c.Without, f.Names()[0]) })
	fields, mistake := flagFields(c.Fields, unhidden(slices.Concat(c.Flags, standard), nil))
	c.Flags = slices.Concat(c.Flags, fields.flags())
	return &cli.Command{Name: c.Name, Usage: c.Usage, Description: c.Description, ArgsUsage: "GRAPH", Flags: unhidden(slices.Concat(c.Flags, standard), nil), Action: Action(func(s *Session) error {
		if mistake != nil {
			return mistake
		}
		return c.run(s, fields)
	})}
}

func (c Command) run(s *Session, fields fieldFlags) error {
	args, err := s.Args("GRAPH")
	if err != nil {
		return err
	}
	o, err := s.engine(pregel.Sync, true)
	if err != nil {
		return err
	}
	if s.Flags.IsSet("max-steps") {
		if o.MaxSupersteps = s.Flags.Int("max-steps") + 1; o.MaxSupersteps < 2 {
			return Usagef("--max-steps must be at least 1")
		}
	}
	if err := fields.set(s, args[0]); err != nil {
		return err
	}
	if c.Check != nil {
		if err := c.Check(s, o.Mode); err != nil {
			return Usagef("%w", err)
		}
	}
	output, format, err := s.TableOutput(s.Flags.String("output"), args[0], c.Name)
	if err != nil {
		return err
	}
	g, _, err := s.Load(args[0], c.Input)
	if err != nil {
		return err
	}
	if err := cmp.Or(fields.load(s, g), c.recordFlags(s, fields, o.Checkpoints)); err != nil {
		return err
	}

	before := s.summary
	values, err := c.compute(s, g, o)
	if refusal, ok := errors.AsType[*pregel.ModeError](err); ok && (s.allModes() || !s.Flags.IsSet("mode")) && refusal.Allowed()[0] != o.Mode {
		s.summary, o.Mode = before, refusal.Allowed()[0]
		s.Say("mode", "%s, as the program does not allow sync", o.Mode)
		values, err = c.compute(s, g, o)
	}
	if err == nil && s.allModes() {
		values, err = c.compareModes(s, g, o, values)
	}
	if err != nil {
		return err
	}
	return s.Write(output, func(w io.Writer) error { return values.write(w, g, format) })
}

// compute runs the program under a progress bar, and adds the run to the summary.
func (c Command) compute(s *Session, g *graph.Graph, o pregel.Options) (values Values, err error) {
	progress := s.Progress("computing", 0)
	if trace := o.Observer; progress.out != nil {
		o.Observer = func(step pregel.Superstep) {
			progress.Update(0, func() string {
				return strings.TrimSpace(fmt.Sprintf("superstep %d, %d active %s", step.Number, step.Active, step.Stage))
			})
			if trace != nil {
				trace(step)
			}
		}
	}
	err = s.Compute(o, func() (steps int, stats pregel.Stats, err error) {
		defer progress.Close()
		values, err = c.Run(s, g, o)
		return max(0, values.Stats.Supersteps-1), values.Stats, err
	})
	return values, err
}
