package spread

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

// A Plan says what graph to make of the edges. It is the same on every rank,
// but for VertexWeights.
type Plan struct {
	assemble.Rules
	Undirected bool
	// Placer is nil for placement by the hash of the id.
	Placer Placer
	// Check may refuse the graph once its number of vertices is known.
	Check func(vertices int) error
	// VertexWeights, on rank 0, has WeightsPerVertex for each index.
	VertexWeights    []int64
	WeightsPerVertex int
}

type builder struct {
	Plan
	*vertices
	c         graph.Cluster
	own       assemble.Bitmap // of indexes; an index's rank in it is its slot
	unordered bool
}

// Build returns this rank's share of the graph whose edges the ranks have
// collected between them, and the loops and merged arcs of the whole.
func Build(c graph.Cluster, edges *assemble.Collector, p Plan) (g *graph.Graph, loops, merged int64, err error) {
	b := &builder{Plan: p, c: c}
	batches, places, err := b.number(edges)
	if err != nil {
		return nil, 0, 0, err
	}
	if err := p.Check(b.total); err != nil {
		return nil, 0, 0, err
	}
	b.own = b.reached(b.indexes)
	b.own.Seal()

	var owners []uint32
	out, err := b.shuffle(func(send *outbox) bool {
		if len(batches) == 0 {
			places = nil
			return false
		}
		loops += assemble.Expand(batches[:1], p.Rules)
		arcs := batches[0].Pairs
		owners = slices.Grow(owners[:0], len(arcs))[:len(arcs)]
		for i, arc := range arcs {
			if places == nil {
				owners[i] = uint32(b.owners[arc.From])
			} else {
				from := places[arc.From]
				owners[i], arcs[i] = from.owner, assemble.Pair{From: from.index, To: places[arc.To].index}
			}
		}
		send.add(owners, arcs, batches[0].Weights)
		*batches[0], batches = assemble.Batch{}, batches[1:]
		return true
	})
	if err != nil {
		return nil, 0, 0, err
	}
	if _, loops, err = Sum(c, loops); err != nil {
		return nil, 0, 0, err
	}
	if _, merged, err = Sum(c, out.Merged); err != nil {
		return nil, 0, 0, err
	}
	weights, err := b.vertexWeights()
	if err != nil {
		return nil, 0, 0, err
	}
	g, err = b.share(out, weights)
	return g, loops, merged, err
}

// number numbers the vertices, and returns the edges. Unless there are places to say
// what their ends stand for, those are indexes.
func (b *builder) number(edges *assemble.Collector) (batches []*assemble.Batch, places []place, err error) {
	if b.vertices, batches, err = numberDense(b.c, edges, b.Placer, b.Workers); err != nil || b.vertices != nil {
		return batches, nil, err
	}
	read, batches, err := edges.Number(b.Workers)
	if err != nil {
		return nil, nil, err
	}
	assemble.Release(assemble.Count(batches) * 4)
	b.vertices, places, err = number(b.c, read, batches, b.Placer)
	assemble.Release(assemble.Count(batches) * 4)
	return batches, places, err
}

// Held is the vertices that a rank is to own, of Total: their indexes, which
// ascend, their ids and their weights.
type Held struct {
	Total   int
	Indexes []uint32
	IDs     *idtable.Table
	Weights []int64
}

func newBuilder(c graph.Cluster, held Held, p Plan) (*builder, error) {
	b := &builder{Plan: p, c: c, vertices: &vertices{total: held.Total, ids: held.IDs, indexes: held.Indexes}}
	b.own = b.reached(b.indexes)
	b.own.Seal()
	return b, b.register(c)
}

// FromRows returns the share of an undirected graph without loops that has the given
// rows of indexes, which are in no order.
func FromRows(c graph.Cluster, held Held, rows assemble.Rows, p Plan) (*graph.Graph, error) {
	b, err := newBuilder(c, held, p)
	if b.unordered = true; err != nil {
		return nil, err
	}
	return b.share(rows, held.Weights)
}

