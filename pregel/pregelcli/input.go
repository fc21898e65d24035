package pregelcli

import (
	"cmp"
	"context"
	"math"
	"os"
	"runtime/debug"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/heap"
	"github.com/superstep/superstep/pregel/internal/sample"
)

const inputCategory = "Reading the graph:"

// InputFlags returns the flags that say how to read a graph.
func InputFlags() []cli.Flag {
	const c = inputCategory
	return append([]cli.Flag{
		&cli.StringFlag{Category: c, Name: "format", Usage: "read it as `FORMAT`: edgelist, csv, parquet, graphml, gml, metis, mtx, dimacs, adjacency, giraph, webgraph or ssg", DefaultText: "told from the file"},
		&cli.BoolFlag{Category: c, Name: "undirected", Usage: "add the reverse of each arc"},
		&cli.BoolFlag{Category: c, Name: "weighted", Usage: "use the edge weights, such as a third column"},
		&cli.StringFlag{Category: c, Name: "vertices", Usage: "add the vertices listed in `FILE`, even if they have no edge"},
		&cli.StringFlag{Category: c, Name: "columns", Usage: "the source, target and weight `COLUMNS`, by name or number, as in from,to or 2,3,5, or the weight alone"},
		&cli.BoolFlag{Category: c, Name: "header", Usage: "the first row names the columns"},
		&cli.BoolFlag{Category: c, Name: "no-header", Usage: "the first row is an edge"},
		&cli.StringFlag{Category: c, Name: "separator", Usage: "the `CHARACTER` between columns, or tab, space, comma, semicolon or pipe"},
		&cli.StringFlag{Category: c, Name: "encoding", Usage: "the `NAME` of the text's encoding", DefaultText: "UTF-8, else Windows-1252"},
	}, laterInputFlags()...)
}

func laterInputFlags() []cli.Flag {
	const c = inputCategory
	return []cli.Flag{
		&cli.BoolFlag{Category: c, Name: "directed", Usage: "take each edge as one arc, even if the file says that it is undirected"},
		&cli.StringFlag{Category: c, Name: "member", Usage: "in an archive or folder, read the file, folder or pattern `NAME`", DefaultText: "the one that holds a graph"},
		&cli.StringFlag{Category: c, Name: "ids", Usage: "in GraphML and GML, name the vertices by the `ATTRIBUTE`, or by id", DefaultText: "id, or a label if the ids only count"},
		memoryFlag(),
	}
}

// InputOptions applies the [InputFlags] that are set to o.
func InputOptions(c *cli.Context, o graphio.Options) (graphio.Options, error) {
	asked, err := askedMemory(c)
	if o.Memory = cmp.Or(asked, o.Memory); err != nil {
		return o, err
	}
	if c.IsSet("format") {
		if o.Format, err = graphio.ParseFormat(c.String("format")); err != nil {
			return o, Usagef("%w", err)
		}
	}
	for name, field := range map[string]*string{
		"vertices": &o.VerticesFile, "columns": &o.Columns, "separator": &o.Separator, "encoding": &o.Encoding, "member": &o.Member, "ids": &o.IDs,
	} {
		if given(c, name) {
			*field = c.String(name)
		}
	}
	// The first release took a switch that was set to false for one that was not set.
	switched := func(name string) bool { return given(c, name) && (c.Bool(name) || !o.Legacy) }
	for name, field := range map[string]*bool{"undirected": &o.Undirected, "directed": &o.Directed, "keep-loops": &o.KeepLoops} {
		if switched(name) {
			*field = c.Bool(name)
		}
	}
	if switched("weighted") {
		if o.Weights = graphio.NoWeights; c.Bool("weighted") {
			o.Weights = graphio.AllWeights
		}
	}
	if one, both := switched("directed") && o.Directed, switched("undirected") && o.Undirected; one && both {
		return o, Usagef("--directed and --undirected contradict each other")
	} else if one || both {
		o.Directed, o.Undirected = one, both
	}
	switch with, without := c.Bool("header"), c.Bool("no-header"); {
	case with && without:
		return o, Usagef("--header and --no-header contradict each other")
	case with:
		o.Header = graphio.WithHeader
	case without:
		o.Header = graphio.NoHeader
	}
	return o, nil
}

// ReadGraph is [graphio.ReadFile], and also takes the name "sample" for the
// embedded call graph of Go's standard library.
func ReadGraph(ctx context.Context, path string, o graphio.Options) (*graph.Graph, graphio.Report, error) {
	if path == "sample" {
		return graphio.Read(ctx, sample.Open(), path, o)
	}
	if path != "-" || o.Cluster != nil {
		return graphio.ReadFile(ctx, path, o)
	}
	// A read of standard input may wait for ever, and an interrupt must not.
	var (
		g      *graph.Graph
		report graphio.Report
	)
	done := make(chan error, 1)
	go func() {
		var err error
		g, report, err = graphio.ReadFile(ctx, path, o)
		done <- err
	}()
	select {
	case err := <-done:
		return g, report, err
	case <-ctx.Done():
		return nil, graphio.Report{}, ctx.Err()
	}
}

// largeGraph is the number of arcs from which it pays to return the reader's
// buffers before the run takes more memory.
const largeGraph = 1 << 22

// heapPerFileByte is enough for all but the most tightly compressed files.
const heapPerFileByte = 48

// roomForHugePages is the limit on memory from which their waste does not matter.
const roomForHugePages = 2e9

// Load reads the command's graph as o and the flags say, and adds it to the summary.
func (s *Session) Load(path string, o graphio.Options) (*graph.Graph, graphio.Report, error) {
	legacy, err := s.resumesFirstRelease()
	if err != nil {
		return nil, graphio.Report{}, err
	}
	today, _ := InputOptions(s.Flags, o)
	o.Legacy, o.Memory = o.Legacy || legacy, cmp.Or(o.Memory, s.memory)
	if o, err = InputOptions(s.Flags, o); err != nil {
		return nil, graphio.Report{}, err
	}
	if s.cluster != nil {
		o.Cluster, o.Placement = s.cluster, s.Flags.String("placement")
	}
	progress := s.Progress("reading", 0)
	defer progress.Close()
	o.Progress = progress.bytes
	start := time.Now()
	if info, err := os.Stat(path); err == nil && (o.Memory == 0 || o.Memory >= roomForHugePages) {
		heap.Expect(min(heapPerFileByte*info.Size()/int64(s.Ranks()), cmp.Or(o.Memory/2, math.MaxInt64)))
	}
	g, report, err := ReadGraph(s.Context(), path, o)
	if err != nil {
		return nil, report, err
	}
	if legacy && (report.Outdated || today.Weights != o.Weights && g.Weighted() || today.Undirected != o.Undirected || today.KeepLoops != o.KeepLoops) {
		s.Warn("%s is read as it was when the checkpoint was made, which is not how a new run reads it; use an empty --checkpoint folder to start afresh", path)
	}
	if len(g.View(graph.Out).Targets) > largeGraph {
		debug.FreeOSMemory()
	}
	s.graph, s.readTime, s.summary.source, s.summary.read = g, time.Since(start), path, report
	if placement := s.Flags.String("placement"); placement != "" && s.cluster == nil {
		_, err = graphio.ReadPartition(placement, g, graphio.PartitionOptions{}) // One rank takes every part.
	}
	return g, report, err
}
