package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/spread"
	"github.com/superstep/superstep/pregel/internal/textscan"
	"github.com/superstep/superstep/pregel/internal/unpack"
)

var errNoEdges = errors.New("the file has no edges")

// ReadFile reads the graph in a file, or for "-" on standard input. A fault in
// a file is a *[ParseError].
func ReadFile(ctx context.Context, path string, o Options) (*graph.Graph, Report, error) {
	return load(ctx, displayName(path), o, func() (*unpack.Input, error) {
		if edges, ok := strings.CutSuffix(path, ".v"); ok {
			if _, err := os.Stat(edges + ".e"); err == nil {
				path = edges + ".e"
			}
		}
		return openPath(ctx, path, o.Progress)
	})
}

// Read is like [ReadFile] for a stream. The name is for messages, and for the
// format where the content leaves a doubt. On a cluster only rank 0 uses r.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*graph.Graph, Report, error) {
	return load(ctx, name, o, func() (*unpack.Input, error) { return unpack.FromReader(ctx, r, name, o.Progress) })
}

func openPath(ctx context.Context, path string, progress func(done, total int64)) (*unpack.Input, error) {
	if path == "-" {
		return unpack.FromReader(ctx, os.Stdin, "", progress)
	}
	return unpack.Open(ctx, path, progress)
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// A loader is the state of one load. A format's reader takes text, gives
// batches to put, and fills in the findings.
type loader struct {
	ctx context.Context
	Options
	findings

	in   *unpack.Input
	text *textscan.Text
	put  func(*assemble.Batch) error // safe for concurrent use; keeps nothing of its argument
	seq  uint64                      // of the next batch

	vertexWeights []int64
	// ready is set by a reader that made the graph without batches.
	ready *graph.Graph
	// explain is set by a reader that found a fault which the graph can locate.
	explain func(*graph.Graph) error
}

// findings is what a reader learns beside the edges.
type findings struct {
	Report Report
	// Mirror says that each edge stands for two arcs, and Symmetric that the
	// file is undirected and lists both.
	Mirror, Symmetric bool
	WeightsPerVertex  int
	// Listed is the number of rows in the file of vertices.
	Listed int64
}

func load(ctx context.Context, name string, o Options, open func() (*unpack.Input, error)) (*graph.Graph, Report, error) {
	if o.Format != "" && o.Format.codec().read == nil {
		return nil, Report{}, fmt.Errorf("unknown format %q", o.Format)
	}
	l := &loader{ctx: ctx, Options: o}
	defer l.close()
	run := l.loadWhole
	if l.onCluster() {
		run = l.loadShare
	}
	g, err := run(open)
	if ctx.Err() != nil {
		return nil, Report{}, ctx.Err()
	} else if err != nil {
		return nil, Report{}, inFile(name, err)
	}
	if extra := int64(g.NumVertices()) - l.Listed; l.Listed > 0 && extra > 0 {
		l.note("the edges name %s that the list of vertices lacks", plural(extra, "vertex"))
	}
	r := &l.Report
	r.Undirected, r.Weighted, r.LoopsKept = g.Undirected(), g.Weighted(), o.KeepLoops
	r.OptionalWeights = r.OptionalWeights && r.Weighted
	return g, *r, nil
}

// open readies the text and settles the format.
func (l *loader) open(open func() (*unpack.Input, error)) (err error) {
	if l.in, err = open(); err != nil {
		return err
	}
	l.Report = Report{Format: l.Format, Containers: l.in.Layers, OptionalWeights: true}
	if l.Format == "" {
		l.Report.Format = l.detectBinary()
	}
	if f := l.Report.Format; f == Snapshot || f == WebGraph {
		return nil
	}
	if l.text, err = textscan.Open(l.in, l.Encoding); err != nil {
		return err
	}
	l.Report.Encoding = l.text.Encoding
	if l.Format == "" {
		l.Report.Format, err = l.detectText()
	}
	return err
}

func (l *loader) close() {
	if l.in != nil {
		l.in.Close()
	}
}

// read gives all of the input to put.
func (l *loader) read() error {
	if err := l.readVertices(); err != nil {
		return err
	}
	return l.Report.Format.codec().read(l)
}

func (l *loader) loadWhole(open func() (*unpack.Input, error)) (*graph.Graph, error) {
	if err := l.open(open); err != nil {
		return nil, err
	}
	var edges assemble.Collector
	l.put = edges.Put
	if err := l.read(); err != nil || l.ready != nil {
		return l.ready, err
	}
	ids, batches, err := edges.Number(l.Workers)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(l.checkSize(ids.Len()), l.ctx.Err()); err != nil {
		return nil, err
	}
	rules := l.rules()
	loops := assemble.Expand(batches, rules)
	rows, err := assemble.Sort(batches, ids.Len(), ids.Len(), nil, rules)
	if err != nil {
		return nil, err
	}
	l.count(loops, rows.Merged)
	g, err := graph.FromView(
		spread.View(rows),
		graph.Attributes{IDs: (*graph.IDs)(ids), Undirected: l.undirected(), VertexWeights: l.vertexWeights})
	if err == nil && l.explain != nil {
		return nil, l.explain(g)
	}
	return g, err
}

func (l *loader) checkSize(vertices int) error {
	switch {
	case vertices == 0:
		return errNoEdges
	case l.vertexWeights != nil && len(l.vertexWeights) != vertices*l.WeightsPerVertex:
		return errors.New("--vertices adds vertices that have no weight in this file")
	}
	return nil
}

func (l *loader) undirected() bool { return l.Undirected || l.Mirror || l.Symmetric }

func (l *loader) rules() assemble.Rules {
	return assemble.Rules{
		Mirror: l.undirected() && !l.Symmetric, Weighted: l.Report.Weighted,
		KeepLoops: l.KeepLoops, Least: l.Merge == graph.MergeMin, Workers: l.Workers,
	}
}

func (l *loader) count(loops, mergedArcs int64) {
	if l.undirected() {
		mergedArcs /= 2
	}
	l.Report.SelfLoops, l.Report.Duplicates = loops, mergedArcs
}

func (l *loader) note(format string, args ...any) {
	l.Report.Notes = append(l.Report.Notes, fmt.Sprintf(format, args...))
}

// keepsWeights reports whether the weights of this file are wanted.
func (l *loader) keepsWeights() bool {
	return l.Weights == AllWeights || l.Weights == DeclaredWeights && !l.Report.OptionalWeights
}