// FromArcs returns a share of the graph whose expanded arcs, between indexes, the
// ranks have between them. It empties the batches.
func FromArcs(c graph.Cluster, held Held, batches []*assemble.Batch, p Plan) (*graph.Graph, error) {
	b, err := newBuilder(c, held, p)
	if err != nil {
		return nil, err
	}
	sources := assemble.NewBitmap(b.total)
	for _, batch := range batches {
		for _, arc := range batch.Pairs {
			sources.Add(arc.From)
		}
	}
	_, ownerOf, err := b.locate(sources)
	if err != nil {
		return nil, err
	}
	var owners []uint32
	out, err := b.shuffle(func(send *outbox) bool {
		if len(batches) == 0 {
			return false
		}
		owners = owners[:0]
		for _, arc := range batches[0].Pairs {
			owners = append(owners, uint32(ownerOf[sources.Rank(arc.From)]))
		}
		send.add(owners, batches[0].Pairs, batches[0].Weights)
		*batches[0], batches = assemble.Batch{}, batches[1:]
		return true
	})
	if err != nil {
		return nil, err
	}
	return b.share(out, held.Weights)
}

// An outbox is the messages of one round of arcs.
type outbox struct {
	messages [][]byte
	weighted bool
}

// add addresses each arc to its owner. Finding the owners is left to a loop of
// its own, whose cache misses can overlap.
func (o *outbox) add(owners []uint32, arcs []assemble.Pair, weights []float64) {
	size, at := 8, make([]int, len(o.messages))
	if o.weighted {
		size = 16
	}
	for _, owner := range owners {
		at[owner] += size
	}
	for r, m := range o.messages {
		o.messages[r], at[r] = slices.Grow(m, at[r]+1)[:len(m)+at[r]], len(m)
	}
	for i, arc := range arcs {
		m := o.messages[owners[i]][at[owners[i]]:]
		if le.PutUint64(m, uint64(arc.From)|uint64(arc.To)<<32); o.weighted {
			le.PutUint64(m[8:], math.Float64bits(weights[i]))
		}
		at[owners[i]] += size
	}
}

// shuffle sends arcs to the owners of their sources, a round for each call of
// fill, and sorts those that arrive into rows of indexes.
func (b *builder) shuffle(fill func(*outbox) (more bool)) (assemble.Rows, error) {
	var batches []*assemble.Batch
	var open *assemble.Batch
	garbage, kept := 0, 0
	err := Rounds(b.c, func(out [][]byte) (bool, error) {
		// What has been sent must make room for what arrives.
		if garbage > max(32<<20, kept/8) {
			assemble.Recycle(int64(garbage))
			garbage = 0
		}
		return fill(&outbox{out, b.Weighted}), nil
	}, func(_ int, m []byte) error {
		garbage, kept = garbage+2*len(m), kept+len(m)
		for len(m) > 0 {
			if open == nil || len(open.Pairs) == cap(open.Pairs) { // They grow with the graph.
				open = &assemble.Batch{Pairs: make([]assemble.Pair, 0, min(assemble.BatchSize, kept/8))}
				if batches = append(batches, open); b.Weighted {
					open.Weights = make([]float64, 0, cap(open.Pairs))
				}
			}
			pairs, weights := open.Pairs, open.Weights
			for len(m) > 0 && len(pairs) < cap(pairs) {
				pairs = append(pairs, assemble.Pair{From: b.own.Rank(le.Uint32(m)), To: le.Uint32(m[4:])})
				if m = m[8:]; b.Weighted {
					weights, m = append(weights, math.Float64frombits(le.Uint64(m))), m[8:]
				}
			}
			open.Pairs, open.Weights = pairs, weights
		}
		return nil
	})
	if err != nil {
		return assemble.Rows{}, err
	}
	assemble.Recycle(int64(kept))
	return assemble.Sort(batches, len(b.indexes), b.total, b.indexes, b.Rules)
}

// reached returns the set of the indexes in some lists.
func (b *builder) reached(lists ...[]uint32) assemble.Bitmap {
	set := assemble.NewBitmap(b.total)
	for _, list := range lists {
		for _, index := range list {
			set.Add(index)
		}
	}
	return set
}

// locate seals a set of indexes, and returns them in order, with their owners.
func (b *builder) locate(set assemble.Bitmap) ([]uint32, []int32, error) {
	indexes := slices.AppendSeq(make([]uint32, 0, set.Seal()), set.All())
	owners, err := b.ownersOf(b.c, indexes)
	return indexes, owners, err
}
