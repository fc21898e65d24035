package graphio

import (
	"context"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// A WeightUse says which edge weights of a file to keep.
type WeightUse uint8

const (
	// DeclaredWeights keeps those of a METIS file or of a snapshot of one. In
	// other files the number beside an edge is often a time or a distance.
	DeclaredWeights WeightUse = iota
	// AllWeights keeps whatever weights the file has. Where several columns could
	// be they, the error lists them.
	AllWeights
	// NoWeights keeps none.
	NoWeights
	// AnyWeights is AllWeights for a graph that is only passed on: where several
	// columns could be the weights it takes the first, with a note.
	AnyWeights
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
	// Directed takes each edge as one arc, even if the file says that it is undirected.
	Directed bool
	// KeepLoops keeps the arcs from a vertex to itself.
	KeepLoops bool
	Weights   WeightUse
	// NonNegative refuses a file in which a weight that is kept is negative.
	NonNegative bool
	Merge       graph.Merge

	// Columns picks a table's source and target column, its weight column, or all
	// three, by name or by number from 1: "from,to", "km" or "2,3,5". The weight
	// may also be an attribute of NetworkX, GraphML or GML.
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
	// Member picks the graph in a folder or archive: a file, a folder, or a
	// pattern such as "edges-*" for parts.
	Member string
	// IDs names the attribute of GraphML's or GML's nodes that holds their ids,
	// or is "id" for their own.
	IDs string
	// Legacy makes the guesses of the first release, so that a run which it began
	// can go on with the same graph.
	Legacy bool

	// Memory, if not 0, limits the bytes that the process holds with no file behind them.
	// A snapshot is then mapped, and must not be written to while it is in use. Arcs that
	// do not fit go to temporary files, in $TMPDIR or else TempDir or /var/tmp, and work
	// on the graph that cannot fit is refused. Mappings last as long as the process.
	Memory  int64
	TempDir string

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

// forFormats returns what the formats are told.
func (o *Options) forFormats(ctx context.Context) format.Options {
	var budget *memory.Budget
	if o.Memory > 0 {
		const workerBytes = 24e6 // A worker's buffers take a few megabytes.
		budget = &memory.Budget{Limit: o.Memory, Dir: o.TempDir}
		o.Workers = min(pool.Workers(o.Workers), int(max(1, min(o.Memory/workerBytes, 1<<20))))
	}
	return format.Options{
		Budget:  budget,
		Context: ctx, Undirected: o.Undirected, Directed: o.Directed, KeepLoops: o.KeepLoops, NonNegative: o.NonNegative,
		Least: o.Merge == graph.MergeMin, Legacy: o.Legacy, Weights: format.WeightUse(o.Weights), Header: format.HeaderUse(o.Header),
		Columns: o.Columns, Separator: o.Separator, IDs: o.IDs, Workers: o.Workers, Progress: o.Progress,
	}
}
