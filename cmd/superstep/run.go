package main

import (
	"errors"
	"math"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/bfs"
	"github.com/superstep/superstep/programs/cdlp"
	"github.com/superstep/superstep/programs/lcc"
	"github.com/superstep/superstep/programs/pagerank"
	"github.com/superstep/superstep/programs/sssp"
	"github.com/superstep/superstep/programs/wcc"
)

func runCommand() *cli.Command {
	source := func() []cli.Flag {
		return []cli.Flag{&cli.StringFlag{Name: "source", Usage: "the `ID` of the vertex to start from"}}
	}
	defaults := pagerank.New()
	run := &cli.Command{
		Name:        "run",
		Usage:       "run one of the six LDBC Graphalytics programs",
		ArgsUsage:   "PROGRAM GRAPH",
		Description: "Example:\n  superstep run pagerank sample",
	}
	for _, c := range []pregelcli.Command{
		{Name: "pagerank", Usage: "rank the vertices", Description: "--iterations 20", Check: checkPageRank, Run: runPageRank, Flags: []cli.Flag{
			&cli.Float64Flag{Name: "damping", Value: defaults.Damping, Usage: "the `PROBABILITY` of following an arc"},
			&cli.IntFlag{Name: "iterations", Usage: "take exactly `N` steps", DefaultText: "run to --tolerance"},
			&cli.Float64Flag{Name: "tolerance", Value: defaults.Tolerance, Usage: "stop when a step changes the ranks by less than `SUM` in all"},
		}},
		{Name: "bfs", Usage: "count the arcs from a source to each vertex", Description: "--source fmt.Println", Check: needSource, Run: runBFS, Flags: source()},
		{Name: "sssp", Usage: "find the shortest distances from a source, by the edge weights", Description: "--source fmt.Println --mode async", Check: needSource, Run: runSSSP, Flags: source(),
			Input: graphio.Options{Weights: graphio.AllWeights, Merge: graph.MergeMin, NonNegative: true}},
		{Name: "wcc", Usage: "find the weakly connected components", Description: "--mode barrierless", Run: runWCC},
		{Name: "cdlp", Usage: "find communities by label propagation", Description: "--iterations 5", Check: checkCDLP, Run: runCDLP, Flags: []cli.Flag{
			&cli.IntFlag{Name: "iterations", Value: 10, Usage: "take at most `N` steps"},
		}},
		{Name: "lcc", Usage: "find each vertex's local clustering coefficient", Description: "--undirected", Run: runLCC},
	} {
		c.Description = "Example:\n  superstep run " + c.Name + " sample " + c.Description
		if c.Without = []string{"seed"}; c.Name != "sssp" {
			c.Without, c.Input.Weights = append(c.Without, "weighted"), graphio.NoWeights
		}
		run.Subcommands = append(run.Subcommands, c.CLI())
	}
	return run
}

func pageRank(c *cli.Context) pagerank.PageRank {
	return pagerank.PageRank{Damping: c.Float64("damping"), Iterations: c.Int("iterations"), Tolerance: c.Float64("tolerance")}
}

func checkPageRank(s *pregelcli.Session, mode pregel.Mode) error {
	switch c := s.Flags; {
	case c.IsSet("iterations") && c.IsSet("tolerance"):
		return errors.New("give --iterations or --tolerance, not both")
	case c.IsSet("iterations") && c.Int("iterations") < 1:
		return errIterations
	}
	return pageRank(s.Flags).Check(mode)
}

var errIterations = errors.New("--iterations must be at least 1")

func checkCDLP(s *pregelcli.Session, _ pregel.Mode) error {
	if s.Flags.Int("iterations") < 1 {
		return errIterations
	}
	return nil
}

func needSource(s *pregelcli.Session, _ pregel.Mode) error {
	if !s.Flags.IsSet("source") {
		return errors.New("give the vertex to start from with --source ID")
	}
	return nil
}

func runPageRank(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pageRank(s.Flags).Run(s.Context(), g, o)
	if err == nil {
		err = reportTopRanks(s, g, r.States)
	}
	return floats(r), err
}

func runBFS(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	source, err := s.Index(s.Flags.String("source"))
	if err != nil {
		return pregelcli.Values{}, err
	}
	r, err := pregel.Run(s.Context(), g, &bfs.Program{Source: source}, o)
	if err == nil {
		err = reportReach(s, g, r.States, bfs.Unreached)
	}
	return pregelcli.Values{Stats: r.Stats, Type: graphio.Integers, Append: func(dst []byte, slot uint32) []byte {
		if r.States[slot] == bfs.Unreached {
			return append(dst, "inf"...)
		}
		return strconv.AppendUint(dst, uint64(r.States[slot]), 10)
	}}, err
}

func runSSSP(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	source, err := s.Index(s.Flags.String("source"))
	if err != nil {
		return pregelcli.Values{}, err
	}
	r, err := pregel.Run(s.Context(), g, &sssp.Program{Source: source}, o)
	if err == nil {
		err = reportReach(s, g, r.States, math.Inf(1))
	}
	return floats(r), err
}

func runWCC(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	return runGroups(s, g, &wcc.Program{}, o, "components")
}

func runCDLP(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	return runGroups(s, g, &cdlp.Program{Iterations: s.Flags.Int("iterations")}, o, "communities")
}

// runGroups runs a program that labels each vertex with another's index, and
// writes that one's id.
func runGroups(s *pregelcli.Session, g *graph.Graph, p pregel.Program[uint32, uint32], o pregel.Options, kind string) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, p, o)
	if err != nil {
		return pregelcli.Values{}, err
	}
	name, err := s.IDs(r.States)
	if err != nil {
		return pregelcli.Values{}, err
	}
	values := pregelcli.Values{Stats: r.Stats, Type: graphio.VertexIDs, Append: func(dst []byte, slot uint32) []byte { return name(dst, r.States[slot]) }}
	return values, reportGroups(s, g, r.States, kind)
}

func runLCC(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, &lcc.Program{}, o)
	if err == nil {
		err = reportMean(s, g, r.States)
	}
	return floats(r), err
}

// floats writes each value in the fewest digits that read back exactly.
func floats(r pregel.Result[float64]) pregelcli.Values {
	return pregelcli.Values{Stats: r.Stats, Type: graphio.Reals, Append: func(dst []byte, slot uint32) []byte {
		switch x := r.States[slot]; {
		case math.IsInf(x, 1):
			return append(dst, "inf"...)
		case x >= 1 && x < 1e21:
			return strconv.AppendFloat(dst, x, 'f', -1, 64)
		default:
			return strconv.AppendFloat(dst, x, 'g', -1, 64)
		}
	}}
}
