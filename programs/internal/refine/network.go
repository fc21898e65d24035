package refine

import "slices"

// A network is a flow problem with a source and a sink, its nodes 0 and 1, to which
// more nodes can be joined. What is said of a side holds for the source's with the
// flow, and for the sink's against it.
type network struct {
	first, next []int32 // each node's arcs, and the first that a phase has yet to try
	arcs        []arc
	terminal    []uint8 // 1 + the side that a node is joined to, or 0
	depth       []int32
	queue       []int32
	flow, work  int64
}

type arc struct {
	spare      [2]int64 // its capacity that is left, and that of its reverse
	to, mirror int32
}

type edge struct {
	a, b   int32
	weight int64
}

func resized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func (w *network) build(nodes int, edges []edge) {
	w.first, w.next, w.arcs = resized(w.first, nodes+2), resized(w.next, nodes), resized(w.arcs, 2*len(edges))
	w.terminal, w.depth, w.flow = resized(w.terminal, nodes), resized(w.depth, nodes), 0
	for _, e := range edges {
		w.first[e.a+2]++
		w.first[e.b+2]++
	}
	for v := range nodes {
		w.first[v+2] += w.first[v+1]
	}
	for _, e := range edges {
		i, j := w.first[e.a+1], w.first[e.b+1]
		w.arcs[i], w.arcs[j] = arc{[2]int64{e.weight, e.weight}, e.b, j}, arc{[2]int64{e.weight, e.weight}, e.a, i}
		w.first[e.a+1]++
		w.first[e.b+1]++
	}
	w.terminal[0], w.terminal[1] = 1, 2
}

// saturate sends all the flow that it can from some nodes of a side to the other side,
// by Dinic's method. It gives up once the flow is over the limit.
func (w *network) saturate(side uint8, from []int32, limit int64) {
	for w.flow <= limit && w.layer(side, from) {
		for _, v := range from {
			w.flow += w.push(side, v, limit+1)
		}
	}
}

// layer notes each node's distance, and reports whether the other side is in reach.
func (w *network) layer(side uint8, from []int32) (open bool) {
	clear(w.depth)
	queue, depth := append(w.queue[:0], from...), w.depth
	for _, v := range from {
		depth[v] = 1
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		w.next[v], w.work = w.first[v], w.work+int64(w.first[v+1]-w.first[v])
		for _, a := range w.arcs[w.first[v]:w.first[v+1]] {
			if a.spare[side&1] == 0 || depth[a.to] != 0 {
				continue
			} else if t := w.terminal[a.to]; t == 0 {
				depth[a.to], queue = depth[v]+1, append(queue, a.to)
			} else if t == 2-side {
				open = true
			}
		}
	}
	w.queue = queue
	return open
}

func (w *network) push(side uint8, v int32, most int64) (sent int64) {
	for ; w.next[v] < w.first[v+1]; w.next[v]++ {
		a := &w.arcs[w.next[v]]
		amount := min(most-sent, a.spare[side&1])
		if amount == 0 {
			continue
		} else if w.terminal[a.to] != 2-side {
			if w.depth[a.to] != w.depth[v]+1 {
				continue
			}
			amount = w.push(side, a.to, amount)
		}
		a.spare[side&1], a.spare[side&1^1] = a.spare[side&1]-amount, a.spare[side&1^1]+amount
		w.arcs[a.mirror].spare = [2]int64{a.spare[1], a.spare[0]}
		if sent += amount; sent == most {
			break
		}
	}
	return sent
}
