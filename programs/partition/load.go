package partition

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// maxTotalLoad leaves room to add a few totals in 64 bits.
const maxTotalLoad = 1 << 60

// A Load is one of the things that a [Problem] balances.
type Load struct {
	name            string
	values          []int64
	total, heaviest int64
	shares, caps    []float64
	limits, floors  []int64
}

// Name returns "edges", "vertices", or the name of a weight.
func (l *Load) Name() string { return l.name }

// Loads returns the load of each vertex held here.
func (l *Load) Loads() []int64 { return l.values }

// Shares returns the load that each part would have in a perfect balance.
func (l *Load) Shares() []float64 { return l.shares }

// Caps returns each part's cap C.
func (l *Load) Caps() []float64 { return l.caps }

// Limits returns each part's greatest balanced load: its cap, rounded down.
func (l *Load) Limits() []int64 { return l.limits }

// Floors returns each part's least balanced load; see [Spec.MinShare].
func (l *Load) Floors() []int64 { return l.floors }

// Oversized reports whether one vertex outweighs every cap.
func (l *Load) Oversized() bool { return l.heaviest > slices.Max(l.limits) }

func (p *Problem) findLoads() error {
	g, spec := p.graph, &p.spec
	_, each := g.VertexWeights()
	switch {
	case spec.Balance == "" && each+len(spec.Weights) == 0:
		spec.Balance = ByEdges
	case spec.Balance == "":
		spec.Balance = ByWeights
	case len(spec.Weights) > 0 && !slices.Contains(spec.Balance.list(), ByWeights):
		spec.Balance += "," + ByWeights
	}
	var all []Weight
	for _, b := range spec.Balance.list() {
		switch {
		case b == ByEdges:
			degrees, out := make([]int64, g.Len()), g.View(graph.Out)
			for v := range degrees {
				degrees[v] = int64(out.Degree(uint32(v)))
			}
			all = append(all, Weight{Name: string(b), Values: degrees})
		case b == ByVertices:
			all = append(all, Weight{Name: string(b), Values: slices.Repeat([]int64{1}, g.Len())})
		case len(spec.Weights) > 0:
			all = append(all, spec.Weights...)
		case each == 0:
			return errors.New("the graph has no vertex weights to balance: balance by edges or vertices")
		default:
			all = append(all, weightsOf(g)...)
		}
	}
	if len(all) > MaxLoads {
		return fmt.Errorf("%d loads are over the limit of %d", len(all), MaxLoads)
	}
	for _, w := range all {
		l, err := newLoad(g, w)
		if err != nil {
			return err
		}
		l.findBounds(spec.of(w))
		p.loads = append(p.loads, l)
	}
	return nil
}

func weightsOf(g *graph.Graph) (all []Weight) {
	weights, each := g.VertexWeights()
	if each == 1 {
		return []Weight{{Name: string(ByWeights), Values: weights}}
	}
	for i := range each {
		all = append(all, Weight{Name: fmt.Sprint("weight ", i+1), Values: make([]int64, g.Len())})
		for v := range g.Len() {
			all[i].Values[v] = weights[v*each+i]
		}
	}
	return all
}

func newLoad(g *graph.Graph, w Weight) (*Load, error) {
	if len(w.Values) != g.Len() {
		return nil, fmt.Errorf("the load %s has %d values for %d vertices", w.Name, len(w.Values), g.Len())
	}
	var own struct{ total, heaviest int64 }
	for v, load := range w.Values {
		if load < 0 {
			return nil, fmt.Errorf("vertex %s has the negative weight %d", g.IDs().Text(uint32(v)), load)
		}
		own.total, own.heaviest = min(own.total+min(load, maxTotalLoad), maxTotalLoad), max(own.heaviest, load)
	}
	l := &Load{name: w.Name, values: w.Values}
	ranks, err := graph.Gather(g, []struct{ total, heaviest int64 }{own})
	for _, r := range ranks {
		l.total, l.heaviest = min(l.total+r.total, maxTotalLoad), max(l.heaviest, r.heaviest)
	}
	if l.total == maxTotalLoad {
		return nil, errors.New("the vertex weights add up past the limit of 2^60")
	}
	return l, err
}

// findBounds works out each part's cap, max((1+ε)·share, ⌈share⌉), and its floor,
// min(⌈MinShare·share⌉, ⌊share⌋).
func (l *Load) findBounds(spec Spec) {
	k, all := int64(spec.K), sum(spec.Targets)
	for part := range k {
		share, below, above := float64(l.total)/float64(k), l.total/k, (l.total+k-1)/k
		if spec.Targets != nil {
			share = float64(l.total) * (spec.Targets[part] / all)
			below, above = int64(share), int64(math.Ceil(share*(1-1e-15)))
		}
		// The nudge keeps 1.05 × 20 from falling just short of 21.
		limit := max(above, int64(min((1+spec.Epsilon)*share*(1+1e-15), 2*maxTotalLoad)))
		l.shares, l.limits = append(l.shares, share), append(l.limits, limit)
		l.caps = append(l.caps, max(min((1+spec.Epsilon)*share, 2*maxTotalLoad), float64(limit)))
		l.floors = append(l.floors, min(below, int64(math.Ceil(spec.MinShare*share*(1-1e-15)))))
	}
}
