package reshape

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// A builder is an Edit at work.
type builder struct {
	Edit
	old  *graph.Graph
	to   []uint32 // the new index of each old slot
	held spread.Held
	// added has the new index of each of AddVertices.
	added []uint32
}

// number gives the groups their indexes. A group is held where the vertex that
// names it was.
func (b *builder) number() error {
	g, groups := b.old, b.Groups
	if groups == nil {
		groups = g.Indexes()
	}
	names := assemble.NewBitmap(g.NumVertices())
	for _, name := range groups {
		if name != Dropped {
			names.Add(name)
		}
	}
	ranks, err := graph.Gather(g, names)
	if err != nil {
		return err
	}
	for other := range slices.Chunk(ranks, len(names)) {
		names.Include(other)
	}
	b.held.Total, b.to = names.Seal(), make([]uint32, g.Len())
	picks := make([]uint32, 0, min(g.Len(), b.held.Total))
	for slot, name := range groups {
		if b.to[slot] = Dropped; name != Dropped {
			b.to[slot] = names.Rank(name)
		}
		if names.Has(g.Index(uint32(slot))) {
			picks = append(picks, uint32(slot))
		}
	}
	if b.held.IDs = (*idtable.Table)(g.IDs()).Pick(picks); g.Cluster() != nil {
		for _, slot := range picks {
			b.held.Indexes = append(b.held.Indexes, names.Rank(g.Index(slot)))
		}
	}
	if b.to, err = graph.WithGhosts(g, b.to); err != nil {
		return err
	}
	err = b.addVertices()
	if _, each := g.VertexWeights(); each > 0 {
		b.held.Weights = make([]int64, each*b.held.IDs.Len())
	}
	return err
}

// addVertices numbers the added vertices, and deals them to the ranks in turn.
func (b *builder) addVertices() error {
	g, ids, rank, size := b.old, slices.Clone(b.AddVertices), 0, 1
	if c := g.Cluster(); c != nil {
		rank, size = c.Rank(), c.Size()
		all, err := spread.Exchange(c, slices.Repeat([][]string{ids}, size))
		if ids = slices.Concat(all...); err != nil {
			return err
		}
	}
	if len(ids) == 0 {
		return nil
	}
	slices.SortFunc(ids, compareIDs)
	ids = slices.Compact(ids)
	type known struct{ position, index uint32 }
	var found []known
	for i, id := range ids {
		if id == "" || len(id) > idtable.MaxLength {
			return fmt.Errorf("cannot add a vertex whose id has %d bytes: the limits are 1 and %d", len(id), idtable.MaxLength)
		} else if slot, ok := g.IDs().Find(id); ok {
			found = append(found, known{uint32(i), b.to[slot]})
		}
	}
	found, err := graph.Gather(g, found)
	index := make(map[string]uint32, len(ids))
	for _, k := range found {
		index[ids[k.position]] = k.index
	}
	held := b.held.IDs.List()
	for _, id := range ids {
		if _, ok := index[id]; ok {
			continue
		}
		if index[id] = uint32(b.held.Total); b.held.Total%size == rank {
			held.Add([]byte(id))
			b.held.Indexes = append(b.held.Indexes, index[id])
		}
		b.held.Total++
	}
	for _, id := range b.AddVertices {
		b.added = append(b.added, index[id])
	}
	if b.held.IDs = idtable.FromList(held); b.held.Total > graph.MaxVertices {
		return assemble.ErrTooManyVertices
	}
	return err
}

// compareIDs puts numbers first, by value, and then names by their bytes.
func compareIDs(a, b string) int {
	key := func(id []byte) []byte {
		if idtable.IsNumber(id) {
			return idtable.AppendSortKey([]byte{0}, id)
		}
		return append([]byte{1}, id...)
	}
	return bytes.Compare(key([]byte(a)), key([]byte(b)))
}
