package graph

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/internal/plain"
)

// Gather returns the values of every rank, rank after rank, on every rank. On
// a whole graph that is just values. All ranks must call it together, and T
// must be free of pointers.
func Gather[T any](g *Graph, values []T) ([]T, error) {
	if g.share == nil {
		return values, nil
	}
	c := g.share.Cluster
	got, err := exchange(c, slices.Repeat([][]T{values}, c.Size()))
	return slices.Concat(got...), err
}

// WithGhosts takes a value for each vertex held here and returns one for each
// slot, the ghosts' from their owners. On a whole graph that is just values.
// All ranks must call it together, and T must be free of pointers.
func WithGhosts[T any](g *Graph, values []T) ([]T, error) {
	s, n := g.share, g.Len()
	if s == nil {
		return values, nil
	}
	wanted := make([][]uint32, s.Cluster.Size())
	for i, owner := range s.GhostOwner {
		wanted[owner] = append(wanted[owner], s.Index[n+i])
	}
	asked, err := exchange(s.Cluster, wanted)
	if err != nil {
		return nil, err
	}
	answers := make([][]T, len(asked))
	for r, indexes := range asked {
		for _, index := range indexes {
			slot, _ := g.Slot(index)
			answers[r] = append(answers[r], values[slot])
		}
	}
	if answers, err = exchange(s.Cluster, answers); err != nil {
		return nil, err
	}
	all := append(make([]T, 0, g.NumSlots()), values[:n]...)
	for _, owner := range s.GhostOwner {
		all = append(all, answers[owner][0])
		answers[owner] = answers[owner][1:]
	}
	return all, nil
}

func exchange[T any](c Cluster, out [][]T) ([][]T, error) {
	if !plain.Is[T]() {
		return nil, fmt.Errorf("graph: %T holds a pointer and cannot cross ranks", *new(T))
	}
	return plain.Exchange(c, out)
}
