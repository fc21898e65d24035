package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/pregel/pregelcli"
)

// reportInputs gives each graph's counts, and under the usual keys their totals.
func reportInputs(s *pregelcli.Session, inputs []*input) {
	var each []loadCounts
	var all loadCounts
	for _, in := range inputs {
		c := in.counts
		each = append(each, c)
		all = loadCounts{"", all.Vertices + c.Vertices, all.Arcs + c.Arcs, all.Edges + c.Edges,
			all.SelfLoops + c.SelfLoops, all.Duplicates + c.Duplicates, all.LoadSeconds + c.LoadSeconds}
	}
	s.Record("vertices", all.Vertices)
	s.Record("arcs", all.Arcs)
	s.Record("edges", all.Edges)
	s.Record("self_loops", all.SelfLoops)
	s.Record("duplicates", all.Duplicates)
	s.Record("load_seconds", all.LoadSeconds)
	s.Record("graphs", each)
}

func reportComparison(s *pregelcli.Session, summary *bench.Summary) {
	s.Record("output", s.Flags.String("output"))
	s.Record("report", summary.Report)
	s.Record("runs", summary.Runs)
	s.Record("planned", summary.Planned)
	s.Record("resumed", summary.Resumed)
	s.Record("rows", summary.Rows)
	s.Record("claims", summary.Claims)

	s.Say("", "%s\nMeans over seeds, ± a 95%% interval. * A run broke the cap.", resultTable(summary.Rows))
	s.Say("", "\nThe paper's claims, on these runs of the paper variants:")
	for _, c := range summary.Claims {
		s.Say("", "  %-12s  %d. %s", c.Verdict, c.Number, c.Text)
	}
	s.Say("", "")
	s.Say("runs", "%d of %d", summary.Runs, summary.Planned)
	if summary.Resumed > 0 {
		s.Say("resumed", "%d were in the folder already", summary.Resumed)
	}
	s.Say("report", "%s", summary.Report)
}

// resultTable has a block of rows for each graph and k.
func resultTable(rows []bench.Row) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for i, r := range rows {
		if i == 0 || r.Graph != rows[i-1].Graph || r.K != rows[i-1].K {
			fmt.Fprintf(table, "\n%s, k=%d\n", oneLine(r.Graph), r.K)
			fmt.Fprintln(table, "  algorithm\tvariant\tmode\tlocal edges\tmax load\tsteps\t seconds")
		}
		margin, over := "", ""
		if r.Runs > 1 {
			margin = fmt.Sprintf(" ± %.4f", r.Margin)
		}
		if !r.Balanced {
			over = "*"
		}
		fmt.Fprintf(table, "  %s\t%s\t%s\t%.4f%s\t%7.3f%s\t%5.0f\t%8.3f\n",
			r.Algorithm, cmp.Or(r.Variant, "-"), cmp.Or(r.Mode, "-"), r.LocalEdges, margin, r.MaxNormalizedLoad, over, r.Steps, r.Seconds)
	}
	table.Flush()
	return text.String()
}

// oneLine keeps a graph's name from breaking a table or steering the terminal.
func oneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}
