package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/bench/generate"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
)

func generateCommand() *cli.Command {
	whole := func(name string, value int, usage string) cli.Flag {
		f := &cli.IntFlag{Name: name, Value: value, Base: 10, Usage: usage}
		if value == 0 {
			f.DefaultText = "from --scale"
		}
		return f
	}
	sized := func() []cli.Flag {
		return []cli.Flag{
			whole("vertices", 0, "put the ids below `N`, which need not be a power of two"),
			&cli.Float64Flag{Name: "degree", Value: 16, Usage: "draw `D` arcs for each id, on average"},
		}
	}
	model := func(name, usage, example string, source func(*cli.Context) (*generate.Source, error), flags ...cli.Flag) *cli.Command {
		return &cli.Command{
			Name: name, Usage: usage, Description: "Example:\n  superstep generate " + name + " " + example,
			Flags: slices.Concat([]cli.Flag{
				&cli.StringFlag{Name: "output", Aliases: []string{"o"}, DefaultText: name + ".txt", Usage: "write the edge list to `FILE`, compressed if it ends in .gz or .zst, or - for standard output"},
				whole("scale", 16, "put the ids below 2^`S`"),
			}, flags, engineFlags("seed", "workers", "cpuprofile"), pregelcli.SummaryFlags()),
			Action: pregelcli.Action(func(s *pregelcli.Session) error { return generateGraph(s, source) }),
		}
	}
	return &cli.Command{
		Name:  "generate",
		Usage: "write a synthetic graph",
		Description: `The same flags give the same edge list on any machine.

Example:
  superstep generate rmat --scale 18 --degree 16 -o rmat.txt.zst`,
		Subcommands: []*cli.Command{
			model("rmat", "a skewed graph, with Graph500's parameters and shuffled ids", "--scale 18 --degree 16 -o rmat.txt.zst", rmatSource, sized()...),
			model("planted", "a graph with communities of equal size", "--scale 14 --communities 8 -o planted.txt --truth truth.tsv", plantedSource, append(sized(),
				whole("communities", 8, "plant `N` communities"),
				&cli.Float64Flag{Name: "mixing", Value: 0.1, Usage: "the `PROBABILITY` that an arc leaves its community"},
				&cli.StringFlag{Name: "truth", Usage: "write the communities to `FILE`, as a partition"})...),
			model("grid", "a lattice, with each edge as two arcs", "--width 600 --height 400 --keep 0.6 -o roads.txt.gz", gridSource,
				whole("width", 0, "make `N` columns"), whole("height", 0, "make `N` rows"),
				&cli.Float64Flag{Name: "keep", Value: 1, Usage: "the `PROBABILITY` that an edge is there"}),
		},
	}
}

// generatedIDs returns the number of ids that --scale or --vertices asks for.
func generatedIDs(c *cli.Context) (int, error) {
	switch scale := c.Int("scale"); {
	case c.IsSet("scale") && c.IsSet("vertices"):
		return 0, errors.New("give --scale or --vertices, not both")
	case c.IsSet("vertices") && c.Int("vertices") < 2:
		return 0, fmt.Errorf("--vertices must be at least 2, got %d", c.Int("vertices"))
	case c.IsSet("vertices"):
		return c.Int("vertices"), nil
	case scale < 1 || scale > 30:
		return 0, fmt.Errorf("--scale must be from 1 to 30, got %d", scale)
	default:
		return 1 << scale, nil
	}
}

func rmatSource(c *cli.Context) (*generate.Source, error) {
	n, err := generatedIDs(c)
	if err != nil {
		return nil, err
	}
	return generate.RMAT(generate.RMATOptions{Vertices: n, Degree: c.Float64("degree"), Seed: c.Uint64("seed")})
}

func plantedSource(c *cli.Context) (*generate.Source, error) {
	n, err := generatedIDs(c)
	if err != nil {
		return nil, err
	}
	return generate.Planted(generate.PlantedOptions{
		Vertices: n, Communities: c.Int("communities"), Degree: c.Float64("degree"), Mixing: c.Float64("mixing"), Seed: c.Uint64("seed"),
	})
}

func gridSource(c *cli.Context) (*generate.Source, error) {
	o := generate.GridOptions{Width: c.Int("width"), Height: c.Int("height"), Keep: c.Float64("keep"), Seed: c.Uint64("seed")}
	switch {
	case o.Keep == 0:
		return nil, errors.New("--keep 0 would leave no edge")
	case o.Keep == 1 && c.IsSet("seed"):
		return nil, errors.New("--seed has no meaning for a full grid; thin it with --keep")
	case c.IsSet("width") != c.IsSet("height"), c.IsSet("width") && c.IsSet("scale"):
		return nil, errors.New("give --scale, or both --width and --height")
	case !c.IsSet("width"):
		n, err := generatedIDs(c)
		if err != nil {
			return nil, err
		}
		o.Height = 1 << (c.Int("scale") / 2)
		o.Width = n / o.Height
	}
	return generate.Grid(o)
}

func generateGraph(s *pregelcli.Session, newSource func(*cli.Context) (*generate.Source, error)) error {
	if _, err := s.Args(); err != nil {
		return err
	}
	model := s.Flags.Command.Name
	source, err := newSource(s.Flags)
	if err != nil {
		return pregelcli.Usagef("%w", err)
	}
	path, err := s.Output(s.Flags.String("output"), model, "txt")
	if err != nil {
		return err
	}
	if format, err := graphio.OutputFormat(path, ""); err == nil && format != graphio.EdgeList {
		return pregelcli.Usagef("generate writes an edge list, and %s names the format %s; superstep convert makes that from one", path, format)
	}
	truth := s.Flags.String("truth")
	if truth != "" {
		if filepath.Clean(truth) == filepath.Clean(path) {
			return pregelcli.Usagef("--truth and -o name the same file")
		}
		if format, _ := graphio.OutputFormat(truth, ""); format == graphio.CSV || format == graphio.Parquet {
			s.Warn("%s will be text with tabs, whatever its name says", truth)
		}
		if truth, err = s.Output(truth, "", ""); err != nil {
			return err
		}
	}

	var lines int64
	err = s.Write(path, func(w io.Writer) (err error) {
		const ticks = 1000
		bar := s.Progress("generating", ticks)
		defer bar.Close()
		lines, err = source.Write(s.Context(), w, generate.WriteOptions{Workers: s.Flags.Int("workers"), Progress: func(done float64) {
			bar.Update(int64(done*ticks), func() string { return model })
		}})
		return err
	})
	if err == nil && truth != "" {
		err = s.Write(truth, source.WriteCommunities)
		s.Record("truth", truth)
	}
	s.Record("output", path)
	s.Record("model", model)
	s.Record("seed", s.Flags.Uint64("seed"))
	s.Record("ids", source.NumIDs())
	s.Record("lines", lines)
	s.Say(model, "%d arcs drawn, with ids below %d", lines, source.NumIDs())
	return err
}
