package graphio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/spelling"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/portion"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// ReadFile reads the graph in a file, in a folder of part files, or for "-" on
// standard input. A fault in a file is a *[ParseError].
func ReadFile(ctx context.Context, path string, o Options) (*graph.Graph, Report, error) {
	return load(ctx, displayName(path), o, func() (*unpack.Input, error) {
		// Any of Graphalytics' three files stands for its graph.
		if ending := filepath.Ext(path); ending == ".v" || ending == ".properties" {
			if _, err := os.Stat(strings.TrimSuffix(path, ending) + ".e"); err == nil {
				path = strings.TrimSuffix(path, ending) + ".e"
			}
		}
		return unpack.Open(ctx, path, o.Progress)
	})
}

// Read is like [ReadFile] for a stream. The name is for messages, and for the
// format where the content leaves a doubt. On a cluster only rank 0 uses r.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*graph.Graph, Report, error) {
	return load(ctx, name, o, func() (*unpack.Input, error) { return unpack.FromReader(ctx, r, name, o.Progress) })
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// A loader is the state of one load. It finds the graph's file or parts, has
// their format read them into sinks, and makes the graph of those.
type loader struct {
	Options
	reading format.Options
	// inputs holds what is open, from the outermost container in.
	inputs []*unpack.Input
	// One of these is set once the graph is found.
	file  *file
	parts *parts

	outcome
	// sink is the one file's, or else empty.
	sink *format.Sink
}

// An outcome is what is known of a graph beside its edges.
type outcome struct {
	Report Report
	format.Findings
}

func load(ctx context.Context, name string, o Options, open func() (*unpack.Input, error)) (*graph.Graph, Report, error) {
	if o.Format != "" && o.Format.codec().name == "" {
		return nil, Report{}, fmt.Errorf("unknown format %q", o.Format)
	} else if o.Directed && o.Undirected {
		return nil, Report{}, errors.New("--directed and --undirected contradict each other")
	}
	reading := o.forFormats(ctx)
	l := &loader{Options: o, reading: reading, sink: &format.Sink{}}
	defer l.close()
	run := l.loadWhole
	if o.Cluster != nil && o.Cluster.Size() > 1 {
		run = l.loadShare
	}
	g, err := run(open)
	if err == nil && l.Report.Format != Snapshot {
		err = l.noteSpellings(g)
	}
	if ctx.Err() != nil {
		return nil, Report{}, ctx.Err()
	} else if err != nil {
		return nil, Report{}, inFile(name, l.inMember(err))
	}
	if portion.SetBudget(g, reading.Budget); l.Offered && !g.Weighted() && o.Weights == DeclaredWeights {
		portion.NoteDroppedWeights(g, "those in "+name+" were not read, so each edge weighs 1: pass --weighted (graphio.AllWeights), or --weighted=false if that is meant")
	}
	return g, l.report(g), nil
}

func (l *loader) close() {
	for _, in := range slices.Backward(l.inputs) {
		in.Close()
	}
}

func (l *loader) noteSpellings(g *graph.Graph) error {
	a, b, err := spelling.Twins(g)
	if a != "" {
		l.Note("some ids differ only in case or Unicode form, such as %s and %s, and are different vertices", a, b)
	}
	return err
}

func (l *loader) report(g *graph.Graph) Report {
	if extra := int64(g.NumVertices()) - l.Listed; l.Listed > 0 && extra > 0 {
		l.Note("the edges name %s that the list of vertices lacks", format.Plural(extra, "vertex"))
	}
	r := l.Report
	if l.Commas && l.Options.Format == "" {
		r.Format = CSV
	}
	r.Encoding, r.Header, r.Columns, r.Notes = l.Findings.Encoding, l.Findings.Header, l.Findings.Columns, append(r.Notes, l.Notes...)
	r.Undirected, r.Weighted, r.OptionalWeights = g.Undirected(), g.Weighted(), g.Weighted() && !l.Declared
	r.SelfLoops, r.LoopsKept, r.Outdated = l.SelfLoops, l.KeepLoops, r.Outdated || l.Outdated
	return r
}

