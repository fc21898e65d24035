package pregelcli

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/portion"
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
	g, share := s.graph, portion.Of(s.graph)
	if share == nil {
		return g.IDs().Append, nil
	}
	// A request goes to the vertex's home, then to its owner, who answers.
	type request struct{ index, asker uint32 }
	c := share.Cluster
	out := make([][]request, c.Size())
	for _, index := range slices.Compact(slices.Sorted(slices.Values(indexes))) {
		home, _ := share.Home(index)
		out[home] = append(out[home], request{index, uint32(c.Rank())})
	}
	in, err := plain.Exchange(c, out)
	if err != nil {
		return nil, err
	}
	out = make([][]request, c.Size())
	for _, r := range slices.Concat(in...) {
		_, at := share.Home(r.index)
		out[share.Directory[at]] = append(out[share.Directory[at]], r)
	}
	if in, err = plain.Exchange(c, out); err != nil {
		return nil, err
	}

	type answer struct {
		index uint32
		id    string
	}
	answers, batches := make([][]answer, c.Size()), make([][]byte, c.Size())
	for _, r := range slices.Concat(in...) {
		slot, _ := g.Slot(r.index)
		answers[r.asker] = append(answers[r.asker], answer{r.index, g.IDs().Text(slot)})
	}
	for rank, list := range answers {
		w := codec.NewBuffer()
		codec.WriteList(w, list)
		batches[rank] = w.Bytes()
	}
	if batches, err = c.Exchange(batches); err != nil {
		return nil, err
	}
	ids := map[uint32]string{}
	for _, batch := range batches {
		for _, a := range codec.ReadList[answer](codec.FromBytes(batch), nil) {
			ids[a.index] = a.id
		}
	}
	return func(dst []byte, index uint32) []byte { return append(dst, ids[index]...) }, nil
}
