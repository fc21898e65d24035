package reshape

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// minEdgesPerWorker is the least work for which a goroutine pays.
const minEdgesPerWorker = 1 << 14

// membersOf lists the slots by their group, of n, and where each group's start.
func membersOf(to []uint32, n int) (members, starts []uint32) {
	members, starts = make([]uint32, len(to)), make([]uint32, n+2)
	for _, group := range to {
		starts[group+2]++
	}
	for group := range n {
		starts[group+2] += starts[group+1]
	}
	for v, group := range to {
		members[starts[group+1]] = uint32(v)
		starts[group+1]++
	}
	return members, starts
}

// A merger adds up the edges of a group by the group at their other end. seen lists those, as it first met them.
type merger struct {
	sums []int64
	seen []uint32
}

func newMerger(n int) merger { return merger{make([]int64, n), make([]uint32, n+1)} }

// newRows returns n rows with room for so many entries.
func (b *builder) newRows(n, entries int) assemble.Rows {
	rows := assemble.Rows{Offsets: make([]int64, n+1), Targets: make([]uint32, entries)}
	if b.Narrow {
		rows.Multiplicities = make([]uint8, entries)
	} else {
		rows.Weights = make([]float64, entries)
	}
	return rows
}

// write stores a group's first count sums from a position on, clears them, and returns
// where they end. They take no more entries than they came in.
func (m merger) write(rows *assemble.Rows, at int64, group uint32, count int) int64 {
	for _, u := range m.seen[:count] {
		sum := m.sums[u]
		if m.sums[u] = 0; u == group {
			continue
		} else if rows.Weights != nil {
			rows.Targets[at], rows.Weights[at], at = u, float64(sum), at+1
			continue
		}
		for ; sum > 0; sum, at = sum-math.MaxUint8, at+1 {
			rows.Targets[at], rows.Multiplicities[at] = u, uint8(min(sum, math.MaxUint8))
		}
	}
	return at
}

// shift moves a range of entries down to a position.
func shift(rows *assemble.Rows, to, from, end int64) {
	if copy(rows.Targets[to:], rows.Targets[from:end]); rows.Weights != nil {
		copy(rows.Weights[to:], rows.Weights[from:end])
	} else {
		copy(rows.Multiplicities[to:], rows.Multiplicities[from:end])
	}
}

// trim drops the room that rows have not used.
func trim(rows assemble.Rows) assemble.Rows {
	end := rows.Offsets[len(rows.Offsets)-1]
	if rows.Targets = rows.Targets[:end]; rows.Weights != nil {
		rows.Weights = rows.Weights[:end]
	} else {
		rows.Multiplicities = rows.Multiplicities[:end]
	}
	return rows
}

// contract merges the rows of a symmetric view, adding up their weights as integers. It sorts nothing.
func (b *builder) contract(view *graph.View) assemble.Rows {
	to, n, workers := b.to, b.held.Total, b.Workers
	members, starts := membersOf(to, n)
	room := make([]int64, n+1) // where each row would start if no edges merged
	for v, group := range to {
		room[group+1] += view.Offsets[v+1] - view.Offsets[v]
	}
	for group := range n {
		room[group+1] += room[group]
	}

	// Each worker writes its rows from where they would start at the latest.
	// The gaps are then closed, and most of their pages were never touched.
	workers = max(1, min(pool.Workers(workers), len(view.Targets)/minEdgesPerWorker))
	bounds := make([]int, workers+1)
	for w := range workers {
		bounds[w], _ = slices.BinarySearch(room, room[n]/int64(workers)*int64(w))
	}
	bounds[workers] = n
	rows := b.newRows(n, len(view.Targets))
	offsets := rows.Offsets
	pool.Each(workers, workers, func(_, w int) {
		m, at := newMerger(n), room[bounds[w]]
		for group := uint32(bounds[w]); group < uint32(bounds[w+1]); group++ {
			count := 0
			for _, v := range members[starts[group]:starts[group+1]] {
				count = addRow(m.sums, m.seen, count, view, v, to, b.Scale)
			}
			at = m.write(&rows, at, group, count)
			offsets[group+1] = at
		}
	})
	for w := 1; w < workers; w++ {
		lo, hi := bounds[w], bounds[w+1]
		if lo == hi {
			continue
		}
		from, to := room[lo], offsets[lo]
		shift(&rows, to, from, offsets[hi])
		for row := lo; row < hi; row++ {
			offsets[row+1] -= from - to
		}
	}
	return trim(rows)
}

// addRow adds v's edges to the sums of their other ends' groups, of which seen
// lists the first n, and returns their new number.
func addRow(sums []int64, seen []uint32, n int, view *graph.View, v uint32, to []uint32, scale float64) int {
	// A group is listed whether or not it is new, and kept only if it is, which
	// spares a branch that cannot be predicted.
	add := func(group uint32, weight int64) {
		old := sums[group]
		if sums[group], seen[n] = old+weight, group; old == 0 {
			n++
		}
	}
	lo, hi := view.Offsets[v], view.Offsets[v+1]
	switch row := view.Targets[lo:hi]; {
	case view.Weights != nil:
		for i, w := range view.Weights[lo:hi] {
			add(to[row[i]], scaled(w, scale))
		}
	case view.Multiplicities != nil:
		for i, w := range view.Multiplicities[lo:hi] {
			add(to[row[i]], int64(w))
		}
	default:
		for _, u := range row {
			add(to[u], 1)
		}
	}
	return n
}