// newSink returns the sink of a piece. The vertices are piece 0.
func (l *loader) newSink(piece int, put func(*assemble.Batch) error) *format.Sink {
	if !l.Directed {
		return format.NewSink(&l.reading, piece, put)
	}
	return format.NewSink(&l.reading, piece, func(b *assemble.Batch) error {
		b.Mutual = b.Mutual[:0]
		return put(b)
	})
}

// read gives put the edges of this rank's range or parts, which with ranks at
// 0 are all of them. alone lets a format make the graph by itself.
func (l *loader) read(put func(*assemble.Batch) error, rank, ranks int, alone bool) error {
	listed := l.newSink(0, put)
	if rank == 0 {
		if err := l.readVertices(listed); err != nil {
			return err
		}
	}
	var err error
	if l.parts != nil {
		l.Findings, err = l.readParts(put, rank, ranks)
	} else {
		l.file.Rank, l.file.Ranks = rank, ranks
		l.sink = l.newSink(1+rank, put)
		l.sink.Alone = alone && listed.Listed == 0
		err = l.file.read(l.sink)
		l.Findings = l.sink.Findings
	}
	l.Listed, l.Recoded, l.Notes = max(l.Listed, listed.Listed), l.Recoded+listed.Recoded, append(l.Notes, listed.Notes...)
	return err
}

func (f *file) read(sink *format.Sink) error {
	err := f.Read(&f.Source, sink)
	if f.Text != nil {
		sink.Encoding = cmp.Or(f.Text.Encoding, sink.Encoding)
	}
	if f.Doubt != "" {
		sink.Note("%s", f.Doubt)
	}
	return err
}

func (l *loader) loadWhole(open func() (*unpack.Input, error)) (*graph.Graph, error) {
	if err := l.find(open); err != nil {
		return nil, err
	}
	edges := assemble.Collector{Budget: l.reading.Budget}
	defer edges.Close()
	if err := l.read(edges.Put, 0, 0, true); err != nil {
		return nil, err
	}
	if err := l.Conclude(&l.reading); err != nil || l.sink.Ready != nil {
		return l.sink.Ready, err
	}
	ids, batches, err := edges.Number(l.Workers)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(l.checkSize(ids.Len()), l.reading.Context.Err()); err != nil {
		return nil, err
	}
	rows, loops, err := edges.Build(l.reading.Context, batches, ids.Len(), l.rules())
	if err != nil {
		return nil, err
	}
	l.count(loops, rows.Merged)
	g, err := graph.FromView(
		spread.View(rows, false),
		graph.Attributes{IDs: (*graph.IDs)(ids), Undirected: l.undirected(), VertexWeights: l.sink.VertexWeights})
	if err == nil && l.sink.Explain != nil {
		return nil, l.sink.Explain(g)
	}
	return g, err
}

func (l *loader) checkSize(vertices int) error {
	switch {
	case vertices == 0:
		return format.ErrNoEdges
	case l.sink.VertexWeights != nil && len(l.sink.VertexWeights) != vertices*l.WeightsPerVertex:
		return errors.New("--vertices adds vertices that have no weight in this file")
	}
	return nil
}

func (l *loader) undirected() bool { return l.Findings.Undirected(&l.reading) }

func (l *loader) rules() assemble.Rules {
	return assemble.Rules{
		Mirror: l.undirected() && !l.Symmetric, Weighted: l.Weighted,
		KeepLoops: l.KeepLoops, Least: l.reading.Least, Workers: l.Workers,
	}
}

func (l *loader) count(loops, mergedArcs int64) {
	if l.undirected() {
		mergedArcs /= 2
	}
	l.SelfLoops, l.Report.Duplicates = loops, mergedArcs
}
