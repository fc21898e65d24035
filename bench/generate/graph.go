package generate

import (
	"context"
	"strconv"

	"github.com/superstep/superstep/pregel/graph"
)

// Graph returns the graph that reading what [Source.Write] writes would give.
func (s *Source) Graph() (*graph.Graph, error) {
	builder := graph.NewBuilder(graph.BuildOptions{})
	err := s.stream(context.Background(), WriteOptions{}, func(*block) {}, func(b *block) error {
		for _, a := range b.arcs {
			builder.AddEdge(strconv.Itoa(int(a.from)), strconv.Itoa(int(a.to)))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return builder.Build()
}
