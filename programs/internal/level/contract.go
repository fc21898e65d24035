package level

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// minEdgesPerWorker is the least work for which a goroutine pays.
const minEdgesPerWorker = 1 << 14

// Contract merges the vertices that m maps together, adding up their loads and
// edges. There is a tally for each worker, with a label for each coarse vertex.
// The result does not depend on how many there are.
func (l *Level) Contract(m Map, tallies []tally.Tally) *Level {
	c := &Level{Scale: 1, Loads: make([]int64, m.Coarse), Pins: m.Restrict(l.Pins)}
	members, starts := make([]uint32, len(m.To)), make([]uint32, m.Coarse+2)
	room := make([]int64, m.Coarse+1) // where each row would start if no edges merged
	for v, to := range m.To {
		starts[to+2]++
		c.Loads[to] += l.Loads[v]
		room[to+1] += l.Offsets[v+1] - l.Offsets[v]
	}
	for to := range m.Coarse {
		starts[to+2] += starts[to+1]
		room[to+1] += room[to]
	}
	for v, to := range m.To {
		members[starts[to+1]] = uint32(v)
		starts[to+1]++
	}

	// Each worker writes its rows from where they would start at the latest.
	// The gaps are then closed, and most of their pages were never touched.
	workers := max(1, min(len(tallies), len(l.Targets)/minEdgesPerWorker))
	bounds := make([]int, workers+1)
	for w := range workers {
		bounds[w], _ = slices.BinarySearch(room, room[m.Coarse]/int64(workers)*int64(w))
	}
	bounds[workers] = m.Coarse
	offsets, targets, weights := make([]int64, m.Coarse+1), make([]uint32, len(l.Targets)), make([]float64, len(l.Targets))
	Parallel(workers, func(w int) {
		t, at := &tallies[w], room[bounds[w]]
		for to := uint32(bounds[w]); to < uint32(bounds[w+1]); to++ {
			t.Start()
			for _, v := range members[starts[to]:starts[to+1]] {
				l.Tally(t, v, m.To)
			}
			for _, u := range t.Labels() {
				targets[at], weights[at], t.Weight[u] = u, float64(t.Weight[u]), 0
				if u != to {
					at++
				}
			}
			offsets[to+1] = at
		}
	})
	for w := 1; w < workers; w++ {
		lo, hi := bounds[w], bounds[w+1]
		if lo == hi {
			continue
		}
		from, to := room[lo], offsets[lo]
		copy(targets[to:], targets[from:offsets[hi]])
		copy(weights[to:], weights[from:offsets[hi]])
		for row := lo; row < hi; row++ {
			offsets[row+1] -= from - to
		}
	}
	size := offsets[m.Coarse]
	c.View = graph.View{Offsets: offsets, Targets: targets[:size], Weights: weights[:size], Unordered: true}
	return c
}

// Split returns the subgraphs of the vertices on side 0 and on side 1, and
// which vertices those are. The level must have weights.
func (l *Level) Split(sides []uint8) (halves [2]*Level, members [2][]uint32) {
	position := make([]uint32, l.Len())
	var edges [2]int
	for v, side := range sides {
		position[v] = uint32(len(members[side]))
		members[side] = append(members[side], uint32(v))
		edges[side] += l.Degree(uint32(v))
	}
	for side, vertices := range members {
		h := &Level{Scale: 1, Loads: make([]int64, len(vertices))}
		offsets, targets, weights := make([]int64, len(vertices)+1), make([]uint32, edges[side]), make([]float64, edges[side])
		var at int64
		for i, v := range vertices {
			rowWeights := l.Weights[l.Offsets[v]:]
			for j, u := range l.Row(v) {
				targets[at], weights[at] = position[u], rowWeights[j]
				at += int64(1 ^ sides[u] ^ uint8(side))
			}
			offsets[i+1], h.Loads[i] = at, l.Loads[v]
			if l.Pins != nil {
				h.Pins = append(h.Pins, l.Pins[v])
			}
		}
		h.View = graph.View{Offsets: offsets, Targets: targets[:at], Weights: weights[:at], Unordered: true}
		halves[side] = h
	}
	return halves, members
}
