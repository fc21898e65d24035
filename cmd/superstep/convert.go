package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write a graph in another format",
		ArgsUsage: "GRAPH OUT",
		Description: `OUT's name gives the format: .txt or .tsv, .csv, .parquet, .graph or .metis, .mtx,
or .ssg, the snapshot that loads fastest. Add .gz or .zst to compress it. A format
that numbers the vertices gets a file of their ids beside it.

Example:
  superstep convert sample sample.graph`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "to", Aliases: []string{"output-format"}, Usage: "write `FORMAT`: edgelist, csv, parquet, metis, mtx or ssg", DefaultText: "told from OUT"},
			&cli.BoolFlag{Name: "keep-loops", Usage: "keep the arcs from a vertex to itself"},
		}, fileFlags(), pregelcli.SummaryFlags()),
		Action: pregelcli.Action(convert),
	}
}

func convert(s *pregelcli.Session) error {
	args, err := s.Args("GRAPH", "OUT")
	if err != nil {
		return err
	}
	var o graphio.WriteOptions
	if o.Format, err = graphio.ParseFormat(s.Flags.String("to")); err == nil && args[1] != "-" {
		o.Format, err = graphio.OutputFormat(args[1], o.Format)
	}
	if err != nil {
		return pregelcli.Usagef("%w", err)
	}
	path, err := s.Output(args[1], args[0], "txt")
	if err != nil {
		return err
	}
	reading := graphio.Options{Weights: graphio.AnyWeights}
	if info, err := os.Stat(path); path != "-" && (err != nil || info.Mode().IsRegular()) {
		reading.TempDir = filepath.Dir(path) // Where there is room for the output, there is likely to be more.
	}
	g, source, err := s.Load(args[0], reading)
	if err != nil {
		return err
	}
	o.Source = source
	if s.Flags.Bool("weighted") {
		o.Source.OptionalWeights = false
	}

	var written graphio.WriteReport
	if path == "-" {
		err = s.Write(path, func(w io.Writer) (err error) {
			written, err = graphio.Write(s.Context(), w, g, o)
			return err
		})
	} else {
		written, err = graphio.WriteFile(s.Context(), path, g, o)
		s.Record("output", path)
		s.Say("wrote", "%s (%s)", path, written.Format)
	}
	s.Record("output_format", written.Format)
	s.Record("id_map", written.IDMap)
	s.Record("lost", append([]string{}, written.Lost...))
	for _, warning := range written.Warnings {
		s.Warn("%s", warning)
	}
	if written.IDMap != "" {
		s.Say("id map", "%s", written.IDMap)
	}
	if len(written.Lost) > 0 {
		s.Say("lost", "%s", strings.Join(written.Lost, "; "))
	}
	return err
}
