package graph

import (
	"fmt"
	"math"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A Merge says what an arc weighs that was given more than once.
type Merge uint8

const (
	MergeSum Merge = iota // the sum of its weights, whatever their order
	MergeMin              // the least of them
)

// BuildOptions says what the edges of a new graph mean.
type BuildOptions struct {
	// Undirected makes each edge two opposite arcs.
	Undirected bool
	// Weighted keeps the weights, which must be finite. Otherwise they are ignored.
	Weighted bool
	// KeepLoops keeps the edges from a vertex to itself.
	KeepLoops bool
	Merge     Merge

	_ struct{}
}

// A Builder makes a graph from edges between ids. An id is any text of 1 to
// 32767 bytes. A Builder is not safe for concurrent use.
type Builder struct {
	options   BuildOptions
	batch     assemble.Batch
	collector assemble.Collector
	err       error
	dropped   bool // a weight was given and is not kept
}

// NewBuilder returns a builder with no vertices.
func NewBuilder(o BuildOptions) *Builder { return &Builder{options: o} }

// AddVertex adds a vertex, if it is new. Only one without edges needs this.
func (b *Builder) AddVertex(id string) {
	b.makeRoom()
	b.batch.Add(b.key(id), assemble.None)
}

// AddEdge adds an edge of weight 1, and its ends if they are new.
func (b *Builder) AddEdge(from, to string) { b.AddWeightedEdge(from, to, 1) }

// AddWeightedEdge adds an edge, and its ends if they are new.
func (b *Builder) AddWeightedEdge(from, to string, w float64) {
	b.makeRoom()
	b.batch.Add(b.key(from), b.key(to))
	if b.dropped = b.dropped || b.options.drops(w); b.options.Weighted {
		b.batch.Weigh(w)
		if !finite(w) {
			b.fail(fmt.Errorf("the edge from %q to %q weighs %v", from, to, w))
		}
	}
}

// Build returns the graph, or the first fault in what was added. It leaves the
// builder empty.
func (b *Builder) Build() (*Graph, error) {
	b.flush()
	ids, batches, err := b.collector.Number(0)
	b.fail(err)
	if err, b.err = b.err, nil; err != nil {
		return nil, fmt.Errorf("graph: %w", err)
	}
	dropped := b.dropped
	b.dropped = false
	return b.options.build((*IDs)(ids), batches, dropped)
}

func (b *Builder) key(id string) uint32 {
	if id == "" || len(id) > idtable.MaxLength {
		b.fail(fmt.Errorf("an id of %d bytes is outside the limits of 1 and %d", len(id), idtable.MaxLength))
		return 0
	}
	return b.batch.Key([]byte(id))
}

func (b *Builder) makeRoom() {
	if len(b.batch.Pairs) >= assemble.BatchSize {
		b.flush()
	}
}

func (b *Builder) flush() {
	b.fail(b.collector.Put(&b.batch))
	b.batch.Reset()
	b.batch.Seq++
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// An Edge joins two vertices, given by index.
type Edge struct {
	From, To uint32
	Weight   float64
}

// FromEdges returns a graph of n vertices, whose ids are their indexes.
func FromEdges(n int, edges []Edge, o BuildOptions) (*Graph, error) {
	if n < 0 || n > MaxVertices {
		return nil, fmt.Errorf("graph: %d vertices are outside the limits of 0 and %d", n, MaxVertices)
	}
	var batches []*assemble.Batch
	dropped := false
	for i, e := range edges {
		if v := max(e.From, e.To); int64(v) >= int64(n) {
			return nil, fmt.Errorf("graph: edge %d names vertex %d of %d", i, v, n)
		}
		if i%assemble.BatchSize == 0 {
			batches = append(batches, &assemble.Batch{Pairs: make([]assemble.Pair, 0, min(assemble.BatchSize, len(edges)-i))})
		}
		b := batches[len(batches)-1]
		b.Add(e.From, e.To)
		if dropped = dropped || o.drops(e.Weight); o.Weighted {
			if !finite(e.Weight) {
				return nil, fmt.Errorf("graph: edge %d weighs %v", i, e.Weight)
			}
			b.Weigh(e.Weight)
		}
	}
	return o.build(Sequence(0, n), batches, dropped)
}

// drops reports whether a weight is lost that someone has meant to give.
func (o BuildOptions) drops(w float64) bool { return !o.Weighted && w != 0 && w != 1 }

func (o BuildOptions) build(ids *IDs, batches []*assemble.Batch, dropped bool) (*Graph, error) {
	rules := assemble.Rules{Mirror: o.Undirected, Weighted: o.Weighted, KeepLoops: o.KeepLoops, Least: o.Merge == MergeMin}
	assemble.Expand(batches, rules)
	rows, err := assemble.Sort(batches, ids.Len(), ids.Len(), nil, rules)
	if err != nil {
		return nil, fmt.Errorf("graph: %w", err)
	}
	attrs := Attributes{IDs: ids, Undirected: o.Undirected}
	if dropped {
		portion.NoteDroppedWeights(&attrs, "the graph was built without BuildOptions.Weighted, so each weighs 1")
	}
	return FromView(*viewOf(rows), attrs)
}

func finite(w float64) bool { return !math.IsNaN(w) && !math.IsInf(w, 0) }
