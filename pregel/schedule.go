package pregel

import "math/bits"

// Work is estimated in edges.
const (
	vertexCost      = 8       // what a call of Compute costs beside its edges
	minParallelCost = 1 << 14 // below it, waking another worker takes longer than the work
	chunksPerWorker = 16      // spare chunks even out what the estimate misses
)

// A chunk is a range of blocks, and the piece of the step's list that is in it.
type chunk struct {
	lo, hi uint32
	blocks []uint32
}

// estimateCosts finds the mean cost of a vertex in each block.
func (e *engine[S, M]) estimateCosts() {
	offsets, n := e.box.view.Offsets, e.graph.Len()
	if e.setup.Read != 0 {
		offsets = e.graph.View(e.setup.Read).Offsets
	}
	e.costs = make([]uint32, len(e.awake))
	for b := range e.costs {
		e.costs[b] = uint32((offsets[min(b*64+64, n)]-offsets[b*64])/64 + vertexCost)
	}
	// A small graph is shared out all the same, so that tests on small graphs
	// meet the concurrency of large ones.
	e.minParallel = min(minParallelCost, (offsets[n]+int64(n)*vertexCost)/4)
}

// everyone is all the bits of a block.
const everyone = ^uint64(0)

// owned returns the bits of a block that are vertices held here.
func (e *engine[S, M]) owned(block uint32) uint64 {
	if rest := len(e.states) - int(block)*64; rest < 64 {
		return 1<<rest - 1
	}
	return everyone
}

func (e *engine[S, M]) wakeAll() {
	for b := range uint32(len(e.awake)) {
		e.awake[b] = e.owned(b)
		e.agenda.add(b)
	}
}

func (e *engine[S, M]) wake(indexes []uint32) {
	awake, whole := e.awake, e.link == nil
	for _, slot := range indexes {
		if held := true; !whole {
			if slot, held = e.graph.Slot(slot); !held || int(slot) >= len(e.states) {
				continue
			}
		}
		_ = e.states[slot]
		if awake[slot/64] == 0 {
			e.agenda.add(slot / 64)
		}
		awake[slot/64] |= 1 << (slot % 64)
	}
}

// plan lists the blocks with an active vertex and cuts them into chunks of
// about equal cost. Its time follows the number of those blocks.
func (e *engine[S, M]) plan() {
	awake, has, costs := e.awake, e.box.has, e.costs
	blocks, total := e.blocks[:0], int64(0)
	e.agenda.filter(func(b uint32) bool {
		if int(b) >= len(awake) || awake[b]|has[b] == 0 {
			return false
		}
		blocks = append(blocks, b)
		total += int64(bits.OnesCount64(awake[b]|has[b])) * int64(costs[b])
		return true
	})
	e.blocks, e.chunks = blocks, e.chunks[:0]

	first, lo := 0, uint32(0)
	if len(e.vertices) > 1 && total >= e.minParallel {
		goal := max(total/int64(len(e.outboxes)), e.minParallel/4) + 1
		var cost int64
		for i, b := range blocks[:max(0, len(blocks)-1)] {
			if cost += int64(bits.OnesCount64(awake[b]|has[b])) * int64(costs[b]); cost >= goal {
				e.chunks = append(e.chunks, chunk{lo, b + 1, blocks[first : i+1]})
				first, lo, cost = i+1, b+1, min(cost-goal, goal/2)
			}
		}
	}
	e.chunks = append(e.chunks, chunk{lo, uint32(len(awake)), blocks[first:]})
}
