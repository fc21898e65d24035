package graphio

import (
	"io"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// WriteValues writes an "id<TAB>value" line for each vertex, in the order of
// their indexes. value appends to dst the value of the vertex in a slot. An id
// that a reader would mistake is in double quotes, as in CSV.
//
// On a share, all ranks must call it together, and only rank 0's w is used.
func WriteValues(w io.Writer, g *graph.Graph, value func(dst []byte, slot uint32) []byte) error {
	return writeLines(w, g, func(dst []byte, slot uint32) []byte {
		dst = quoteFrom(g.IDs().Append(dst, slot), len(dst), '\t')
		return value(append(dst, '\t'), slot)
	})
}

// writeLines writes a line for each vertex of the whole graph, in order.
func writeLines(w io.Writer, g *graph.Graph, line func(dst []byte, slot uint32) []byte) error {
	var buf []byte
	flush := func() (err error) {
		if len(buf) > 0 {
			_, err = w.Write(buf)
		}
		buf = buf[:0]
		return err
	}
	return inOrder(g, func(dst []byte, i int) ([]byte, uint64) {
		return append(line(dst, uint32(i)), '\n'), uint64(g.Index(uint32(i)))
	}, func(_ uint64, text []byte) error {
		if buf = append(buf, text...); len(buf) >= spillSize {
			return flush()
		}
		return nil
	}, flush)
}

// inOrder takes g.Len() texts with ascending keys from each rank, gives them
// all to emit on rank 0 in the order of the keys, and then calls finish there.
func inOrder(g *graph.Graph, text func(dst []byte, i int) ([]byte, uint64), emit func(key uint64, text []byte) error, finish func() error) error {
	if c := g.Cluster(); c != nil {
		err := spread.Merge(c, g.Len(), text, emit)
		if err == nil && c.Rank() == 0 {
			err = finish()
		}
		if err != nil {
			return err
		}
		return spread.Barrier(c)
	}
	var buf []byte
	for i := range g.Len() {
		var key uint64
		buf, key = text(buf[:0], i)
		if err := emit(key, buf); err != nil {
			return err
		}
	}
	return finish()
}
