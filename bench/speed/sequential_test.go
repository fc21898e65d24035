package speed

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

func queueBFS(g *graph.Graph, source uint32) []uint32 {
	out, depths := g.View(graph.Out), slices.Repeat([]uint32{math.MaxUint32}, g.Len())
	depths[source] = 0
	for queue := append(make([]uint32, 0, g.Len()), source); len(queue) > 0; queue = queue[1:] {
		depth := depths[queue[0]] + 1
		for _, u := range out.Row(queue[0]) {
			if depths[u] == math.MaxUint32 {
				depths[u], queue = depth, append(queue, u)
			}
		}
	}
	return depths
}

func unionFind(g *graph.Graph) []uint32 {
	out, parent := g.View(graph.Out), make([]uint32, g.Len())
	for v := range parent {
		parent[v] = uint32(v)
	}
	root := func(v uint32) uint32 {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	for v := range uint32(g.Len()) {
		a := root(v)
		for _, u := range out.Row(v) {
			if b := root(u); a != b {
				parent[max(a, b)], a = min(a, b), min(a, b)
			}
		}
	}
	for v, p := range parent {
		parent[v] = parent[p]
	}
	return parent
}

func dijkstra(g *graph.Graph, source uint32) []float64 {
	type item struct {
		distance float64
		vertex   uint32
	}
	out, distances := g.View(graph.Out), slices.Repeat([]float64{math.Inf(1)}, g.Len())
	distances[source] = 0
	for heap := []item{{0, source}}; len(heap) > 0; {
		top, last, at := heap[0], heap[len(heap)-1], 0
		for child := 1; child < len(heap)-1; at, child = child, 2*child+1 {
			if heap[child+1].distance < heap[child].distance {
				child++
			}
			if heap[child].distance >= last.distance {
				break
			}
			heap[at] = heap[child]
		}
		if heap[at], heap = last, heap[:len(heap)-1]; top.distance > distances[top.vertex] {
			continue
		}
		for i := out.Offsets[top.vertex]; i < out.Offsets[top.vertex+1]; i++ {
			if next := (item{top.distance + out.Weights[i], out.Targets[i]}); next.distance < distances[next.vertex] {
				distances[next.vertex], heap = next.distance, append(heap, next)
				for at = len(heap) - 1; at > 0 && heap[(at-1)/2].distance > next.distance; at = (at - 1) / 2 {
					heap[at] = heap[(at-1)/2]
				}
				heap[at] = next
			}
		}
	}
	return distances
}
