package pregel

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// Edges yields the index and the edge's weight for each neighbour in the
// direction [Setup.Send], in ascending order.
func (v *Vertex[S, M]) Edges() iter.Seq2[uint32, float64] {
	return func(yield func(uint32, float64) bool) {
		v.weighed = true
		for i := v.send.Offsets[v.slot]; i < v.send.Offsets[v.slot+1]; i++ {
			if !yield(v.indexOf(v.send.Targets[i]), v.send.Weight(i)) {
				return
			}
		}
	}
}

// NumEdges returns how many neighbours Edges yields.
func (v *Vertex[S, M]) NumEdges() int { return v.send.Degree(v.slot) }

// Edge returns what Edges yields at position i.
func (v *Vertex[S, M]) Edge(i int) (to uint32, weight float64) {
	v.weighed = true
	return v.indexOf(v.send.Row(v.slot)[i]), v.send.Weight(v.send.Offsets[v.slot] + int64(i))
}

// HasEdge reports whether Edges yields the vertex with an index.
func (v *Vertex[S, M]) HasEdge(to uint32) bool {
	row := v.send.Row(v.slot)
	for len(row) > 16 && !v.send.Unordered {
		if half := len(row) / 2; v.indexOf(row[half]) <= to {
			row = row[half:]
		} else {
			row = row[:half]
		}
	}
	return slices.ContainsFunc(row, func(slot uint32) bool { return v.indexOf(slot) == to })
}

// OutWeight adds up the weights of the arcs that leave the vertex.
func (v *Vertex[S, M]) OutWeight() (sum float64) {
	if v.weighed = true; v.outWeights == nil {
		return float64(v.OutDegree())
	}
	for _, w := range v.outWeights[v.out[v.slot]:v.out[v.slot+1]] {
		sum += w
	}
	return sum
}

// EdgeStates holds a state for each of a vertex's [Vertex.Edges], which starts as
// the zero value. An edge that both its ends list has a state at each.
type EdgeStates[E any] struct {
	states []E
	graph  *graph.Graph
	view   *graph.View
	inward bool
}

// KeepEdges gives a program the edge states, and puts them into checkpoints. They
// carry on through any stages that have the same graph and direction.
func KeepEdges[E, M any](s *Setup[M], e *EdgeStates[E]) {
	s.kept = append(s.kept, e)
	s.finish = append(s.finish, func() error {
		view := s.graph.View(s.Send)
		if e.view == nil {
			if err := s.graph.CheckMemory(s.Name, int64(len(view.Targets))*int64(unsafe.Sizeof(*new(E)))); err != nil {
				return err
			}
			*e = EdgeStates[E]{make([]E, len(view.Targets)), s.graph, view, s.Send == graph.In}
		} else if e.view != view {
			return errors.New("the edge states are those of another graph or direction")
		}
		return nil
	})
}

func (e *EdgeStates[E]) address() uintptr { return uintptr(unsafe.Pointer(e)) }
func (e *EdgeStates[E]) layout() string   { return "edges " + codec.Layout[E]() }

func (e *EdgeStates[E]) save(w *codec.Writer) {
	codec.Write(w, e.view.Unordered)
	for slot := range uint32(e.view.Len()) {
		codec.WriteList(w, e.Of(slot))
	}
}

func (e *EdgeStates[E]) load(s *piece.Source) {
	var row []E
	for p := range s.Pieces() {
		if unordered := codec.Read[bool](p.Reader); s.Moved && (unordered || e.view.Unordered) {
			s.Fail(fmt.Errorf("the edge states are those of unordered rows: %w", piece.ErrTied))
		}
		for old := range uint32(p.Own) {
			if row = codec.ReadList(p.Reader, row); s.Owns(p.Here(old)) {
				copy(e.Of(p.Here(old)), row)
			}
		}
	}
}

// Of returns the states of the edges of the vertex in a slot, by position. Compute
// may write those of its own vertex.
func (e *EdgeStates[E]) Of(slot uint32) []E {
	if e.view == nil {
		panic("edge states need KeepEdges in Setup")
	}
	return e.states[e.view.Offsets[slot]:e.view.Offsets[slot+1]]
}

// An Arc is a result for an edge, whose ends it gives by index.
type Arc[E any] struct {
	From, To uint32
	Value    E

	_ struct{}
}

func (Arc[E]) isArc() {}

// Arcs lists the edges of the vertices held here, with their states.
func (e *EdgeStates[E]) Arcs() []Arc[E] {
	arcs := make([]Arc[E], 0, len(e.states))
	for slot := uint32(0); len(arcs) < len(e.states); slot++ {
		for _, other := range e.view.Row(slot) {
			a := Arc[E]{From: e.graph.Index(slot), To: e.graph.Index(other), Value: e.states[len(arcs)]}
			if e.inward {
				a.From, a.To = a.To, a.From
			}
			arcs = append(arcs, a)
		}
	}
	return arcs
}
