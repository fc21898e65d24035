// Package board holds the values that vertices publish for their neighbours.
package board

import (
	"math/bits"
	"unsafe"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// A Board has a value for each slot. The zero Board is that of a program which
// publishes nothing.
type Board[M any] struct {
	// Values is what neighbours read. Unless AtOnce, a new value waits in Pending
	// for the barrier.
	Values, Pending Cells[M]
	AtOnce          bool

	own int // the slots that are no ghosts
	// changed has a bit for each vertex that has published in this step, if the
	// barrier has a use for that.
	changed []uint64
	logs    []log
}

// A log is what one worker has published in a step.
type log struct {
	blocks []uint32
	count  int
	_      [block.CacheLine]byte
}

// FitsAtomically reports whether a value can be read while it is written.
func FitsAtomically[M any]() bool { return unsafe.Sizeof(*new(M)) <= 8 && plain.Is[M]() }

// New returns the board of a graph. atOnce asks that values be seen at once,
// which they are if they fit.
func New[M any](g *graph.Graph, workers int, atOnce bool) Board[M] {
	b := Board[M]{Values: NewCells[M](g.NumSlots()), AtOnce: atOnce && FitsAtomically[M](), own: g.Len()}
	if !b.AtOnce {
		b.Pending = NewCells[M](g.NumSlots())
	}
	if !b.AtOnce || g.Cluster() != nil {
		b.changed, b.logs = make([]uint64, block.Count(g.Len())), make([]log, workers)
	}
	return b
}

// Note records that some vertices of a block have published.
func (b *Board[M]) Note(worker int, at uint32, published uint64) {
	if b.changed == nil {
		return
	}
	l, old := &b.logs[worker], b.changed[at]
	if old == 0 {
		l.blocks = append(l.blocks, at)
	}
	b.changed[at], l.count = old|published, l.count+bits.OnesCount64(published&^old)
}

// Count returns how many vertices have published in this step.
func (b *Board[M]) Count() (n int) {
	for i := range b.logs {
		n += b.logs[i].count
	}
	return n
}

// Changed reports whether a vertex has published in this step.
func (b *Board[M]) Changed(slot uint32) bool { return b.changed[slot/64]>>(slot%64)&1 != 0 }

// minParallelCopy is the fewest values that are worth waking another worker for.
const minParallelCopy = 1 << 14

// Commit makes the step's values visible.
func (b *Board[M]) Commit(p *pool.Pool) {
	switch count := b.Count(); {
	case b.AtOnce || count == 0:
	case count == b.own:
		b.Values, b.Pending = b.Pending, b.Values
		for ghost := uint32(b.own); int(ghost) < b.Values.Len(); ghost++ {
			*b.Values.At(ghost) = *b.Pending.At(ghost)
		}
	default:
		p.Run(len(b.logs), count > minParallelCopy, func(_, w int) {
			values, pending := b.Values, b.Pending
			for _, at := range b.logs[w].blocks {
				for rest := b.changed[at]; rest != 0; rest &= rest - 1 {
					slot := at*64 + uint32(bits.TrailingZeros64(rest))
					*values.At(slot) = *pending.At(slot)
				}
			}
		})
	}
}

// EndStep forgets who has published.
func (b *Board[M]) EndStep() {
	for i := range b.logs {
		l := &b.logs[i]
		for _, at := range l.blocks {
			b.changed[at] = 0
		}
		l.blocks, l.count = l.blocks[:0], 0
	}
}

// Save writes the values at a barrier.
func (b *Board[M]) Save(w *codec.Writer) {
	values := make([]M, b.Values.Len())
	for i := range values {
		values[i] = *b.Values.At(uint32(i))
	}
	codec.WriteSlice(w, values)
}

// Load reads what Save wrote.
func (b *Board[M]) Load(s *piece.Source) {
	values := make([]M, b.Values.Len())
	piece.Values(s, values, piece.OfSlots, len(values))
	b.Values.Write(0, values)
}
