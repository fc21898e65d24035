package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/catalog"
)

func compareCommand() *cli.Command {
	list := func(name, usage, otherwise string, aliases ...string) cli.Flag {
		return &cli.StringSliceFlag{Name: name, Aliases: aliases, Usage: usage, DefaultText: otherwise}
	}
	var names []string
	for _, a := range catalog.Algorithms() {
		names = append(names, a.Name)
	}
	return &cli.Command{
		Name:      "compare",
		Usage:     "compare the partitioners, test the Revolver paper's claims, and write a report",
		ArgsUsage: "[GRAPH...]",
		Description: `With no graph it runs on the embedded sample. Each run is saved as it ends, so
after an interruption the same command goes on where it stopped.

Examples:
  superstep compare
  superstep compare web.txt.gz -k 8,32 --runs 5 -o web-results
  superstep compare --paper --graphs graphs.tsv`,
		Flags: slices.Concat([]cli.Flag{
			list("k", "the numbers of parts, as a `LIST`", quickProtocol["k"], "parts"),
			list("algorithm", "a `LIST` of "+strings.Join(names, ", "), "all that need no other program", "a"),
			list("variant", "a `LIST` of annealed, tuned, paper", "all that take the given settings"),
			list("mode", "a `LIST` of sync, async", "both"),
			&cli.StringFlag{Name: "runs", Usage: "run each with `N` seeds, counted from --seed", DefaultText: quickProtocol["runs"]},
			&cli.BoolFlag{Name: "paper", Usage: "follow the paper: its four algorithms, paper variants, nine k up to 256, and 10 runs"},
			&cli.StringFlag{Name: "graphs", Usage: "add the graphs in `FILE`, a table with the columns file, flags and kind"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Value: "compare-results", Usage: "keep the results in `DIR`"},
			&cli.BoolFlag{Name: "report-only", Usage: "run nothing, and write the report from the runs in the folder"},
		},
			slices.DeleteFunc(problemFlags("", ""), func(f cli.Flag) bool { return f.Names()[0] != "epsilon" && f.Names()[0] != "balance" }),
			slices.DeleteFunc(algorithmFlags(), func(f cli.Flag) bool { return f.Names()[0] == "algorithm" || f.Names()[0] == "variant" }),
			fileFlags(), engineFlags("seed"), pregelcli.SummaryFlags()),
		Action: pregelcli.Action(compare),
	}
}

func compare(s *pregelcli.Session) error {
	if dir := s.Flags.String("output"); dir == "-" || dir == "" {
		return pregelcli.Usagef("compare writes several files, so -o must name a folder")
	}
	if s.Flags.Bool("report-only") {
		return reportOnly(s)
	}
	e, err := readExperiment(s.Flags)
	if err != nil {
		return pregelcli.Usagef("%w", err)
	}
	inputs, err := compareInputs(s)
	if err != nil {
		return err
	}
	for _, in := range inputs {
		e.Graphs = append(e.Graphs, in.graph(s))
	}
	if err := e.Check(); err != nil {
		return pregelcli.Usagef("%w", err)
	}
	e.Notice = func(text string) { s.Warn("%s", text) }
	progress, done := showProgress(s)
	e.Progress = progress
	summary, err := bench.Run(s.Context(), e)
	done()
	switch {
	case errors.Is(err, context.Canceled) && summary != nil:
		return pausedError{summary}
	case errors.Is(err, context.Canceled):
		return context.Canceled
	case err != nil:
		return err
	}
	reportInputs(s, inputs)
	reportComparison(s, summary)
	return nil
}

// A pausedError is context.Canceled with word of what was kept.
type pausedError struct{ *bench.Summary }

func (pausedError) Unwrap() error { return context.Canceled }

func (p pausedError) Error() string {
	return fmt.Sprintf("interrupted after %d of %d runs, which are in %s; give the same command to go on", p.Runs, p.Planned, p.Report)
}

func reportOnly(s *pregelcli.Session) error {
	if _, err := s.Args(); err != nil {
		return err
	}
	for _, f := range s.Flags.Command.Flags {
		if name := f.Names()[0]; s.Flags.IsSet(name) && !slices.Contains([]string{"report-only", "output", "json", "quiet"}, name) {
			return pregelcli.Usagef("--%s has no meaning with --report-only", name)
		}
	}
	summary, err := bench.Report(s.Flags.String("output"))
	if err == nil {
		reportComparison(s, summary)
	}
	return err
}

// showProgress returns what draws an experiment's bar, and what wipes it.
func showProgress(s *pregelcli.Session) (show func(bench.Progress), done func()) {
	const ticks = 1000
	bar := s.Progress("run", ticks)
	return func(p bench.Progress) {
		bar.Update(int64(ticks*p.Done/p.Total), func() string {
			left := ""
			if p.Left > 0 {
				left = fmt.Sprintf(", %s left", cmp.Or(p.Left.Round(time.Second), time.Second))
			}
			return oneLine(fmt.Sprintf("%d/%d%s: %s", min(p.Done+1, p.Total), p.Total, left, p.Current))
		})
	}, bar.Close
}
