package spread

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// Exchange sends out[r] to each rank r, and returns what each sent here.
func Exchange[T any](c graph.Cluster, out [][]T) (in [][]T, err error) {
	batches := make([][]byte, len(out))
	for r, values := range out {
		w := codec.NewBuffer()
		if codec.WriteList(w, values); w.Err() != nil {
			return nil, w.Err()
		}
		batches[r] = w.Bytes()
	}
	if batches, err = c.Exchange(batches); err != nil {
		return nil, err
	}
	for _, batch := range batches {
		r := codec.FromBytes(batch)
		if in = append(in, codec.ReadList[T](r, nil)); r.Err() != nil {
			return nil, r.Err()
		}
	}
	return in, nil
}

// owners returns the rank that owns each of some vertices of a share's graph.
func owners(s *portion.Share, indexes []uint32) ([]int32, error) {
	v := vertices{total: s.NumVertices, directory: s.Directory}
	return v.ownersOf(s.Cluster, indexes)
}

// Deliver takes each value to the owner of the vertex with the index beside it,
// and returns those that have come here, with their vertices' slots.
func Deliver[T any](g *graph.Graph, indexes []uint32, values []T) (slots []uint32, arrived []T, err error) {
	s := portion.Of(g)
	if s == nil {
		return indexes, values, nil
	}
	ranks, err := owners(s, indexes)
	if err != nil {
		return nil, nil, err
	}
	type parcel struct {
		index uint32
		value T
	}
	out := make([][]parcel, s.Cluster.Size())
	for i, rank := range ranks {
		out[rank] = append(out[rank], parcel{indexes[i], values[i]})
	}
	in, err := Exchange(s.Cluster, out)
	for _, p := range slices.Concat(in...) {
		slot, _ := g.Slot(p.index)
		slots, arrived = append(slots, slot), append(arrived, p.value)
	}
	return slots, arrived, err
}

// Fetch asks the owners of some vertices for their values, which value gives by
// slot. It asks once for each vertex, and returns what finds an answer by index.
func Fetch[T any](g *graph.Graph, indexes []uint32, value func(slot uint32) T) (func(index uint32) T, error) {
	s := portion.Of(g)
	if s == nil {
		return value, nil
	}
	indexes = slices.Compact(slices.Sorted(slices.Values(indexes)))
	ranks, err := owners(s, indexes)
	if err != nil {
		return nil, err
	}
	wanted := make([][]uint32, s.Cluster.Size())
	for i, rank := range ranks {
		wanted[rank] = append(wanted[rank], indexes[i])
	}
	if wanted, err = Exchange(s.Cluster, wanted); err != nil {
		return nil, err
	}
	answers := make([][]T, len(wanted))
	for rank, asked := range wanted {
		for _, index := range asked {
			slot, _ := g.Slot(index)
			answers[rank] = append(answers[rank], value(slot))
		}
	}
	if answers, err = Exchange(s.Cluster, answers); err != nil {
		return nil, err
	}
	values := make([]T, len(indexes))
	for i, rank := range ranks {
		values[i], answers[rank] = answers[rank][0], answers[rank][1:]
	}
	return func(index uint32) T {
		at, _ := slices.BinarySearch(indexes, index)
		return values[at]
	}, nil
}
