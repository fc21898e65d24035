package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/betweenness"
	"github.com/superstep/superstep/programs/bfs"
	"github.com/superstep/superstep/programs/cdlp"
	"github.com/superstep/superstep/programs/kcore"
	"github.com/superstep/superstep/programs/lcc"
	"github.com/superstep/superstep/programs/leiden"
	"github.com/superstep/superstep/programs/msf"
	"github.com/superstep/superstep/programs/pagerank"
	"github.com/superstep/superstep/programs/scc"
	"github.com/superstep/superstep/programs/sssp"
	"github.com/superstep/superstep/programs/triangles"
	"github.com/superstep/superstep/programs/wcc"
)

// finish adds a result to the summary and makes values of it, unless the run has failed.
func finish[R any](s *pregelcli.Session, r pregel.Result[R], err error, report func([]R) error) (pregelcli.Values, error) {
	if err == nil {
		err = report(r.States)
	}
	if err != nil {
		return pregelcli.Values{Stats: r.Stats}, err
	}
	return pregelcli.Table(s, r)
}

// finishGroups is finish for a result that labels each vertex with another's index.
// It writes that one's id.
func finishGroups(s *pregelcli.Session, g *graph.Graph, r pregel.Result[uint32], err error, kind string) (pregelcli.Values, error) {
	if err != nil {
		return pregelcli.Values{Stats: r.Stats}, err
	}
	name, err := s.IDs(r.States)
	if err != nil {
		return pregelcli.Values{}, err
	}
	values := pregelcli.Values{Stats: r.Stats, Type: graphio.VertexIDs, Append: func(dst []byte, slot uint32) []byte { return name(dst, r.States[slot]) }}
	return values, reportGroups(s, g, r.States, kind)
}

func pageRank(c *cli.Context) pagerank.PageRank {
	return pagerank.PageRank{Damping: c.Float64("damping"), Iterations: c.Int("iterations"), Tolerance: c.Float64("tolerance")}
}

type pageRankFlags struct {
	Source      uint32    `pregel:"flag,vertex,optional" help:"always jump to the vertex with this \x60ID\x60"`
	Personalize []float64 `pregel:"flag,optional,nonnegative" help:"jump to the vertices in proportion to their numbers in \x60FILE\x60"`
}

func (f *pageRankFlags) run(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	p := pagerank.Biased{PageRank: pageRank(s.Flags), Weighted: g.Weighted(), Jumps: f.Personalize}
	if s.Flags.IsSet("source") {
		p.Jumps = make([]float64, g.Len())
		if slot, ok := g.Slot(f.Source); ok && int(slot) < g.Len() {
			p.Jumps[slot] = 1
		}
	}
	r, err := p.Run(s.Context(), g, o)
	if errors.Is(err, pagerank.ErrNoJumps) {
		err = fmt.Errorf("%s: %w", s.Flags.String("personalize"), err)
	}
	return finish(s, r, err, func(ranks []float64) error { return reportTop(s, g, ranks, "rank") })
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
	return finish(s, r, err, func(distances []float64) error { return reportReach(s, g, distances, math.Inf(1)) })
}

func runWCC(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, &wcc.Program{}, o)
	return finishGroups(s, g, r, err, "components")
}

func runSCC(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.RunJob(s.Context(), g, scc.Job{}, o)
	return finishGroups(s, g, r, err, "components")
}

func runCDLP(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, &cdlp.Program{Iterations: s.Flags.Int("iterations")}, o)
	return finishGroups(s, g, r, err, "communities")
}

func leidenJob(c *cli.Context) *leiden.Job {
	return &leiden.Job{Resolution: c.Float64("resolution"), Iterations: c.Int("iterations")}
}

func runLeiden(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	job := leidenJob(s.Flags)
	r, err := pregel.RunJob(s.Context(), g, job, o)
	s.Record("modularity", job.Modularity())
	s.Say("modularity", "%.4f", job.Modularity())
	return finishGroups(s, g, r, err, "communities")
}

func runLCC(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, &lcc.Program{}, o)
	return finish(s, r, err, func(shares []float64) error { return reportMean(s, g, shares) })
}

func runTriangles(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, &triangles.Program{}, o)
	return finish(s, r, unfinished(r.Stats, err), func(counts []int64) error { return reportTriangles(s, g, counts) })
}

func runKCore(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.Run(s.Context(), g, kcore.Program{}, o)
	return finish(s, r, unfinished(r.Stats, err), func(cores []int32) error { return reportCores(s, g, cores) })
}

// unfinished refuses the states of a program that has none worth writing before its end.
func unfinished(stats pregel.Stats, err error) error {
	if err == nil && stats.Reason == pregel.StepLimit {
		return fmt.Errorf("there is no answer yet at the limit of %d supersteps", stats.Supersteps)
	}
	return err
}

func runMSF(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	r, err := pregel.RunJob(s.Context(), g, msf.Job{}, o)
	values, err := finish(s, r, err, func(forest []pregel.Arc[float64]) error { return reportForest(s, g, forest) })
	if err == nil {
		values.Columns[0].Name = "weight"
	}
	return values, err
}

func runBetweenness(s *pregelcli.Session, g *graph.Graph, o pregel.Options) (pregelcli.Values, error) {
	job := betweenness.Job{Samples: s.Flags.Int("samples")}
	sources := min(cmp.Or(job.Samples, g.NumVertices()), g.NumVertices())
	if float64(sources)*float64(g.NumArcs()) > 1e11 {
		s.Warn("%d sources on %d arcs will take long; --samples 1000 gives an estimate", sources, g.NumArcs())
	}
	r, err := pregel.RunJob(s.Context(), g, job, o)
	s.Record("sources", sources)
	s.Say("sources", "%d of %d vertices", sources, g.NumVertices())
	return finish(s, r, err, func(sums []float64) error { return reportTop(s, g, sums, "betweenness") })
}
