package spread

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sort"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A place is a vertex's index in the whole graph and the rank that owns it.
type place struct{ index, owner uint32 }

// A Placer returns the rank that is to own each of some vertices, which are
// given by id and index, of total. All ranks call it together, with different vertices.
type Placer func(ids *idtable.Table, indexes []uint32, total int) (owners []uint32, err error)

// vertices is the outcome of numbering, on one rank.
type vertices struct {
	total     int
	ids       *idtable.Table // of the vertices that it owns
	indexes   []uint32       // of the same, ascending
	directory []int32        // as in portion.Share
	owners    []uint16       // of all vertices, where each rank can afford to know them
}

// number gives each id the index that one process would, and an owner. It
// returns the places of the ids that this rank has read.
//
// Each id is registered with the rank that its hash names, which so learns
// where it first appears. The registrars then sort their ids between them.
func number(c graph.Cluster, read *idtable.Table, batches []*assemble.Batch, placer Placer) (*vertices, []place, error) {
	positions := make([]uint64, read.Len())
	assemble.FirstAppearances(batches, read.Len(), func(v uint32, position uint64) { positions[v] = position })
	var registry idtable.Set
	var firsts []uint64
	q, err := ask(c, read.Len(), func(dst []byte, i int) ([]byte, int) {
		dst = read.Append(le.AppendUint64(dst, positions[i]), uint32(i))
		return dst, int(idtable.Hash(dst[8:]) % uint64(c.Size()))
	}, func(record []byte) uint32 {
		at := registry.Intern(record[8:], idtable.Hash(record[8:]))
		if int(at) == len(firsts) {
			firsts = append(firsts, le.Uint64(record))
		}
		firsts[at] = min(firsts[at], le.Uint64(record))
		return at
	})
	if err != nil {
		return nil, nil, err
	}
	ids, count := registry.List, read.Len()
	assemble.Release(32 * int64(count))
	keys, err := sortKeys(c, &ids, firsts)
	if err != nil {
		return nil, nil, err
	}
	indexes, total, err := rank(c, keys)
	if err != nil {
		return nil, nil, err
	}
	assemble.Release(32 * int64(count))
	owners := slices.Repeat([]uint32{uint32(c.Rank())}, ids.Len())
	if placer != nil {
		if owners, err = placer(idtable.FromList(ids), indexes, total); err != nil {
			return nil, nil, err
		}
	}
	places := make([]place, count)
	err = q.answer(func(dst []byte, at uint32) []byte {
		return le.AppendUint32(le.AppendUint32(dst, indexes[at]), owners[at])
	}, func(i int, answer []byte) { places[i] = place{le.Uint32(answer), le.Uint32(answer[4:])} })
	if err != nil {
		return nil, nil, err
	}
	v := &vertices{total: total}
	return v, places, v.settle(c, &ids, indexes, owners)
}

// sortKeys returns keys that order the ids by value if all in the cluster are
// numbers, and else by first appearance.
func sortKeys(c graph.Cluster, ids *idtable.List, firsts []uint64) (*idtable.List, error) {
	var names int64
	for i := range ids.Len() {
		if !idtable.IsNumber(ids.At(i)) {
			names++
		}
	}
	_, names, err := Sum(c, names)
	keys := &idtable.List{Ends: make([]uint64, 0, ids.Len())}
	var key []byte
	for i := range ids.Len() {
		if names > 0 {
			key = binary.BigEndian.AppendUint64(key[:0], firsts[i])
		} else {
			key = idtable.AppendSortKey(key[:0], ids.At(i))
		}
		keys.Add(key)
	}
	return keys, err
}

