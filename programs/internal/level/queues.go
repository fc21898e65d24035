package level

import "slices"

// Queues is some max-heaps of vertices by gain. A vertex is in at most one, and its
// gain can be changed in place, which container/heap would do through an interface.
type Queues struct {
	heaps    [][]queued
	position []int32 // in its heap, or -1
}

type queued struct {
	gain   float64
	vertex uint32
}

// Reset leaves so many empty heaps, for vertices below n.
func (q *Queues) Reset(heaps, n int) {
	for i, heap := range q.heaps {
		for _, e := range heap {
			q.position[e.vertex] = -1
		}
		q.heaps[i] = heap[:0]
	}
	for len(q.heaps) < heaps {
		q.heaps = append(q.heaps, nil)
	}
	if n > len(q.position) {
		q.position = slices.Repeat([]int32{-1}, n)
	}
}

// Empty reports whether a heap has no vertex.
func (q *Queues) Empty(which int) bool { return len(q.heaps[which]) == 0 }

// Top returns a heap's greatest gain.
func (q *Queues) Top(which int) float64 { return q.heaps[which][0].gain }

// Set queues a vertex, or changes its gain.
func (q *Queues) Set(which int, v uint32, gain float64) {
	at := int(q.position[v])
	if at < 0 {
		at, q.heaps[which] = len(q.heaps[which]), append(q.heaps[which], queued{gain, v})
	}
	heap := q.heaps[which]
	if gain < heap[at].gain {
		q.sink(heap, at, queued{gain, v})
		return
	}
	for ; at > 0 && heap[(at-1)/2].gain < gain; at = (at - 1) / 2 {
		q.put(heap, at, heap[(at-1)/2])
	}
	q.put(heap, at, queued{gain, v})
}

// Pop removes the vertex with the greatest gain.
func (q *Queues) Pop(which int) uint32 {
	heap := q.heaps[which]
	v, last := heap[0].vertex, len(heap)-1
	if q.heaps[which] = heap[:last]; last > 0 {
		q.sink(heap[:last], 0, heap[last])
	}
	q.position[v] = -1
	return v
}

func (q *Queues) sink(heap []queued, at int, e queued) {
	for child := 2*at + 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && heap[child+1].gain > heap[child].gain {
			child++
		}
		if heap[child].gain <= e.gain {
			break
		}
		q.put(heap, at, heap[child])
		at = child
	}
	q.put(heap, at, e)
}

func (q *Queues) put(heap []queued, at int, e queued) { heap[at], q.position[e.vertex] = e, int32(at) }
