// Package schedule decides which vertices compute in a superstep, in what order,
// and how they are shared out among the workers.
package schedule

import (
	"math/bits"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
)

// Work is estimated in edges.
const (
	// VertexCost is what a call of Compute costs beside its edges.
	VertexCost = 8
	// minParallelCost is the least work for which waking another worker pays.
	minParallelCost = 1 << 14
	// ChunksPerWorker gives spare chunks, to even out what the estimate misses.
	ChunksPerWorker = 16
)

// A Chunk is a range of blocks, and those of the frontier that are in it.
type Chunk struct {
	Lo, Hi uint32
	Blocks []uint32
}

// A Frontier is the active vertices: those that are awake or have mail. Its
// methods take time for the active blocks, and none for the others.
type Frontier struct {
	// Awake has a bit for each vertex that has not halted.
	Awake []uint64
	// Chunks and Cost describe the step that Plan has laid out.
	Chunks []Chunk
	Cost   int64
	// MinParallel is the least Cost that is shared out.
	MinParallel int64

	graph  *graph.Graph
	has    []uint64   // the mail's bits
	agenda *block.Set // holds every active block
	blocks []uint32   // those of this step
	costs  []uint32   // the mean of a vertex in each block
	turns  turns
}

// New returns an empty frontier. A vertex works on its row of the view.
func New(g *graph.Graph, view *graph.View, has []uint64) *Frontier {
	offsets, n := view.Offsets, g.Len()
	f := &Frontier{graph: g, has: has, Awake: make([]uint64, block.Count(n)), agenda: block.NewSet(len(has)), costs: make([]uint32, block.Count(n))}
	for b := range f.costs {
		f.costs[b] = uint32((offsets[min(b*64+64, n)]-offsets[b*64])/64 + VertexCost)
	}
	// A small graph is shared out all the same, so that tests on small graphs
	// meet the concurrency of large ones.
	f.MinParallel = min(minParallelCost, (offsets[n]+int64(n)*VertexCost)/4)
	return f
}

// Owned returns the bits of a block that are vertices held here.
func (f *Frontier) Owned(at uint32) uint64 {
	if rest := f.graph.Len() - int(at)*64; rest < 64 {
		return 1<<rest - 1
	}
	return block.All
}

// Add tells of blocks that may have become active, at a barrier.
func (f *Frontier) Add(blocks []uint32) { f.agenda.AddAlone(blocks) }

// AddNow is Add during a step, and lets Next find them.
func (f *Frontier) AddNow(blocks []uint32) {
	for _, b := range blocks {
		f.agenda.Add(b)
	}
}

// Next returns the first block in [from, end) that may be active, or else end.
func (f *Frontier) Next(from, end uint32) uint32 { return f.agenda.Next(from, end) }

// Review has the next plan look at every block.
func (f *Frontier) Review() {
	for b := range uint32(len(f.Awake)) {
		f.agenda.Add(b)
	}
}

// WakeAll wakes every vertex.
func (f *Frontier) WakeAll() {
	for b := range uint32(len(f.Awake)) {
		f.Awake[b] = f.Owned(b)
	}
	f.Review()
}

// Wake wakes those of the vertices with the given indexes that are held here.
func (f *Frontier) Wake(indexes []uint32) {
	whole, held := f.graph.Cluster() == nil, make([]struct{}, f.graph.Len())
	for _, slot := range indexes {
		if here := true; !whole {
			if slot, here = f.graph.Slot(slot); !here || int(slot) >= len(held) {
				continue
			}
		}
		_ = held[slot]
		f.WakeSlot(slot)
	}
}

// WakeSlot wakes one vertex.
func (f *Frontier) WakeSlot(slot uint32) {
	if f.Awake[slot/64] == 0 {
		f.agenda.Add(slot / 64)
	}
	f.Awake[slot/64] |= 1 << (slot % 64)
}

// Count returns how many vertices of some blocks are active.
func (f *Frontier) Count(blocks []uint32) (n int) {
	for _, b := range blocks {
		n += bits.OnesCount64(f.Awake[b] | f.has[b])
	}
	return n
}

// CostOf estimates the work of the mail in some blocks.
func (f *Frontier) CostOf(blocks []uint32) (cost int64) {
	for _, b := range blocks {
		cost += int64(bits.OnesCount64(f.has[b])) * int64(f.costs[b])
	}
	return cost
}

// Gather lists the active blocks, in order, and returns them.
func (f *Frontier) Gather() []uint32 {
	awake, has, blocks := f.Awake, f.has, f.blocks[:0]
	f.agenda.Filter(func(b uint32) bool {
		if int(b) >= len(awake) || awake[b]|has[b] == 0 {
			return false
		}
		blocks = append(blocks, b)
		return true
	})
	f.blocks = blocks
	return blocks
}

// Plan cuts those of the gathered blocks that are still active into at most so
// many chunks of about equal cost, and reports whether there are any. least is
// the cost below which there is one chunk.
func (f *Frontier) Plan(chunks int, least int64) (busy bool) {
	awake, has, costs, blocks, n := f.Awake, f.has, f.costs, f.blocks, 0
	var total int64
	for _, b := range blocks {
		active := awake[b] | has[b]
		blocks[n], total = b, total+int64(bits.OnesCount64(active))*int64(costs[b])
		n += block.One(active != 0)
	}
	blocks = blocks[:n]
	f.blocks, f.Chunks, f.Cost = blocks, f.Chunks[:0], total

	first, lo := 0, uint32(0)
	if chunks > 1 && total >= least {
		goal := max(total/int64(chunks), least/4) + 1
		var cost int64
		for i, b := range blocks[:max(0, n-1)] {
			if cost += int64(bits.OnesCount64(awake[b]|has[b])) * int64(costs[b]); cost >= goal {
				f.Chunks = append(f.Chunks, Chunk{lo, b + 1, blocks[first : i+1]})
				if first, lo, cost = i+1, b+1, min(cost-goal, goal/2); len(f.Chunks) == chunks-1 {
					break
				}
			}
		}
	}
	f.Chunks = append(f.Chunks, Chunk{lo, uint32(len(awake)), blocks[first:]})
	return n > 0
}

// Ranges cuts all the blocks into at most n ranges of about equal cost, each
// with those of the plan that are in it.
func (f *Frontier) Ranges(n int) (ranges []Chunk) {
	var total, sum int64
	for _, cost := range f.costs {
		total += int64(cost)
	}
	rest, lo := f.blocks, uint32(0)
	for b, cost := range f.costs {
		if sum += int64(cost); sum*int64(n) >= total*int64(len(ranges)+1) {
			end, _ := slices.BinarySearch(rest, uint32(b+1))
			ranges, rest, lo = append(ranges, Chunk{lo, uint32(b + 1), rest[:end]}), rest[end:], uint32(b+1)
		}
	}
	return ranges
}
