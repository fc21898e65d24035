package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/partition"
)

// problemFlags say what a good partition is, for partition and evaluate.
func problemFlags(defaultK, forms string) []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "k", Aliases: []string{"parts"}, Base: 10, Usage: "the number of parts, `N`", DefaultText: defaultK},
		&cli.Float64Flag{Name: "epsilon", Value: partition.DefaultEpsilon, Usage: "the `FRACTION` by which a part's load may exceed its share"},
		&cli.StringFlag{Name: "balance", Usage: "a vertex's `LOAD`: edges (its out-degree), vertices (1), weights, or several, as in edges,vertices", DefaultText: "weights if there are any, else edges"},
		&cli.StringFlag{Name: "vertex-weights", Usage: "balance each column of the table in `FILE`, beside what --balance names"},
		&cli.Float64Flag{Name: "min-share", Usage: "the `FRACTION` of its share that each part must at least hold"},
		&cli.BoolFlag{Name: "connected", Usage: "each part should be one piece"},
		&cli.StringFlag{Name: "targets", Usage: "the parts' `SHARES`, as in 0.5,0.3,0.2 or 2,1,1, or a file that lists them", DefaultText: "equal"},
		&cli.StringFlag{Name: "partition-format", Usage: "the partition file's `FORM`: tsv (id and part)" + forms},
	}
}

// readSpec reads the problemFlags. K is 0 if they do not give it.
func readSpec(c *cli.Context) (partition.Spec, error) {
	spec := partition.Spec{K: c.Int("k"), Epsilon: c.Float64("epsilon"), Balance: partition.Balance(c.String("balance")),
		MinShare: c.Float64("min-share"), Connected: c.Bool("connected")}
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
	s.Say("parts", "%d, by %s", p.K(), strings.Join(loadNames(p), ", "))
	s.Say("local edges", "%.4f (edge cut %s)", m.LocalEdges, strconv.FormatFloat(m.EdgeCut, 'f', -1, 64))
	type load struct {
		Name string  `json:"name"`
		Max  float64 `json:"max_normalized_load"`
		Min  float64 `json:"min_normalized_load"`
	}
	var loads []load
	for i, name := range loadNames(p) {
		l, which := m.AllLoads[i], ""
		if loads = append(loads, load{name, l.Max, l.Min}); len(m.AllLoads) > 1 {
			which = name + ": "
		}
		s.Say("max load", "%s%.4f of its share, %s the cap at ε = %v", which, l.Max, map[bool]string{false: "within", true: "over"}[l.Over], p.Spec().Epsilon)
		if least := p.Spec().MinShare; least > 0 {
			s.Say("min load", "%s%.4f of its share, %s the least of %v", which, l.Min, map[bool]string{false: "within", true: "under"}[l.Under], least)
		}
	}
	if len(loads) > 1 || p.Spec().MinShare > 0 {
		s.Record("loads", loads)
	}
	if p.Spec().MinShare > 0 {
		s.Record("min_share", p.Spec().MinShare)
	}
}

func loadNames(p *partition.Problem) (names []string) {
	for _, l := range p.AllLoads() {
		names = append(names, l.Name())
	}
	return names
}

// warnUnbalanced names the bound that a partition misses, and the cause.
func warnUnbalanced(s *pregelcli.Session, p *partition.Problem, m partition.Metrics, keepsCap bool) {
	const over = "the partition is over the cap: "
	oversized := slices.IndexFunc(p.AllLoads(), (*partition.Load).Oversized)
	switch {
	case m.Balanced:
	case oversized >= 0 && len(m.AllLoads) > 1:
		l := p.AllLoads()[oversized]
		s.Warn(over+"one vertex alone outweighs the cap of %d for %s; use fewer parts or a larger --epsilon", slices.Max(l.Limits()), l.Name())
	case oversized >= 0:
		s.Warn(over+"one vertex alone outweighs the cap of %d; use fewer parts, a larger --epsilon, or --balance vertices", slices.Max(p.Limits()))
	case !slices.ContainsFunc(m.AllLoads, func(l partition.LoadMetrics) bool { return l.Over }):
		s.Warn("a part is under its least share: no way was found to fill it; use fewer parts or a smaller --min-share")
	case !keepsCap:
		s.Warn(over + "this algorithm does not enforce the cap")
	default:
		s.Warn(over + "no way was found to pack the vertices under it, so the cut was kept; use fewer parts or a larger --epsilon")
	}
}

// reportPieces says how many pieces the parts are in and, if --connected is not met, what gave way.
func reportPieces(s *pregelcli.Session, p *partition.Problem, structure partition.Structure, made bool) error {
	var pieces, broken int64
	for _, n := range structure.Pieces {
		pieces, broken = pieces+n, broken+min(1, max(0, n-1))
	}
	s.Record("pieces", pieces)
	s.Say("connected pieces", "%d", pieces)
	if !p.Spec().Connected {
		return nil
	}
	if s.Record("connected", broken == 0); broken == 0 {
		return nil
	}
	whole, err := p.Structure(make([]uint32, p.Graph().Len()))
	if err != nil {
		return err
	}
	cause := ""
	if own := whole.Pieces[0]; own > 1 {
		cause = fmt.Sprintf(": the graph itself is in %d pieces", own)
	} else if made && p.Spec().Fixed != nil {
		cause = ": no way was found to join them that keeps the balance and the pins"
	} else if made {
		cause = ": no way was found to join them that keeps the balance; a larger --epsilon may allow it"
	}
	s.Warn("not every part is one piece (%d of %d are not)%s", broken, p.K(), cause)
	return nil
}
