package spread

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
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
	b.own = assemble.NewBitmap(b.total)
	for _, index := range b.indexes {
		b.own.Add(index)
	}
	b.own.Seal()
	assemble.Release(assemble.Count(batches) * 4)

	out, err := b.shuffle(func(send *outbox) bool {
		if len(batches) == 0 {
			places = nil
			return false
		}
		loops += assemble.Expand(batches[:1], p.Rules)
		for i, arc := range batches[0].Pairs {
			from := places[arc.From]
			send.add(from.owner, from.index, places[arc.To].index, batches[0].Weights, int64(i))
		}
		*batches[0], batches = assemble.Batch{}, batches[1:]
		return true
	})
	if err != nil {
		return nil, 0, 0, err
	}
	var in assemble.Rows
	if !p.Undirected {
		if in, err = b.transpose(out); err != nil {
			return nil, 0, 0, err
		}
	}
	if _, loops, err = Sum(c, loops); err != nil {
		return nil, 0, 0, err
	}
	if _, merged, err = Sum(c, out.Merged); err != nil {
		return nil, 0, 0, err
	}
	g, err = b.share(out, in)
	return g, loops, merged, err
}

// An outbox is the messages of one round of arcs.
type outbox struct {
	messages [][]byte
	weighted bool
}

func (o *outbox) add(owner, from, to uint32, weights []float64, at int64) {
	m := le.AppendUint64(o.messages[owner], uint64(from)|uint64(to)<<32)
	if o.weighted {
		m = le.AppendUint64(m, math.Float64bits(weights[at]))
	}
	o.messages[owner] = m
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

// ghosts returns the targets that are not owned here: as a set, in order, and
// their owners.
func (b *builder) ghosts(targets ...[]uint32) (assemble.Bitmap, []uint32, []int32, error) {
	set := assemble.NewBitmap(b.total)
	for _, list := range targets {
		for _, index := range list {
			if !b.own.Has(index) {
				set.Add(index)
			}
		}
	}
	indexes := slices.AppendSeq(make([]uint32, 0, set.Seal()), set.All())
	owners, err := b.ownersOf(b.c, indexes)
	return set, indexes, owners, err
}

func (b *builder) transpose(out assemble.Rows) (assemble.Rows, error) {
	ghosts, _, owners, err := b.ghosts(out.Targets)
	if err != nil {
		return assemble.Rows{}, err
	}
	v, at, self := 0, int64(0), uint32(b.c.Rank())
	return b.shuffle(func(send *outbox) bool {
		for end := min(at+assemble.BatchSize, int64(len(out.Targets))); at < end; at++ {
			for at >= out.Offsets[v+1] {
				v++
			}
			to, owner := out.Targets[at], self
			if ghosts.Has(to) {
				owner = uint32(owners[ghosts.Rank(to)])
			}
			send.add(owner, to, b.indexes[v], out.Weights, at)
		}
		return at < int64(len(out.Targets))
	})
}