// rank is a sample sort. It returns each key's position among the distinct
// keys of all ranks, and their number.
func rank(c graph.Cluster, keys *idtable.List) (indexes []uint32, total int, err error) {
	const samplesPerRank = 64
	var sample [][]byte
	for i := range min(samplesPerRank, keys.Len()) {
		sample = append(sample, keys.At(int(int64(i)*int64(keys.Len())/int64(min(samplesPerRank, keys.Len())))))
	}
	samples, err := Gather(c, sample)
	if err != nil {
		return nil, 0, err
	}
	sample = slices.Concat(samples...)
	slices.SortFunc(sample, bytes.Compare)

	var held idtable.List
	q, err := ask(c, keys.Len(), func(dst []byte, i int) ([]byte, int) {
		key := keys.At(i)
		return append(dst, key...), sort.Search(c.Size()-1, func(r int) bool {
			return bytes.Compare(key, sample[(r+1)*len(sample)/c.Size()]) < 0
		})
	}, func(key []byte) uint32 {
		held.Add(key)
		return uint32(held.Len() - 1)
	})
	if err != nil {
		return nil, 0, err
	}
	below, all, err := Sum(c, int64(held.Len()))
	if err != nil {
		return nil, 0, err
	} else if all > graph.MaxVertices {
		return nil, 0, assemble.ErrTooManyVertices
	}
	assemble.Recycle(64 * int64(held.Len()))
	position := make([]uint32, held.Len())
	for i, at := range idtable.Order(&held) {
		position[at] = uint32(below) + uint32(i)
	}
	indexes = make([]uint32, keys.Len())
	err = q.answer(func(dst []byte, at uint32) []byte { return le.AppendUint32(dst, position[at]) },
		func(i int, answer []byte) { indexes[i] = le.Uint32(answer) })
	return indexes, int(all), err
}

// settle sends each registered id to its owner, and its owner to its home.
func (v *vertices) settle(c graph.Cluster, ids *idtable.List, indexes, owners []uint32) error {
	var arrived idtable.List
	var order []uint64 // an index and a position in arrived
	err := Send(c, ids.Len(), func(dst []byte, i int) ([]byte, int) {
		return append(le.AppendUint32(dst, indexes[i]), ids.At(i)...), int(owners[i])
	}, func(_ int, record []byte) {
		order = append(order, uint64(le.Uint32(record))<<32|uint64(arrived.Len()))
		arrived.Add(record[4:])
	})
	if err != nil {
		return err
	}
	slices.Sort(order)
	own := idtable.List{Text: make([]byte, 0, len(arrived.Text)), Ends: make([]uint64, 0, len(order))}
	v.indexes = make([]uint32, len(order))
	for slot, entry := range order {
		v.indexes[slot] = uint32(entry >> 32)
		own.Add(arrived.At(int(uint32(entry))))
	}
	v.ids = idtable.FromList(own)
	return v.register(c)
}

// register tells each vertex's home of its owner.
func (v *vertices) register(c graph.Cluster) error {
	run := v.run(c)
	v.directory = make([]int32, max(0, min(run, v.total-run*c.Rank())))
	return Send(c, len(v.indexes), func(dst []byte, i int) ([]byte, int) {
		return le.AppendUint32(dst, v.indexes[i]), int(v.indexes[i]) / run
	}, func(from int, record []byte) { v.directory[int(le.Uint32(record))%run] = int32(from) })
}

// run is the number of indexes that a rank is home to.
func (v *vertices) run(c graph.Cluster) int { return portion.HomeRun(v.total, c.Size()) }

// ownersOf asks the homes of some vertices for their owners.
func (v *vertices) ownersOf(c graph.Cluster, indexes []uint32) ([]int32, error) {
	run, owners := v.run(c), make([]int32, len(indexes))
	if v.owners != nil {
		for i, index := range indexes {
			owners[i] = int32(v.owners[index])
		}
		return owners, nil
	}
	q, err := ask(c, len(indexes), func(dst []byte, i int) ([]byte, int) {
		return le.AppendUint32(dst, indexes[i]), int(indexes[i]) / run
	}, func(record []byte) uint32 { return uint32(v.directory[int(le.Uint32(record))%run]) })
	if err != nil {
		return nil, err
	}
	return owners, q.answer(le.AppendUint32, func(i int, answer []byte) { owners[i] = int32(le.Uint32(answer)) })
}
