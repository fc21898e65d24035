package metis

import (
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
)

// Write writes what the METIS programs accept: no loops, and only weights
// that are whole, in range, and add up within their 32-bit integers.
func (Format) Write(w *format.Output) {
	g, both := w.Graph, w.Graph.View(graph.Both)
	w.Renumber()
	w.LoseIf(!g.Undirected(), "the direction of the edges")
	loops := int64(len(both.Targets)) - 2*g.NumEdges()
	w.LoseIf(loops > 0, format.Plural(loops, "self-loop"))
	edgeWeights := g.Weighted() && fits(both.Weights, 1)
	w.LoseIf(g.Weighted() && !edgeWeights, "the edge weights, since METIS needs positive whole numbers with a sum below 2^31")
	vertexWeights, each := g.VertexWeights()
	if !fits(vertexWeights, 0) {
		w.LoseVertexWeights()
		each = 0
	}

	w.Number(int64(g.Len()))
	w.Number(g.NumEdges())
	switch {
	case each > 0 && edgeWeights:
		w.Buf = append(w.Buf, "011 "...)
	case each > 0:
		w.Buf = append(w.Buf, "010 "...)
	case edgeWeights:
		w.Buf = append(w.Buf, "001 "...)
	}
	if each > 1 {
		w.Number(int64(each))
	}
	w.EndLine()
	for v := uint32(0); int(v) < g.Len() && w.Spill(); v++ {
		for _, x := range vertexWeights[int(v)*each:][:each] {
			w.Number(x)
		}
		for i, u := range both.Row(v) {
			if u == v {
				continue
			}
			if w.Number(int64(u) + 1); edgeWeights {
				w.Number(int64(both.Weights[both.Offsets[v]+int64(i)]))
			}
		}
		w.EndLine()
	}
}

func fits[T int64 | float64](weights []T, least T) bool {
	sum := 0.0
	return !slices.ContainsFunc(weights, func(w T) bool {
		sum += float64(w)
		return w < least || sum > math.MaxInt32 || T(int64(w)) != w
	})
}
