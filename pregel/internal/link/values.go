package link

import (
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/board"
	"github.com/superstep/superstep/pregel/internal/codec"
)

// WriteValues writes the new values that a rank reads, and says which
// they are in the shortest way: not at all, by a list, or by a bit for each.
func (l *Link[M]) WriteValues(w *codec.Writer, rank int, b *board.Board[M]) {
	slots, published := l.mirrored[rank], b.Count()
	values, which, cells := l.values[:0], l.positions[:0], b.Values
	switch {
	case published == l.graph.Len():
		values = slices.Grow(values, len(slots))[:len(slots)]
		for i, slot := range slots {
			values[i] = *cells.At(slot)
		}
	case published > 0:
		for i, slot := range slots {
			if b.Changed(slot) {
				values, which = append(values, *cells.At(slot)), append(which, uint32(i))
			}
		}
	}
	l.values, l.positions = values, which
	codec.WriteList(w, values)
	switch {
	case len(values) == len(slots):
	case listIsShorter(len(values), len(slots)):
		codec.WriteSlice(w, which)
	default:
		marks := make([]uint64, block.Count(len(slots)))
		for _, i := range which {
			marks[i/64] |= 1 << (i % 64)
		}
		codec.WriteSlice(w, marks)
	}
}

func listIsShorter(some, all int) bool { return some*32 < all }

// ReadValues gives the ghosts what a rank's WriteValues wrote.
func (l *Link[M]) ReadValues(r *codec.Reader, rank int, b *board.Board[M]) {
	slots := l.ghosts[rank]
	values, cells := codec.ReadList(r, l.values), b.Values
	l.values = values
	switch {
	case len(values) == len(slots):
		for i, slot := range slots {
			*cells.At(slot) = values[i]
		}
	case listIsShorter(len(values), len(slots)):
		which := make([]uint32, len(values))
		codec.ReadSlice(r, which)
		for i, at := range which {
			*cells.At(slots[at]) = values[i]
		}
	default:
		marks := make([]uint64, block.Count(len(slots)))
		codec.ReadSlice(r, marks)
		for at, rest := range marks {
			for ; rest != 0; rest &= rest - 1 {
				*cells.At(slots[at*64+bits.TrailingZeros64(rest)]), values = values[0], values[1:]
			}
		}
	}
}
