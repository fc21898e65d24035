package graphio

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// writeMETIS writes what the METIS programs accept: no loops, and only weights
// that are whole, in range, and add up within their 32-bit integers.
func writeMETIS(w *writer) {
	g, both := w.g, w.g.View(graph.Both)
	w.renumber()
	w.loseIf(!g.Undirected(), "the direction of the edges")
	loops := int64(len(both.Targets)) - 2*g.NumEdges()
	w.loseIf(loops > 0, plural(loops, "self-loop"))
	edgeWeights := g.Weighted() && fitsMETIS(both.Weights, 1)
	w.loseIf(g.Weighted() && !edgeWeights, "the edge weights, since METIS needs positive whole numbers with a sum below 2^31")
	vertexWeights, each := g.VertexWeights()
	if !fitsMETIS(vertexWeights, 0) {
		w.loseVertexWeights()
		each = 0
	}

	w.number(int64(g.Len()))
	w.number(g.NumEdges())
	switch {
	case each > 0 && edgeWeights:
		w.buf = append(w.buf, "011 "...)
	case each > 0:
		w.buf = append(w.buf, "010 "...)
	case edgeWeights:
		w.buf = append(w.buf, "001 "...)
	}
	if each > 1 {
		w.number(int64(each))
	}
	w.endLine()
	for v := uint32(0); int(v) < g.Len() && w.spill(); v++ {
		for _, x := range vertexWeights[int(v)*each:][:each] {
			w.number(x)
		}
		for i, u := range both.Row(v) {
			if u == v {
				continue
			}
			if w.number(int64(u) + 1); edgeWeights {
				w.number(int64(both.Weights[both.Offsets[v]+int64(i)]))
			}
		}
		w.endLine()
	}
}

func fitsMETIS[T int64 | float64](weights []T, least T) bool {
	sum := 0.0
	return !slices.ContainsFunc(weights, func(w T) bool {
		sum += float64(w)
		return w < least || sum > math.MaxInt32 || T(int64(w)) != w
	})
}
