package generate

import (
	"context"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
)

// Graph returns the graph in memory, without loops or repeated arcs.
func (s *Source) Graph() (*graph.Graph, error) {
	rows := make([][]uint32, s.ids)
	err := s.stream(context.Background(), Options{}, func(*block) {}, func(b *block) error {
		for _, a := range b.arcs {
			if a.from != a.to {
				rows[a.from] = append(rows[a.from], a.to)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	out := graph.View{Offsets: make([]int64, s.ids+1)}
	for v, row := range rows {
		slices.Sort(row)
		out.Targets = append(out.Targets, slices.Compact(row)...)
		out.Offsets[v+1] = int64(len(out.Targets))
	}
	return graph.FromView(out, graph.Attributes{})
}
