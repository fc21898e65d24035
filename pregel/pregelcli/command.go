// Package pregelcli turns a vertex program into a command, with the standard
// flags, every input format, progress, checkpoints and output. Built with the
// tag mpi, the same command runs on a cluster.
//
// [Main] is enough for a program without options. A [Command] adds flags and
// a summary of its own. For a tool with several commands, give [Run] an app of
// github.com/urfave/cli/v2 whose commands come from [Command.CLI], or have an
// [Action] and the flags that its [Session] is to read.
package pregelcli

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// Main runs p as the command "name GRAPH [flags]", writes each vertex's state
// as [fmt.Print] would, and exits.
func Main[S, M any](name string, p pregel.Program[S, M]) {
	Command{
		Name:  name,
		Usage: "run a vertex program on a graph",
		Run: func(s *Session, g *graph.Graph, o pregel.Options) (Values, error) {
			own := p
			if s.allModes() { // A master may write the program's fields.
				own = copyOf(p)
			}
			r, err := pregel.Run(s.Context(), g, own, o)
			return Values{Stats: r.Stats, Append: func(dst []byte, slot uint32) []byte { return fmt.Append(dst, r.States[slot]) }}, err
		},
	}.Main()
}

// A Command reads one graph, computes a value for each vertex, and writes them.
type Command struct {
	Name, Usage string
	// Description is the longer help, and the place for an example.
	Description string
	// Flags are added to the standard ones.
	Flags []cli.Flag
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

// Values is the result of a [Command].
type Values struct {
	Stats pregel.Stats
	// Append appends to dst the value of the vertex in a slot.
	Append func(dst []byte, slot uint32) []byte
	// Type is the values' type in Parquet, which by default is told from them.
	Type graphio.ColumnType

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
	return &cli.Command{Name: c.Name, Usage: c.Usage, Description: c.Description, ArgsUsage: "GRAPH", Flags: unhidden(slices.Concat(c.Flags, standard), nil), Action: Action(c.run)}
}

func (c Command) run(s *Session) error {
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

	values, err := c.compute(s, g, o)
	if err == nil && s.allModes() {
		values, err = c.compareModes(s, g, o, values)
	}
	if err != nil {
		return err
	}
	return s.Write(output, func(w io.Writer) error {
		return graphio.WriteTable(w, g, format, graphio.Column{Name: "value", Type: values.Type, Append: values.Append})
	})
}

// compute runs the program under a progress bar, and adds the run to the summary.
func (c Command) compute(s *Session, g *graph.Graph, o pregel.Options) (values Values, err error) {
	progress := s.Progress("computing", 0)
	if trace := o.Observer; progress.out != nil {
		o.Observer = func(step pregel.Superstep) {
			progress.Update(0, func() string { return fmt.Sprintf("superstep %d, %d active", step.Number, step.Active) })
			if trace != nil {
				trace(step)
			}
		}
	}
	err = s.Compute(o, func() (steps int, stats pregel.Stats, err error) {
		defer progress.Close()
		values, err = c.Run(s, g, o)
		return values.Stats.Supersteps - 1, values.Stats, err
	})
	return values, err
}
