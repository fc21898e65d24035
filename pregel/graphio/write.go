package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/unpack"
)

// WriteOptions says how to write a graph.
type WriteOptions struct {
	// Format, if empty, is told from the file's name, or for a stream is [EdgeList].
	Format Format
	// Source is the report of the graph's reading, if it came from a file. A
	// snapshot notes from it whether the weights are optional.
	Source Report

	_ struct{}
}

// A WriteReport says how a graph was written.
type WriteReport struct {
	Format Format
	// Lost lists what the file does not hold, a noun phrase each.
	Lost []string
	// IDMap is the path of the file of "number<TAB>id" lines that was written
	// because the format renumbers the vertices, or is empty.
	IDMap string

	_ struct{}
}

// OutputFormat returns the format in which [WriteFile] would write to path,
// given the WriteOptions.Format f, or the reason why it would not.
func OutputFormat(path string, f Format) (Format, error) {
	if _, err := compressor(path); err != nil {
		return "", err
	}
	if f == "" {
		f = formatByName(path)
	}
	switch c := f.codec(); {
	case f == "" && ending(path) == "":
		return EdgeList, nil
	case f == "":
		return "", fmt.Errorf("the name %s does not tell a format; end it in .txt, .csv, .graph, .mtx or .ssg", path)
	case c.write == nil:
		return "", fmt.Errorf("the %s format cannot be written, only edgelist, csv, metis, mtx and ssg", f)
	}
	return f, nil
}

// WriteFile writes a whole graph to a file, compressed if its name ends in .gz
// or .zst. If the format renumbers the vertices, their ids go to a file of the
// same name, without that ending and with ".ids".
func WriteFile(ctx context.Context, path string, g *graph.Graph, o WriteOptions) (_ WriteReport, err error) {
	if o.Format, err = OutputFormat(path, o.Format); err != nil {
		return WriteReport{}, err
	}
	f, err := Create(path)
	if err != nil {
		return WriteReport{}, err
	}
	defer f.Discard()
	w, err := write(ctx, f, g, o)
	if err != nil {
		return WriteReport{}, err
	}
	if w.renumbered && f.temporary != "" {
		w.report.IDMap = unpack.TrimCompression(path) + ".ids"
		if err := writeIDMap(w.report.IDMap, g); err != nil {
			return WriteReport{}, err
		}
	}
	w.loseIf(w.renumbered && w.report.IDMap == "", lostIDs)
	return w.report, f.Commit()
}

const lostIDs = "the ids (the vertices are numbered from 1)"

// Write writes a whole graph to a stream, with no compression and no id map.
func Write(ctx context.Context, out io.Writer, g *graph.Graph, o WriteOptions) (_ WriteReport, err error) {
	if o.Format, err = OutputFormat("", o.Format); err != nil {
		return WriteReport{}, err
	}
	w, err := write(ctx, out, g, o)
	if err != nil {
		return WriteReport{}, err
	}
	w.loseIf(w.renumbered, lostIDs)
	return w.report, nil
}

func writeIDMap(path string, g *graph.Graph) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	err = writeLines(f, g, func(dst []byte, v uint32) []byte {
		dst = append(strconv.AppendUint(dst, uint64(v)+1, 10), '\t')
		return quoteFrom(g.IDs().Append(dst, v), len(dst), '\t')
	})
	if err != nil {
		return err
	}
	return f.Commit()
}

// A writer is the state of one writing. A format appends to buf and spills it.
type writer struct {
	ctx        context.Context
	out        io.Writer
	g          *graph.Graph
	source     Report
	report     WriteReport
	renumbered bool
	buf        []byte
	err        error
}

// spillSize is how much output is gathered for one write.
const spillSize = 1 << 16

func write(ctx context.Context, out io.Writer, g *graph.Graph, o WriteOptions) (*writer, error) {
	if g.Cluster() != nil {
		return nil, errors.New("a graph that is spread over several ranks cannot be written as one file")
	}
	w := &writer{ctx: ctx, out: out, g: g, source: o.Source, report: WriteReport{Format: o.Format}}
	w.loseIf(o.Source.SelfLoops > 0 && !o.Source.LoopsKept, plural(o.Source.SelfLoops, "self-loop"))
	w.loseIf(o.Source.Duplicates > 0 && g.Weighted(),
		"the separate weights of "+plural(o.Source.Duplicates, "repeated edge")+" (they are merged, where sssp would take the least)")
	o.Format.codec().write(w)
	w.flush()
	return w, w.err
}

// spill writes buf if it is full, and reports whether all is well so far.
func (w *writer) spill() bool {
	if len(w.buf) >= spillSize {
		w.flush()
	}
	return w.err == nil
}

func (w *writer) flush() {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err == nil {
		_, w.err = w.out.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

// number appends x and a space, which endLine takes back.
func (w *writer) number(x int64) { w.buf = append(strconv.AppendInt(w.buf, x, 10), ' ') }

func (w *writer) endLine() {
	if n := len(w.buf); n > 0 && w.buf[n-1] == ' ' {
		w.buf = w.buf[:n-1]
	}
	w.buf = append(w.buf, '\n')
}

func (w *writer) loseIf(lost bool, what string) {
	if lost {
		w.report.Lost = append(w.report.Lost, what)
	}
}

func (w *writer) loseVertexWeights() {
	_, each := w.g.VertexWeights()
	w.loseIf(each > 0, "the vertex weights")
}

// renumber notes that the format calls the vertices 1 to n.
func (w *writer) renumber() {
	first, numbers, names := (*idtable.Table)(w.g.IDs()).Parts()
	w.renumbered = first != 1 || numbers != nil || names != nil
}
