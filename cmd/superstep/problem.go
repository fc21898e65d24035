package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

// problemFlags say what a good partition is, for partition and evaluate.
func problemFlags(defaultK string) []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "k", Aliases: []string{"parts"}, Base: 10, Usage: "the number of parts, `N`", DefaultText: defaultK},
		&cli.Float64Flag{Name: "epsilon", Value: partition.DefaultEpsilon, Usage: "the `FRACTION` by which a part's load may exceed its share"},
		&cli.StringFlag{Name: "balance", Usage: "a vertex's `LOAD`: edges (its out-degree), vertices (1) or weights", DefaultText: "weights if the file has them, else edges"},
		&cli.StringFlag{Name: "targets", Usage: "the parts' `SHARES`, as in 0.5,0.3,0.2 or 2,1,1, or a file that lists them", DefaultText: "equal"},
		&cli.StringFlag{Name: "partition-format", Usage: "the partition file's `FORM`: tsv (id and part) or metis (a part a line)"},
	}
}

// readSpec reads the problemFlags. K is 0 if they do not give it.
func readSpec(c *cli.Context) (partition.Spec, error) {
	spec := partition.Spec{K: c.Int("k"), Epsilon: c.Float64("epsilon"), Balance: partition.Balance(c.String("balance"))}
	if c.IsSet("targets") {
		var err error
		if spec.Targets, err = readTargets(c.String("targets")); err != nil {
			return spec, pregelcli.Usagef("--targets: %w", err)
		}
	}
	checked := spec
	if !c.IsSet("k") {
		spec.K, checked.K = len(spec.Targets), max(1, len(spec.Targets))
	}
	if err := checked.Check(); err != nil {
		return spec, pregelcli.Usagef("%w", err)
	}
	return spec, nil
}

func reportMetrics(s *pregelcli.Session, p *partition.Problem, m partition.Metrics) {
	s.Record("k", p.K())
	s.Record("epsilon", p.Spec().Epsilon)
	s.Record("balance", p.Spec().Balance)
	s.Record("local_edges", m.LocalEdges)
	s.Record("edge_cut", m.EdgeCut)
	s.Record("max_normalized_load", m.MaxNormalizedLoad)
	s.Record("balanced", m.Balanced)
	verdict := "within"
	if !m.Balanced {
		verdict = "over"
	}
	s.Say("parts", "%d, by %s", p.K(), p.Spec().Balance)
	s.Say("local edges", "%.4f (edge cut %s)", m.LocalEdges, strconv.FormatFloat(m.EdgeCut, 'f', -1, 64))
	s.Say("max load", "%.4f of its share, %s the cap at ε = %v", m.MaxNormalizedLoad, verdict, p.Spec().Epsilon)
}

// whyUnbalanced names the cause of a partition that is over the cap.
func whyUnbalanced(p *partition.Problem, keepsCap bool) string {
	switch {
	case p.Oversized():
		return fmt.Sprintf("one vertex alone outweighs the cap of %d; use fewer parts, a larger --epsilon, or --balance vertices", slices.Max(p.Limits()))
	case !keepsCap:
		return "this algorithm does not enforce the cap"
	}
	return "no way was found to pack the vertices under it, so the cut was kept; use fewer parts or a larger --epsilon"
}
