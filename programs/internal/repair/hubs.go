package repair

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// packHubs returns moves after which the hubs alone overfill no part, or else
// by how much placing them heaviest first falls short of that. A hub is a vertex
// too heavy to be sure of a place. Every other vertex fits somewhere for as long
// as any part is over its cap, so shedding can then do the rest.
func (r *repairer) packHubs() (moves []move, short int64) {
	sure, free := int64(math.MaxInt64), make([]int64, len(r.limits))
	for part, limit := range r.limits {
		sure, free[part] = min(sure, limit-int64(math.Ceil(r.shares[part]))+1), limit-r.fixed[part]
	}
	var hubs []move
	for v := range uint32(r.graph.Len()) {
		if load := r.loadOf(v); load > max(0, sure) && !r.pinned(v) {
			hubs = append(hubs, move{index: r.graph.Index(v), from: r.labels[v], load: load})
		}
	}
	hubs = gather(r, hubs)
	slices.SortFunc(hubs, func(a, b move) int { return cmp.Or(cmp.Compare(b.load, a.load), cmp.Compare(a.index, b.index)) })
	room := slices.Clone(free)
	if nudge(hubs, room) >= 0 {
		return hubs, 0
	}

	// Packing afresh ignores the edges, so it takes the overfull parts and as few
	// others as will do, the roomiest first.
	var overfull, others []uint32
	for part := range uint32(len(room)) {
		if room[part] < 0 {
			overfull = append(overfull, part)
		} else {
			others = append(others, part)
		}
	}
	slices.SortStableFunc(others, func(a, b uint32) int { return cmp.Compare(room[b], room[a]) })
	for n := 1; ; n += (n + 3) / 4 {
		parts := slices.Concat(overfull, others[:min(n, len(others))])
		slices.Sort(parts)
		var afresh []move
		moves = moves[:0]
		for _, m := range hubs {
			if _, ok := slices.BinarySearch(parts, m.to); ok {
				afresh = append(afresh, m)
			} else {
				moves = append(moves, m)
			}
		}
		if least := heaviestFirst(afresh, parts, slices.Clone(free)); least >= 0 || n >= len(others) {
			return append(moves, afresh...), max(0, -least)
		}
	}
}

// nudge sets where each hub goes, moving few: out of a part that its hubs
// overfill, the lightest goes to the part with the most room, while that helps.
// It returns the least room left. The hubs are sorted, heaviest first.
func nudge(hubs []move, room []int64) int64 {
	for i, m := range hubs {
		hubs[i].to = m.from
		room[m.from] -= m.load
	}
	roomiest := func() uint32 { return argmax(len(room), func(part uint32) int64 { return room[part] }) }
	for moved, to := true, roomiest(); moved; {
		moved = false
		for i := len(hubs) - 1; i >= 0; i-- {
			if m := &hubs[i]; room[m.to] < 0 && room[to]-m.load > room[m.to] {
				room[m.to] += m.load
				room[to] -= m.load
				m.to, to, moved = to, roomiest(), true
			}
		}
	}
	return slices.Min(room)
}

// heaviestFirst puts each hub in turn into the roomiest of the given parts, and
// returns the least room left in them. Hubs of equal load can trade places, so
// each keeps its own part where it can.
func heaviestFirst(hubs []move, among []uint32, room []int64) int64 {
	parts := &byRoom{order: among, room: room}
	heap.Init(parts)
	places := make([]int, len(room))
	for len(hubs) > 0 {
		var open []uint32
		for len(open) < len(hubs) && hubs[len(open)].load == hubs[0].load {
			part := parts.order[0]
			room[part] -= hubs[0].load
			places[part]++
			open = append(open, part)
			heap.Fix(parts, 0)
		}
		equal := hubs[:len(open)]
		hubs = hubs[len(open):]
		for i, m := range equal {
			if equal[i].to = anywhere; places[m.from] > 0 {
				equal[i].to = m.from
				places[m.from]--
			}
		}
		for i := range equal {
			for ; equal[i].to == anywhere; open = open[1:] {
				if places[open[0]] > 0 {
					equal[i].to = open[0]
					places[open[0]]--
				}
			}
		}
	}
	return room[slices.MinFunc(among, func(a, b uint32) int { return cmp.Compare(room[a], room[b]) })]
}

// byRoom is a heap of parts, the roomiest on top.
type byRoom struct {
	order []uint32
	room  []int64
}

func (h *byRoom) Len() int      { return len(h.order) }
func (h *byRoom) Swap(i, j int) { h.order[i], h.order[j] = h.order[j], h.order[i] }
func (h *byRoom) Push(any)      { panic("the parts are fixed") }
func (h *byRoom) Pop() any      { panic("the parts are fixed") }

func (h *byRoom) Less(i, j int) bool {
	a, b := h.order[i], h.order[j]
	return h.room[a] > h.room[b] || h.room[a] == h.room[b] && a < b
}
