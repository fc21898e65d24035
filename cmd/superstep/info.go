package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
)

func infoCommand() *cli.Command {
	return &cli.Command{
		Name:      "info",
		Usage:     "say how a graph was read, and its size, density and skew",
		ArgsUsage: "GRAPH",
		Description: `The figures are those of the Revolver paper's Table I.

Example:
  superstep info sample`,
		Flags:  slices.Concat(fileFlags(), pregelcli.SummaryFlags()),
		Action: pregelcli.Action(info),
	}
}

// fileFlags are for a command that reads a graph and runs no program.
func fileFlags() []cli.Flag {
	return append(pregelcli.InputFlags(), engineFlags("workers", "cpuprofile")...)
}

// engineFlags returns those of the standard ones that have the given names.
func engineFlags(names ...string) []cli.Flag {
	return slices.DeleteFunc(pregelcli.EngineFlags(), func(f cli.Flag) bool { return !slices.Contains(names, f.Names()[0]) })
}

func info(s *pregelcli.Session) error {
	args, err := s.Args("GRAPH")
	if err != nil {
		return err
	}
	g, _, err := s.Load(args[0], graphio.Options{})
	if err != nil {
		return err
	}
	d := bench.Describe(g)
	s.Record("density", d.Density)
	s.Record("skew", d.Skew)
	s.Record("mean_degree", d.MeanDegree)
	s.Record("mode_degree", d.ModeDegree)
	s.Record("sigma_degree", d.SigmaDegree)
	s.Record("max_degree", d.MaxDegree)
	s.Say("density", "%.3g", d.Density)
	s.Say("skew", "%+.2f", d.Skew)
	s.Say("out-degree", "mean %.2f, mode %d, σ %.2f, max %d", d.MeanDegree, d.ModeDegree, d.SigmaDegree, d.MaxDegree)
	return nil
}
