package partition

import (
	"errors"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A Problem is a graph and a [Spec] that have been checked against each other.
// Edges count by their weights if the graph has any. It never changes, and the
// slices that it returns must not be changed.
type Problem struct {
	graph *graph.Graph
	spec  Spec
	loads []*Load
	scale float64 // turns edge weights into a tally's integers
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

// AllLoads returns the loads that are balanced, of which there is at least one.
// Loads, Shares, Caps and Limits are those of the first.
func (p *Problem) AllLoads() []*Load { return p.loads }

// Loads returns the load of each vertex held here.
func (p *Problem) Loads() []int64 { return p.loads[0].values }

// Shares returns the load that each part would have in a perfect balance.
func (p *Problem) Shares() []float64 { return p.loads[0].shares }

// Caps returns each part's cap C.
func (p *Problem) Caps() []float64 { return p.loads[0].caps }

// Limits returns each part's greatest balanced load: its cap, rounded down.
func (p *Problem) Limits() []int64 { return p.loads[0].limits }

// Oversized reports whether one vertex outweighs every cap of some load, so that
// no partition is balanced.
func (p *Problem) Oversized() bool { return slices.ContainsFunc(p.loads, (*Load).Oversized) }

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
