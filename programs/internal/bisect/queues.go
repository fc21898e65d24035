package bisect

// queues is a max-heap of vertices by gain for each side. A vertex is in at
// most one, and its gain can be changed in place, which container/heap would do
// through an interface.
type queues struct {
	heaps    [2][]queued
	position []int32 // in its heap, or -1
}

type queued struct {
	gain   float64
	vertex uint32
}

func (q *queues) reset(n int) {
	q.heaps[0], q.heaps[1], q.position = q.heaps[0][:0], q.heaps[1][:0], resized(q.position, n)
	for v := range q.position {
		q.position[v] = -1
	}
}

func (q *queues) empty(side uint8) bool  { return len(q.heaps[side]) == 0 }
func (q *queues) top(side uint8) float64 { return q.heaps[side][0].gain }

// set queues a vertex, or changes its gain.
func (q *queues) set(side uint8, v uint32, gain float64) {
	at := int(q.position[v])
	if at < 0 {
		at, q.heaps[side] = len(q.heaps[side]), append(q.heaps[side], queued{gain, v})
	}
	heap := q.heaps[side]
	if gain < heap[at].gain {
		q.sink(heap, at, queued{gain, v})
		return
	}
	for ; at > 0 && heap[(at-1)/2].gain < gain; at = (at - 1) / 2 {
		q.put(heap, at, heap[(at-1)/2])
	}
	q.put(heap, at, queued{gain, v})
}

func (q *queues) pop(side uint8) uint32 {
	heap := q.heaps[side]
	v, last := heap[0].vertex, len(heap)-1
	if q.heaps[side] = heap[:last]; last > 0 {
		q.sink(heap[:last], 0, heap[last])
	}
	q.position[v] = -1
	return v
}

func (q *queues) sink(heap []queued, at int, e queued) {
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

func (q *queues) put(heap []queued, at int, e queued) { heap[at], q.position[e.vertex] = e, int32(at) }
