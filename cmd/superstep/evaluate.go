package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

func evaluateCommand() *cli.Command {
	return &cli.Command{
		Name:      "evaluate",
		Usage:     "measure a partition, ours or another tool's",
		ArgsUsage: "GRAPH PARTITION",
		Description: `PARTITION has an id and a part on each line, or only a part, as METIS writes it.

Example:
  superstep partition sample -k 8 -o parts.tsv
  superstep evaluate sample parts.tsv`,
		Flags: slices.Concat(problemFlags("the largest part in the file, plus 1", " or metis (a part a line)"), []cli.Flag{splitFlag()},
			fileFlags(), engineFlags("placement"), pregelcli.SummaryFlags()),
		Action: pregelcli.Action(evaluate),
	}
}

func splitFlag() cli.Flag {
	return &cli.StringFlag{Name: "split", Usage: "write each part's edges to a file of its own in `DIR`"}
}

func checkSplit(s *pregelcli.Session) error {
	if dir := s.Flags.String("split"); dir != "" && s.Ranks() == 1 {
		return graphio.CheckSplit(dir)
	}
	return nil
}

func writeSplit(s *pregelcli.Session, p *partition.Problem, labels []uint32) error {
	dir := s.Flags.String("split")
	if dir == "" {
		return nil
	}
	s.Record("split", dir)
	s.Say("split", "%d edge lists in %s", p.K(), dir)
	return graphio.WriteSplit(dir, p.Graph(), labels, p.K())
}

// checkInputs fails early for the files that will be needed after the graph is read.
func checkInputs(graphPath string, paths ...string) error {
	piped := graphPath == "-"
	for _, path := range paths {
		if path == "-" && piped {
			return pregelcli.Usagef("only one file can come from standard input")
		}
		if _, err := os.Stat(path); path != "" && path != "-" && os.IsNotExist(err) {
			return fmt.Errorf("%s: no such file", path)
		}
		piped = piped || path == "-"
	}
	return nil
}

func evaluate(s *pregelcli.Session) error {
	args, err := s.Args("GRAPH", "PARTITION")
	if err != nil {
		return err
	}
	spec, err := readSpec(s.Flags)
	if err != nil {
		return err
	}
	format, err := graphio.ParsePartitionFormat(s.Flags.String("partition-format"))
	if err != nil {
		return pregelcli.Usagef("%w", err)
	}
	if err := cmp.Or(checkInputs(args[0], args[1], s.Flags.String("vertex-weights")), checkSplit(s)); err != nil {
		return err
	}
	g, _, err := s.Load(args[0], graphio.Options{})
	if err != nil {
		return err
	}
	file, err := graphio.ReadPartition(args[1], g, graphio.PartitionOptions{Format: format})
	if err != nil {
		return err
	}
	if spec.K == 0 {
		spec.K = file.K
	}
	if file.K > min(spec.K, g.NumVertices()) {
		return fmt.Errorf("%s has a part %d, but there can be only %d parts, counted from 0", args[1], file.K-1, min(spec.K, g.NumVertices()))
	}
	if spec.Weights, err = readWeights(s, g); err != nil {
		return err
	}
	p, err := partition.NewProblem(g, spec)
	if err != nil {
		return err
	}
	m, err := p.Evaluate(file.Labels)
	if err != nil {
		return err
	}
	structure, err := p.Structure(file.Labels)
	if err != nil {
		return err
	}
	reportMetrics(s, p, m)
	if err := writeSplit(s, p, file.Labels); err != nil {
		return err
	}
	s.Record("communication_volume", structure.CommunicationVolume)
	s.Say("communication volume", "%d", structure.CommunicationVolume)
	err = reportPieces(s, p, structure, false)
	reportParts(s, p, m, structure)
	return err
}

func reportParts(s *pregelcli.Session, p *partition.Problem, m partition.Metrics, structure partition.Structure) {
	var table strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', tabwriter.AlignRight)
	heads := "load"
	if len(m.AllLoads) > 1 {
		heads = "load: " + strings.Join(loadNames(p), "\tload: ")
	}
	fmt.Fprintf(w, "part\tvertices\t%s\tpieces\t\n", heads)
	for part, n := range structure.Pieces {
		fmt.Fprintf(w, "%d\t%d\t", part, m.Sizes[part])
		for _, l := range m.AllLoads {
			fmt.Fprintf(w, "%d\t", l.Parts[part])
		}
		fmt.Fprintf(w, "%d\t\n", n)
	}
	w.Flush()
	var all [][]int64
	for _, l := range m.AllLoads {
		all = append(all, l.Parts)
	}
	s.Record("part_sizes", m.Sizes)
	s.Record("part_loads", m.Loads)
	s.Record("part_loads_by_load", all)
	s.Record("part_pieces", structure.Pieces)
	s.Say("", "\n%s", &table)
}
