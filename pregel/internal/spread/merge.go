package spread

import (
	"cmp"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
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

// IDs returns what appends the id of any of some vertices, by index.
func IDs(g *graph.Graph, indexes []uint32) (func(dst []byte, index uint32) []byte, error) {
	if g.Cluster() == nil {
		return g.IDs().Append, nil
	}
	id, err := Fetch(g, indexes, g.IDs().Text)
	return func(dst []byte, index uint32) []byte { return append(dst, id(index)...) }, err
}

// SlotIDs returns what appends the id in any slot of a share, a ghost's too.
func SlotIDs(g *graph.Graph) (func(dst []byte, slot uint32) []byte, error) {
	ghost, err := IDs(g, portion.Of(g).Index[g.Len():])
	return func(dst []byte, slot uint32) []byte {
		if int(slot) < g.Len() {
			return g.IDs().Append(dst, slot)
		}
		return ghost(dst, g.Index(slot))
	}, err
}
