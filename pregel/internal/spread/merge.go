package spread

import (
	"cmp"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// Merge gives emit, on rank 0, the texts of all ranks in the order of their
// keys. text appends this rank's text number i of n, and its keys must ascend.
func Merge(c graph.Cluster, n int, text func(dst []byte, i int) ([]byte, uint64), emit func(key uint64, text []byte) error) error {
	var pending []byte // records of a key and a text
	var buf []byte
	var last uint64
	for i, bound := 0, uint64(0); bound != math.MaxUint64; {
		for ; i < n && len(pending) < roundSize; i++ {
			buf, last = text(append(buf[:0], make([]byte, 8)...), i)
			le.PutUint64(buf, last)
			pending = AppendRecord(pending, buf)
		}
		if i == n {
			last = math.MaxUint64
		}
		// Every key up to the least of the ranks' last ones has been made.
		lasts, err := Gather(c, last)
		if err != nil {
			return err
		}
		bound = slices.Min(lasts)
		out := make([][]byte, c.Size())
		Records(pending, func(record []byte) {
			if le.Uint64(record) <= bound {
				out[0] = AppendRecord(out[0], record)
			}
		})
		pending = append(pending[:0], pending[len(out[0]):]...)
		in, err := c.Exchange(out)
		if err != nil {
			return err
		}
		var records [][]byte
		for _, message := range in {
			Records(message, func(record []byte) { records = append(records, record) })
		}
		slices.SortFunc(records, func(a, b []byte) int { return cmp.Compare(le.Uint64(a), le.Uint64(b)) })
		for _, record := range records {
			if err := emit(le.Uint64(record), record[8:]); err != nil {
				return err
			}
		}
	}
	return nil
}

// SlotIDs returns what appends the id in any slot of a share, a ghost's too.
func SlotIDs(g *graph.Graph) (func(dst []byte, slot uint32) []byte, error) {
	s, n := portion.Of(g), g.Len()
	q, err := ask(s.Cluster, len(s.GhostOwner), func(dst []byte, i int) ([]byte, int) {
		return le.AppendUint32(dst, s.Index[n+i]), int(s.GhostOwner[i])
	}, func(record []byte) uint32 {
		slot, _ := g.Slot(le.Uint32(record))
		return slot
	})
	if err != nil {
		return nil, err
	}
	var ids idtable.List
	position := make([]uint32, len(s.GhostOwner))
	err = q.answer(g.IDs().Append, func(i int, id []byte) {
		position[i] = uint32(ids.Len())
		ids.Add(id)
	})
	return func(dst []byte, slot uint32) []byte {
		if int(slot) < n {
			return g.IDs().Append(dst, slot)
		}
		return append(dst, ids.At(int(position[int(slot)-n]))...)
	}, err
}
