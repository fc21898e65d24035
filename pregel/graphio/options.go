package graphio

import (
	"fmt"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
)

// A WeightUse says which edge weights of a file to keep.
type WeightUse uint8

const (
	// DeclaredWeights keeps those of a METIS file or of a snapshot of one. In
	// other files the number beside an edge is often a time or a distance.
	DeclaredWeights WeightUse = iota
	// AllWeights keeps whatever weights the file has.
	AllWeights
	// NoWeights keeps none.
	NoWeights
)

// A HeaderUse says whether an edge list starts with a row of column names.
type HeaderUse uint8

const (
	DetectHeader HeaderUse = iota // tell from the content
	WithHeader                    // --header
	NoHeader                      // --no-header
)

// Options says how to read a graph. The zero value suits most files.
type Options struct {
	// Format insists on a format.
	Format Format
	// Undirected adds the reverse of each arc, unless the file is undirected already.
	Undirected bool
	// KeepLoops keeps the arcs from a vertex to itself.
	KeepLoops bool
	Weights   WeightUse
	// NonNegative refuses a file in which a weight that is kept is negative.
	NonNegative bool
	Merge       graph.Merge

	// Columns picks an edge list's source, target and optional weight column,
	// by name or by number from 1: "from,to" or "2,3,5".
	Columns string
	Header  HeaderUse
	// Separator is an edge list's separator: one ASCII character, or tab,
	// space, comma, semicolon or pipe.
	Separator string
	// Encoding names the encoding of text that has no byte-order mark, as web
	// pages do. By default it is UTF-8, or Windows-1252 where that is invalid.
	Encoding string
	// VerticesFile names a file with an id at the start of each line. These
	// are vertices even if they have no edge.
	VerticesFile string

	// Workers limits the goroutines at work; 0 means one for each processor.
	// The graph does not depend on it.
	Workers int
	// Progress is told how many bytes have been read, and of how many, or 0 if
	// that is unknown. Its calls come from any goroutine, one at a time.
	Progress func(done, total int64)

	// Cluster, if it has several ranks, makes reading collective: each rank
	// calls with the same path and options, and gets its share of the graph.
	Cluster graph.Cluster
	// Placement names a partition file, which puts part p on rank p modulo the
	// number of ranks. By default a vertex is placed by the hash of its id.
	Placement string

	_ struct{}
}

// separator returns the separator that was asked for, or "".
func (o *Options) separator() (string, error) {
	named := map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
	if s, ok := named[strings.ToLower(o.Separator)]; ok {
		return s, nil
	}
	if s := o.Separator; len(s) > 1 || strings.ContainsAny(s, "\"\r\n0123456789") {
		return "", fmt.Errorf("--separator %q is not one separating character, nor tab, space, comma, semicolon or pipe", s)
	}
	return o.Separator, nil
}
