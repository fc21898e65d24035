package bench

import (
	"math"

	"github.com/superstep/superstep/pregel/graph"
)

// A Description holds the figures of the paper's Table I for one graph.
type Description struct {
	Vertices int   `json:"vertices"`
	Arcs     int64 `json:"arcs"`
	// Density is arcs / (vertices·(vertices−1)), and 0 with one vertex.
	Density float64 `json:"density"`
	// Skew is Pearson's first coefficient of the out-degrees, (mean − mode)/σ,
	// and 0 where all are equal.
	Skew float64 `json:"skew"`

	MeanDegree float64 `json:"mean_degree"`
	// ModeDegree is the commonest out-degree; of several, the least.
	ModeDegree int `json:"mode_degree"`
	// SigmaDegree is the standard deviation over the whole population.
	SigmaDegree float64 `json:"sigma_degree"`
	MaxDegree   int     `json:"max_degree"`

	_ struct{}
}

// Describe measures a whole graph. Its degrees are out-degrees.
func Describe(g *graph.Graph) Description {
	d := Description{Vertices: g.Len(), Arcs: g.NumArcs()}
	if d.Vertices == 0 {
		return d
	}
	out, n := g.View(graph.Out), float64(d.Vertices)
	for v := range uint32(d.Vertices) {
		d.MaxDegree = max(d.MaxDegree, out.Degree(v))
	}
	histogram := make([]uint32, d.MaxDegree+1)
	for v := range uint32(d.Vertices) {
		histogram[out.Degree(v)]++
	}
	d.MeanDegree = float64(len(out.Targets)) / n
	var squares float64
	for degree, count := range histogram {
		if count > histogram[d.ModeDegree] {
			d.ModeDegree = degree
		}
		off := float64(degree) - d.MeanDegree
		squares += float64(count) * off * off
	}
	if d.SigmaDegree = math.Sqrt(squares / n); d.SigmaDegree > 0 {
		d.Skew = (d.MeanDegree - float64(d.ModeDegree)) / d.SigmaDegree
	}
	if n > 1 {
		d.Density = float64(d.Arcs) / (n * (n - 1))
	}
	return d
}
