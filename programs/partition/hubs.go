package partition

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// placeHubs spreads the hubs so that they alone overfill no part, or as little
// as placing them heaviest first does. A hub is a vertex too heavy to be sure
// of a place. Every other vertex fits somewhere for as long as any part is over
// its cap, so shedding can then do the rest.
func (r *repairer) placeHubs() error {
	sure := int64(math.MaxInt64)
	for part, limit := range r.limits {
		sure = min(sure, limit-int64(math.Ceil(r.shares[part]))+1)
	}
	var hubs []move
	for v, load := range r.loads {
		if _, pinned := r.Fixed(uint32(v)); load > max(0, sure) && !pinned {
			hubs = append(hubs, move{index: r.graph.Index(uint32(v)), from: r.labels[v], load: load})
		}
	}
	hubs, err := graph.Gather(r.graph, hubs)
	if err != nil {
		return err
	}
	slices.SortFunc(hubs, func(a, b move) int { return cmp.Or(cmp.Compare(b.load, a.load), cmp.Compare(a.index, b.index)) })

	free := make([]int64, r.K())
	for part := range free {
		free[part] = r.limits[part] - r.pinned[part]
	}
	if worst := nudge(hubs, slices.Clone(free)); worst < 0 {
		if afresh := slices.Clone(hubs); heaviestFirst(afresh, free) > worst {
			hubs = afresh
		}
	}
	for _, m := range hubs {
		r.apply(m, m.to)
	}
	return nil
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

// heaviestFirst puts each hub in turn into the part with the most room, and
// returns the least room left. Hubs of equal load can trade places, so each
// keeps its own part where it can.
func heaviestFirst(hubs []move, room []int64) int64 {
	parts := &byRoom{room: room}
	for part := range room {
		parts.order = append(parts.order, uint32(part))
	}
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
			if equal[i].to = Unassigned; places[m.from] > 0 {
				equal[i].to = m.from
				places[m.from]--
			}
		}
		for i := range equal {
			for ; equal[i].to == Unassigned; open = open[1:] {
				if places[open[0]] > 0 {
					equal[i].to = open[0]
					places[open[0]]--
				}
			}
		}
	}
	return slices.Min(room)
}

// byRoom is a heap of all the parts, the roomiest on top.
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
