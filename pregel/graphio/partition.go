package graphio

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/table"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A PartitionFormat is a form of partition file. The empty one means that it
// is told from the content when reading, and is PartitionTSV when writing.
type PartitionFormat string

const (
	PartitionTSV   PartitionFormat = "tsv"   // an id and its part on each line
	PartitionMETIS PartitionFormat = "metis" // a part on each line, in the order of the indexes
)

// ParsePartitionFormat returns the format with the given name, in any case.
// For "" and "auto" it returns the empty one.
func ParsePartitionFormat(name string) (PartitionFormat, error) {
	if strings.EqualFold(name, "auto") {
		return "", nil
	}
	f := PartitionFormat(strings.ToLower(name))
	return f, f.check()
}

func (f PartitionFormat) check() error {
	if f != "" && f != PartitionTSV && f != PartitionMETIS {
		return fmt.Errorf("unknown partition format %q; the formats are tsv and metis", string(f))
	}
	return nil
}

// PartitionOptions says how to read a partition.
type PartitionOptions struct {
	Format PartitionFormat
	// Partial allows a file that lacks vertices or has unknown ones. A part of
	// -1, or an empty cell, then also means none.
	Partial bool

	_ struct{}
}

// noPart is the label of a vertex that a partial file lacks.
const noPart = math.MaxUint32

// A Partition is the content of a partition file.
type Partition struct {
	// Labels has the part of each vertex held here, or math.MaxUint32 for none.
	Labels []uint32
	// K is the largest part in the file, plus one.
	K int
	// Unknown counts the rows whose vertex the graph does not have. The first
	// of them has UnknownID and is in UnknownLine.
	Unknown     int
	UnknownID   string
	UnknownLine int64

	_ struct{}
}

// ReadPartition reads the parts of g's vertices from a file of text or Parquet,
// from a folder of such files, or for "-" from standard input.
//
// A vertex that is given two different parts is an error, and
// so is one that is missing or unknown, unless o.Partial.
//
// On a share, all ranks must call it together, and only rank 0 reads the file.
func ReadPartition(path string, g *graph.Graph, o PartitionOptions) (Partition, error) {
	if err := o.Format.check(); err != nil {
		return Partition{}, err
	}
	return newMatcher(g, o).read(path)
}

func newMatcher(g *graph.Graph, o PartitionOptions) *matcher {
	m := &matcher{ctx: context.Background(), PartitionOptions: o, ids: (*idtable.Table)(g.IDs()), total: g.NumVertices()}
	if s := portion.Of(g); s != nil {
		m.cluster, m.indexes = s.Cluster, s.Index[:g.Len()]
	}
	return m
}

// WritePartition writes the labels of g's vertices, as [WriteValues] does.
func WritePartition(w io.Writer, g *graph.Graph, labels []uint32, f PartitionFormat) error {
	if err := f.check(); err != nil {
		return err
	}
	if err := checkLabels(g, labels); err != nil {
		return err
	}
	part := func(dst []byte, slot uint32) []byte { return strconv.AppendUint(dst, uint64(labels[slot]), 10) }
	if f == PartitionMETIS {
		return writeColumns(w, g, table.TSV, vertexRows(g), []Column{{Append: part}})
	}
	return WriteValues(w, g, part)
}

// checkLabels also allows a label for each slot of a share.
func checkLabels(g *graph.Graph, labels []uint32) error {
	if len(labels) != g.Len() && len(labels) != g.NumSlots() {
		return fmt.Errorf("%d labels for %s", len(labels), format.Plural(g.Len(), "vertex"))
	}
	return nil
}
