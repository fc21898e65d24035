package main

import (
	"cmp"
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/pagerank"
)

func runCommand() *cli.Command {
	source := func() []cli.Flag {
		return []cli.Flag{&cli.StringFlag{Name: "source", Usage: "the `ID` of the vertex to start from"}}
	}
	defaults, ranking := pagerank.New(), new(pageRankFlags)
	unweighted, optional := graphio.Options{Weights: graphio.NoWeights}, graphio.Options{Weights: graphio.NoWeights, NonNegative: true}
	run := &cli.Command{
		Name:        "run",
		Usage:       "run one of the standard programs",
		ArgsUsage:   "PROGRAM GRAPH",
		Description: "Example:\n  superstep run pagerank sample",
	}
	for _, c := range []pregelcli.Command{
		{Name: "pagerank", Usage: "rank the vertices", Description: "--iterations 20", Input: optional, Check: checkPageRank, Run: ranking.run, Fields: ranking, Flags: []cli.Flag{
			&cli.Float64Flag{Name: "damping", Value: defaults.Damping, Usage: "the `PROBABILITY` of following an arc"},
			&cli.IntFlag{Name: "iterations", Usage: "take exactly `N` steps", DefaultText: "run to --tolerance"},
			&cli.Float64Flag{Name: "tolerance", Value: defaults.Tolerance, Usage: "stop when a step changes the ranks by less than `SUM` in all"},
		}},
		{Name: "bfs", Usage: "count the arcs from a source to each vertex", Description: "--source fmt.Println", Input: unweighted, Check: needSource, Run: runBFS, Flags: source()},
		{Name: "sssp", Usage: "find the shortest distances from a source, by the edge weights", Description: "--source fmt.Println --mode async", Check: needSource, Run: runSSSP, Flags: source(),
			Input: graphio.Options{Weights: graphio.AllWeights, Merge: graph.MergeMin, NonNegative: true}},
		{Name: "wcc", Usage: "find the weakly connected components", Description: "--mode barrierless", Input: unweighted, Run: runWCC},
		{Name: "scc", Usage: "find the strongly connected components", Description: "--mode async", Input: unweighted, Run: runSCC},
		{Name: "cdlp", Usage: "find communities by label propagation", Description: "--iterations 5", Input: unweighted, Check: checkIterations, Run: runCDLP, Flags: []cli.Flag{
			&cli.IntFlag{Name: "iterations", Value: 10, Usage: "take at most `N` steps"},
		}},
		{Name: "leiden", Usage: "find connected communities of high modularity", Description: "--resolution 2", Input: graphio.Options{NonNegative: true}, Check: checkLeiden, Run: runLeiden, Flags: []cli.Flag{
			&cli.Float64Flag{Name: "resolution", Value: 1, Usage: "a higher `NUMBER` gives smaller communities"},
			&cli.IntFlag{Name: "iterations", Value: 2, Usage: "go through the levels `N` times"},
		}},
		{Name: "lcc", Usage: "find each vertex's local clustering coefficient", Description: "--undirected", Input: unweighted, Run: runLCC},
		{Name: "triangles", Usage: "count the triangles at each vertex", Description: "-o triangles.tsv", Input: unweighted, Run: runTriangles},
		{Name: "kcore", Usage: "find each vertex's core number", Description: "--mode async", Input: unweighted, Run: runKCore},
		{Name: "msf", Usage: "find the edges of a minimum spanning forest", Description: "--output-format csv", Check: needBarriers, Run: runMSF,
			Input: graphio.Options{Weights: graphio.AllWeights, Merge: graph.MergeMin}},
		{Name: "betweenness", Usage: "count the shortest paths through each vertex", Description: "--samples 100", Input: unweighted, Check: checkBetweenness, Run: runBetweenness, Flags: []cli.Flag{
			&cli.IntFlag{Name: "samples", Usage: "estimate it from `N` random sources", DefaultText: "exact, from all"},
		}},
	} {
		c.Description = "Example:\n  superstep run " + c.Name + " sample " + c.Description
		if c.Input.Weights == graphio.NoWeights && c.Name != "pagerank" {
			c.Without = append(c.Without, "weighted")
		}
		if !slices.Contains([]string{"scc", "leiden", "betweenness"}, c.Name) {
			c.Without = append(c.Without, "seed")
		}
		if c.Name == "leiden" {
			c.Without = append(c.Without, "keep-loops")
		}
		run.Subcommands = append(run.Subcommands, c.CLI())
	}
	return run
}

func checkPageRank(s *pregelcli.Session, mode pregel.Mode) error {
	switch c := s.Flags; {
	case c.IsSet("iterations") && c.IsSet("tolerance"):
		return errors.New("give --iterations or --tolerance, not both")
	case c.IsSet("source") && c.IsSet("personalize"):
		return errors.New("give --source or --personalize, not both")
	case c.IsSet("iterations") && c.Int("iterations") < 1:
		return errIterations
	case mode == pregel.Barrierless && (c.IsSet("source") || c.IsSet("personalize") || c.Bool("weighted")):
		return &pregel.ModeError{Reason: "with --weighted, --source or --personalize the jumps are added up at barriers"}
	}
	return pageRank(s.Flags).Check(mode)
}

var errIterations = errors.New("--iterations must be at least 1")

func checkIterations(s *pregelcli.Session, _ pregel.Mode) error {
	if s.Flags.Int("iterations") < 1 {
		return errIterations
	}
	return nil
}

func checkLeiden(s *pregelcli.Session, mode pregel.Mode) error {
	if s.Flags.Float64("resolution") == 0 {
		return errors.New("the resolution is 0, but must be above 0")
	}
	return cmp.Or(checkIterations(s, mode), leidenJob(s.Flags).Check(), needBarriers(s, mode))
}

func checkBetweenness(s *pregelcli.Session, mode pregel.Mode) error {
	switch c := s.Flags; {
	case c.IsSet("samples") && c.Int("samples") < 1:
		return errors.New("--samples must be at least 1")
	case c.IsSet("seed") && !c.IsSet("samples"):
		return errors.New("--seed has no meaning without --samples")
	case mode != pregel.Sync:
		return errors.New("betweenness counts paths level by level, so it runs only in sync")
	}
	return nil
}

func needBarriers(_ *pregelcli.Session, mode pregel.Mode) error {
	if mode == pregel.Barrierless {
		return &pregel.ModeError{Reason: "each of its stages needs barriers"}
	}
	return nil
}

func needSource(s *pregelcli.Session, _ pregel.Mode) error {
	if !s.Flags.IsSet("source") {
		return errors.New("give the vertex to start from with --source ID")
	}
	return nil
}
