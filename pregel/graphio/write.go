package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/table"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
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
	// Warnings tells what else a user of the file should know, a sentence each.
	Warnings []string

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
	switch _, writable := f.codec().Format.(format.Writer); {
	case f == "" && unpack.Ending(path) == "":
		return EdgeList, nil
	case f == "":
		return "", fmt.Errorf("the name %s does not tell a format; end it in .txt, .csv, .parquet, .graph, .mtx or .ssg", path)
	case !writable:
		return "", fmt.Errorf("the %s format cannot be written, only edgelist, csv, parquet, metis, mtx and ssg", f)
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
	w, err := write(ctx, f, g, o, f.packer == nil && f.temporary != "")
	if err != nil {
		return WriteReport{}, err
	}
	report := WriteReport{Format: o.Format, Warnings: w.Warnings}
	if w.Renumbered && f.temporary != "" {
		report.IDMap = unpack.TrimCompression(path) + ".ids"
		if err := writeIDMap(report.IDMap, g); err != nil {
			return WriteReport{}, err
		}
	}
	w.LoseIf(w.Renumbered && report.IDMap == "", lostIDs)
	report.Lost = w.Lost
	return report, f.Commit()
}

const lostIDs = "the ids (the vertices are numbered from 1)"

// Write writes a whole graph to a stream, with no compression and no id map.
func Write(ctx context.Context, out io.Writer, g *graph.Graph, o WriteOptions) (_ WriteReport, err error) {
	if o.Format, err = OutputFormat("", o.Format); err != nil {
		return WriteReport{}, err
	}
	w, err := write(ctx, out, g, o, false)
	if err != nil {
		return WriteReport{}, err
	}
	w.LoseIf(w.Renumbered, lostIDs)
	return WriteReport{Format: o.Format, Lost: w.Lost, Warnings: w.Warnings}, nil
}

func writeIDMap(path string, g *graph.Graph) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	number := func(dst []byte, v uint32) []byte { return strconv.AppendUint(dst, uint64(v)+1, 10) }
	err = writeColumns(f, g, table.TSV, vertexRows(g), []Column{{Append: number}, idColumn(g)})
	if err != nil {
		return err
	}
	return f.Commit()
}

func write(ctx context.Context, out io.Writer, g *graph.Graph, o WriteOptions, mappable bool) (*format.Output, error) {
	if g.Cluster() != nil {
		return nil, errors.New("a graph that is spread over several ranks cannot be written as one file")
	}
	w := &format.Output{Context: ctx, To: out, Graph: g, Mappable: mappable, OptionalWeights: o.Source.OptionalWeights, MergedWeights: o.Source.Duplicates > 0 && g.Weighted()}
	w.LoseIf(o.Source.SelfLoops > 0 && !o.Source.LoopsKept, format.Plural(o.Source.SelfLoops, "self-loop"))
	w.LoseIf(w.MergedWeights,
		"the separate weights of "+format.Plural(o.Source.Duplicates, "repeated edge")+" (they are merged, where sssp would take the least)")
	o.Format.codec().Format.(format.Writer).Write(w)
	w.Flush()
	return w, w.Err
}
