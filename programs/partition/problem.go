package partition

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// maxTotalLoad leaves room to add a few totals in 64 bits.
const maxTotalLoad = 1 << 60

// A Problem is a graph and a [Spec] that have been checked against each other.
// Edges count by their weights if the graph has any. It never changes, and the
// slices that it returns must not be changed.
type Problem struct {
	graph    *graph.Graph
	spec     Spec
	loads    []int64
	total    int64
	heaviest int64
	shares   []float64 // the even load of each part
	caps     []float64
	limits   []int64
	scale    float64 // turns edge weights into a tally's integers
}

// NewProblem checks that the graph can be partitioned as spec says.
func NewProblem(g *graph.Graph, spec Spec) (*Problem, error) {
	if err := spec.Check(); err != nil {
		return nil, err
	}
	if n := g.NumVertices(); spec.K > n {
		return nil, fmt.Errorf("k is %d, but the graph has only %d vertices", spec.K, n)
	}
	if spec.Fixed != nil && len(spec.Fixed) != g.Len() || spec.From != nil && len(spec.From) != g.Len() {
		return nil, errors.New("the pins and the earlier partition need one entry for each vertex")
	}
	if err := checkEdgeWeights(g); err != nil {
		return nil, err
	}
	p := &Problem{graph: g, spec: spec}
	if err := p.findLoads(); err != nil {
		return nil, err
	}
	p.findCaps()
	if err := p.checkPins(); err != nil {
		return nil, err
	}
	var err error
	p.scale, err = tally.Scale(g)
	return p, err
}

// Graph returns the graph.
func (p *Problem) Graph() *graph.Graph { return p.graph }

// Spec returns what was asked for, with the default Balance filled in.
func (p *Problem) Spec() Spec { return p.spec }

// K returns the number of parts.
func (p *Problem) K() int { return p.spec.K }

// Loads returns the load of each vertex held here.
func (p *Problem) Loads() []int64 { return p.loads }

// Shares returns the load that each part would have in a perfect balance.
func (p *Problem) Shares() []float64 { return p.shares }

// Caps returns each part's cap C.
func (p *Problem) Caps() []float64 { return p.caps }

// Limits returns each part's greatest balanced load: its cap, rounded down.
func (p *Problem) Limits() []int64 { return p.limits }

// Oversized reports whether one vertex outweighs every cap, so that no
// partition is balanced.
func (p *Problem) Oversized() bool { return p.heaviest > slices.Max(p.limits) }

// Fixed returns the part that the vertex in a slot is fixed to, if any.
func (p *Problem) Fixed(slot uint32) (part uint32, ok bool) {
	if p.spec.Fixed == nil {
		return Unassigned, false
	}
	return p.spec.Fixed[slot], p.spec.Fixed[slot] != Unassigned
}

func checkEdgeWeights(g *graph.Graph) error {
	out := g.View(graph.Out)
	for i, w := range out.Weights {
		if !(w >= 0 && w <= 1e280) {
			row, _ := slices.BinarySearch(out.Offsets, int64(i)+1)
			return fmt.Errorf("an edge of vertex %s weighs %v, but a partitioner needs weights from 0 to the limit of 1e280", g.IDs().Text(uint32(row-1)), w)
		}
	}
	return nil
}

func (p *Problem) findLoads() error {
	g := p.graph
	weights, each := g.VertexWeights()
	if p.spec.Balance == "" {
		p.spec.Balance = ByEdges
		if each > 0 {
			p.spec.Balance = ByWeights
		}
	}
	switch {
	case p.spec.Balance == ByEdges:
		p.loads = make([]int64, g.Len())
		out := g.View(graph.Out)
		for v := range p.loads {
			p.loads[v] = int64(out.Degree(uint32(v)))
		}
	case p.spec.Balance == ByVertices:
		p.loads = slices.Repeat([]int64{1}, g.Len())
	case each == 0:
		return errors.New("the graph has no vertex weights to balance: balance by edges or vertices")
	case each > 1:
		return fmt.Errorf("the graph has %d weights for each vertex, and only one can be balanced: balance by edges or vertices", each)
	default:
		p.loads = weights
	}

	var own struct{ total, heaviest int64 }
	for v, load := range p.loads {
		if load < 0 {
			return fmt.Errorf("vertex %s has the negative weight %d", g.IDs().Text(uint32(v)), load)
		}
		own.total, own.heaviest = min(own.total+min(load, maxTotalLoad), maxTotalLoad), max(own.heaviest, load)
	}
	ranks, err := graph.Gather(g, []struct{ total, heaviest int64 }{own})
	for _, r := range ranks {
		p.total, p.heaviest = min(p.total+r.total, maxTotalLoad), max(p.heaviest, r.heaviest)
	}
	if p.total == maxTotalLoad {
		return errors.New("the vertex weights add up past the limit of 2^60")
	}
	return err
}

// findCaps works out C = max((1+ε)·share, ⌈share⌉) for each part.
func (p *Problem) findCaps() {
	k, targets := int64(p.K()), p.spec.Targets
	all := sum(targets)
	for part := range k {
		share, least := float64(p.total)/float64(k), (p.total+k-1)/k
		if targets != nil {
			share = float64(p.total) * (targets[part] / all)
			least = int64(math.Ceil(share * (1 - 1e-15)))
		}
		// The nudge keeps 1.05 × 20 from falling just short of 21.
		limit := max(least, int64(min((1+p.spec.Epsilon)*share*(1+1e-15), 2*maxTotalLoad)))
		p.shares = append(p.shares, share)
		p.limits = append(p.limits, limit)
		p.caps = append(p.caps, max(min((1+p.spec.Epsilon)*share, 2*maxTotalLoad), float64(limit)))
	}
}
