package schedule

import (
	"math/bits"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
)

// Readers notes, during a step, whom the vertices that publish will wake.
type Readers struct {
	view    *graph.View
	marks   []atomic.Uint64 // a bit for each slot
	touched []blockList     // by each worker
}

type blockList struct {
	blocks []uint32
	_      [block.CacheLine]byte
}

// NewReaders is for a program that reads its neighbours in a direction.
func NewReaders(g *graph.Graph, read graph.Direction, workers int) *Readers {
	opposite := [...]graph.Direction{graph.Out: graph.In, graph.In: graph.Out, graph.Both: graph.Both}[read]
	return &Readers{view: g.View(opposite), marks: make([]atomic.Uint64, block.Count(g.NumSlots())), touched: make([]blockList, workers)}
}

// Mark notes the readers of some vertices of a block.
func (r *Readers) Mark(worker int, at uint32, published uint64) {
	marks, own := r.marks, &r.touched[worker]
	for ; published != 0; published &= published - 1 {
		for _, u := range r.view.Row(at*64 + uint32(bits.TrailingZeros64(published))) {
			if word, bit := &marks[u/64], uint64(1)<<(u%64); word.Load()&bit == 0 && word.Or(bit) == 0 {
				own.blocks = append(own.blocks, u/64)
			}
		}
	}
}

// Wake wakes the readers that are held here, and returns the others' indexes.
func (r *Readers) Wake(f *Frontier) (ghosts []uint32) {
	for w := range r.touched {
		own := &r.touched[w]
		for _, at := range own.blocks {
			marks := r.marks[at].Swap(0)
			if int(at) < len(f.Awake) {
				f.Awake[at], marks = f.Awake[at]|marks&f.Owned(at), marks&^f.Owned(at)
				f.agenda.Add(at)
			}
			for slot := range (block.Mask{Block: at, Bits: marks}).Slots() {
				ghosts = append(ghosts, f.graph.Index(slot))
			}
		}
		own.blocks = own.blocks[:0]
	}
	return ghosts
}
