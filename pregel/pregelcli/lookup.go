package pregelcli

import (
	"fmt"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// Index returns the index of the loaded graph's vertex with the given id. On a
// cluster all ranks must call it.
func (s *Session) Index(id string) (uint32, error) {
	var found []uint32
	if slot, ok := s.graph.IDs().Find(id); ok {
		found = append(found, s.graph.Index(slot))
	}
	found, err := graph.Gather(s.graph, found)
	if err != nil {
		return 0, err
	}
	if len(found) == 0 {
		return 0, fmt.Errorf("%s has no vertex %q", s.summary.source, id)
	}
	return found[0], nil
}

// IDs returns a function that appends the id of a vertex, for any of the
// given indexes. On a cluster all ranks must call it, each with its own list.
func (s *Session) IDs(indexes []uint32) (func(dst []byte, index uint32) []byte, error) {
	return spread.IDs(s.graph, indexes)
}
