package spread

import (
	"slices"
	"strconv"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/plain"
)

// numberDense is number for ids that are numbers, and few beside a rank's share of the edges,
// so that each rank can know them all. It returns the edges between indexes, or nil for other ids.
func numberDense(c graph.Cluster, edges *assemble.Collector, placer Placer, workers int) (*vertices, []*assemble.Batch, error) {
	ranks, err := Gather(c, edges.Extent())
	var all assemble.Extent
	for _, e := range ranks {
		all = assemble.Extent{Pairs: all.Pairs + e.Pairs, Largest: max(all.Largest, e.Largest), Names: all.Names || e.Names}
	}
	if size := int64(c.Size()); err != nil || all.Names || all.Pairs == 0 || int64(all.Largest)*max(8, size) > 16*all.Pairs/size {
		return nil, nil, err
	}
	numbers := edges.Numbers(all.Largest, workers)
	sets, err := plain.Exchange(c, slices.Repeat([][]assemble.Word{numbers}, c.Size()))
	if err != nil {
		return nil, nil, err
	}
	for _, set := range sets {
		numbers.Include(set)
	}
	v := &vertices{total: numbers.Seal()}
	if err := v.place(c, numbers, placer); err != nil {
		return nil, nil, err
	}
	var own []uint64
	index := uint32(0)
	for number := range numbers.All() {
		if int(v.owners[index]) == c.Rank() {
			own, v.indexes = append(own, uint64(number)), append(v.indexes, index)
		}
		index++
	}
	v.ids = idtable.FromNumbers(own)
	return v, edges.NumberBy(numbers, workers), nil
}

// place finds the owner of every vertex. A placer is asked of each by the rank that its hash names.
func (v *vertices) place(c graph.Cluster, numbers assemble.Bitmap, placer Placer) (err error) {
	type placed struct{ index, owner uint32 }
	var id []byte
	var ids []uint64
	var indexes []uint32
	v.owners = make([]uint16, 0, v.total)
	for number := range numbers.All() {
		id = strconv.AppendUint(id[:0], uint64(number), 10)
		registrar := int(idtable.Hash(id) % uint64(c.Size()))
		if placer != nil && registrar == c.Rank() {
			ids, indexes = append(ids, uint64(number)), append(indexes, uint32(len(v.owners)))
		}
		v.owners = append(v.owners, uint16(registrar))
	}
	if placer != nil {
		owners, err := placer(idtable.FromNumbers(ids), indexes, v.total)
		if err != nil {
			return err
		}
		own := make([]placed, len(owners))
		for i, owner := range owners {
			own[i] = placed{indexes[i], owner}
		}
		ranks, err := plain.Exchange(c, slices.Repeat([][]placed{own}, c.Size()))
		if err != nil {
			return err
		}
		for _, p := range slices.Concat(ranks...) {
			v.owners[p.index] = uint16(p.owner)
		}
	}
	run := v.run(c)
	for _, owner := range v.owners[min(v.total, run*c.Rank()):min(v.total, run*(c.Rank()+1))] {
		v.directory = append(v.directory, int32(owner))
	}
	return nil
}
