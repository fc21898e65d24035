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
	c   graph.Cluster
	own assemble.Bitmap // of indexes; an index's rank in it is its slot
}

// Build returns this rank's share of the graph whose edges the ranks have
// collected between them, and the loops and merged arcs of the whole.
func Build(c graph.Cluster, edges *assemble.Collector, p Plan) (g *graph.Graph, loops, merged int64, err error) {
	read, batches, err := edges.Number(p.Workers)
	if err != nil {
		return nil, 0, 0, err
	}
	assemble.Release(assemble.Count(batches) * 4)
	b := &builder{Plan: p, c: c}
	var places []place
	if b.vertices, places, err = number(c, read, batches, p.Placer); err != nil {
		return nil, 0, 0, err
	}
	if err := p.Check(b.total); err != nil {
		return nil, 0, 0, err
	}
	b.own = b.reached(b.indexes)
	b.own.Seal()
	assemble.Release(assemble.Count(batches) * 4)

	var owners []uint32
	out, err := b.shuffle(func(send *outbox) bool {
		if len(batches) == 0 {
			places = nil
			return false
		}
		loops += assemble.Expand(batches[:1], p.Rules)
		owners = owners[:0]
		for i, arc := range batches[0].Pairs {
			from := places[arc.From]
			owners, batches[0].Pairs[i] = append(owners, from.owner), assemble.Pair{From: from.index, To: places[arc.To].index}
		}
		send.add(owners, batches[0].Pairs, batches[0].Weights)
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

// Held is the vertices that a rank is to own, of Total: their indexes, which
// ascend, their ids and their weights.
type Held struct {
	Total   int
	Indexes []uint32
	IDs     *idtable.Table
	Weights []int64
}

// FromArcs returns a share of the graph whose expanded arcs, between indexes, the
// ranks have between them. It empties the batches.
func FromArcs(c graph.Cluster, held Held, batches []*assemble.Batch, p Plan) (*graph.Graph, error) {
	b := &builder{Plan: p, c: c, vertices: &vertices{total: held.Total, ids: held.IDs, indexes: held.Indexes}}
	if err := b.register(c); err != nil {
		return nil, err
	}
	b.own = b.reached(b.indexes)
	b.own.Seal()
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
	for i, arc := range arcs {
		m := le.AppendUint64(o.messages[owners[i]], uint64(arc.From)|uint64(arc.To)<<32)
		if o.weighted {
			m = le.AppendUint64(m, math.Float64bits(weights[i]))
		}
		o.messages[owners[i]] = m
	}
}

// shuffle sends arcs to the owners of their sources, a round for each call of
// fill, and sorts those that arrive into rows of indexes.
func (b *builder) shuffle(fill func(*outbox) (more bool)) (assemble.Rows, error) {
	var batches []*assemble.Batch
	var open assemble.Batch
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
			open.Add(b.own.Rank(le.Uint32(m)), le.Uint32(m[4:]))
			if m = m[8:]; b.Weighted {
				open.Weigh(math.Float64frombits(le.Uint64(m)))
				m = m[8:]
			}
			if len(open.Pairs) == assemble.BatchSize {
				batches = append(batches, open.Clone())
				open.Reset()
			}
		}
		return nil
	})
	if err != nil {
		return assemble.Rows{}, err
	}
	assemble.Release(int64(kept))
	return assemble.Sort(append(batches, &open), len(b.indexes), b.total, b.indexes, b.Rules)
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

func (b *builder) transpose(out assemble.Rows) (assemble.Rows, error) {
	targets := b.reached(out.Targets)
	_, ownerOf, err := b.locate(targets)
	if err != nil {
		return assemble.Rows{}, err
	}
	v, at := 0, int64(0)
	var owners []uint32
	var arcs []assemble.Pair
	return b.shuffle(func(send *outbox) bool {
		weights := out.Weights[min(at, int64(len(out.Weights))):]
		owners, arcs = owners[:0], arcs[:0]
		for end := min(at+assemble.BatchSize, int64(len(out.Targets))); at < end; at++ {
			for at >= out.Offsets[v+1] {
				v++
			}
			arcs = append(arcs, assemble.Pair{From: out.Targets[at], To: b.indexes[v]})
		}
		for _, arc := range arcs {
			owners = append(owners, uint32(ownerOf[targets.Rank(arc.From)]))
		}
		send.add(owners, arcs, weights)
		return at < int64(len(out.Targets))
	})
}
