package partition

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// checkPins refuses pins that no balanced partition could keep.
func (p *Problem) checkPins() error {
	if p.spec.Fixed == nil {
		return nil
	}
	for v, part := range p.spec.Fixed {
		if part != Unassigned && int(part) >= p.K() {
			return fmt.Errorf("vertex %s is pinned to part %d, but the parts run from 0 to %d", p.graph.IDs().Text(uint32(v)), part, p.K()-1)
		}
	}
	var sizes []int64
	for _, l := range p.loads {
		loads, counts, err := p.weigh(l, p.spec.Fixed)
		if sizes = counts; err != nil {
			return err
		}
		for part, load := range loads {
			// One vertex that fits nowhere is no fault of its pin.
			if load > l.limits[part] && (sizes[part] > 1 || load <= slices.Max(l.limits)) {
				return fmt.Errorf("the vertices pinned to part %d have a load of %d, over its cap of %d by %s", part, load, l.limits[part], l.name)
			}
		}
	}
	bare := 0
	for _, size := range sizes {
		if size == 0 {
			bare++
		}
	}
	if free := int64(p.graph.NumVertices()) - sum(sizes); free < int64(bare) {
		return fmt.Errorf("the pins leave %d parts empty and only %d vertices to fill them", bare, free)
	}
	return nil
}

// weigh returns each part's load and its number of vertices, over all ranks.
func (p *Problem) weigh(l *Load, labels []uint32) (loads, sizes []int64, err error) {
	k := p.K()
	own := make([]int64, 2*k)
	for v, part := range labels {
		if part != Unassigned {
			own[part] += l.values[v]
			own[k+int(part)]++
		}
	}
	all, err := sumRanks(p.graph, own)
	if err != nil {
		return nil, nil, err
	}
	return all[:k:k], all[k:], nil
}

// sumRanks adds up every rank's vector.
func sumRanks(g *graph.Graph, own []int64) ([]int64, error) {
	all, err := graph.Gather(g, own)
	total := make([]int64, len(own))
	for i, x := range all {
		total[i%len(own)] += x
	}
	return total, err
}

func (p *Problem) checkLabels(labels []uint32) error {
	if len(labels) != p.graph.Len() {
		return fmt.Errorf("the partition has %d labels for %d vertices", len(labels), p.graph.Len())
	}
	for v, part := range labels {
		if int64(part) >= int64(p.K()) {
			return fmt.Errorf("vertex %s is in part %d, but the parts run from 0 to %d", p.graph.IDs().Text(uint32(v)), part, p.K()-1)
		}
	}
	return nil
}
