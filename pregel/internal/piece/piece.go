// Package piece reads a state that the ranks of one run have saved, a piece each,
// into the ranks of another. Those may differ in number and in who holds which vertex.
package piece

import (
	"cmp"
	"errors"
	"iter"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
)

// Elsewhere is the slot of a vertex that is not held here.
const Elsewhere = ^uint32(0)

// ErrTied ends the error about a state that cannot move.
var ErrTied = errors.New("resume with the ranks and the placement that made the checkpoint")

// A Source is what a rank reads its state from: its own piece, or all of them if Moved.
// Errors are sticky.
type Source struct {
	// Moved says that the vertices are not where they were.
	Moved bool

	pieces []Piece
	graph  *graph.Graph
	err    error
}

// A Piece is what one rank has saved.
type Piece struct {
	*codec.Reader
	// Own and Slots count that rank's vertices, without and with its ghosts.
	Own, Slots int
	// Dealt says that this rank is the one to take what belongs to no vertex.
	Dealt bool

	here []uint32 // the slot of each of its vertices, if they have moved
}

// Here returns the slot here, which may be a ghost's, of the vertex that the piece had in a slot.
func (p *Piece) Here(slot uint32) uint32 {
	if p.here == nil {
		return slot
	}
	return p.here[slot]
}

// Begin starts a piece, with which vertices of a graph it is for.
func Begin(w *codec.Writer, g *graph.Graph) {
	var indexes []uint32 // A whole graph needs none.
	if g.Cluster() != nil {
		indexes = g.Indexes()
	}
	codec.Write(w, [2]int64{int64(g.Len()), int64(g.NumSlots())})
	codec.WriteList(w, indexes)
}

// Open reads what Begin wrote.
func Open(g *graph.Graph, readers []*codec.Reader, moved bool) *Source {
	s := &Source{Moved: moved, graph: g}
	for i, r := range readers {
		sizes, indexes := codec.Read[[2]int64](r), codec.ReadList[uint32](r, nil)
		p := Piece{Reader: r, Own: int(sizes[0]), Slots: int(sizes[1]), Dealt: true}
		if c := g.Cluster(); moved && c != nil {
			p.Dealt = i%c.Size() == c.Rank()
		}
		if moved {
			p.here = locate(g, indexes, p.Own)
		}
		s.pieces = append(s.pieces, p)
	}
	return s
}

func locate(g *graph.Graph, indexes []uint32, n int) []uint32 {
	here := make([]uint32, n)
	for i := range here {
		index := uint32(i)
		if len(indexes) > 0 {
			index = indexes[i]
		}
		if slot, ok := g.Slot(index); ok {
			here[i] = slot
		} else {
			here[i] = Elsewhere
		}
	}
	return here
}

// Bare returns the source of this rank's own piece, which has not been begun.
func Bare(g *graph.Graph, r *codec.Reader) *Source {
	return &Source{graph: g, pieces: []Piece{{Reader: r, Own: g.Len(), Slots: g.NumSlots(), Dealt: true}}}
}

// Pieces yields each piece, to be read alike.
func (s *Source) Pieces() iter.Seq[*Piece] {
	return func(yield func(*Piece) bool) {
		for i := 0; i < len(s.pieces) && yield(&s.pieces[i]); i++ {
		}
	}
}

// Owns reports whether a slot is that of a vertex held here, and no ghost's.
func (s *Source) Owns(slot uint32) bool { return int64(slot) < int64(s.graph.Len()) }

// Fail records an error.
func (s *Source) Fail(err error) { s.err = cmp.Or(s.err, err) }

// Err returns the first error.
func (s *Source) Err() error {
	for p := range s.Pieces() {
		s.Fail(p.Err())
	}
	return s.err
}

// An Extent says what a piece has a value for.
type Extent bool

const (
	OfVertices Extent = false
	OfSlots    Extent = true
)

func (p *Piece) count(e Extent) int {
	if e == OfSlots {
		return p.Slots
	}
	return p.Own
}

// Values reads a value for each vertex or slot. Where the vertices have moved, it sets
// only the slots below limit, each from its vertex's owner.
func Values[T any](s *Source, into []T, e Extent, limit int) {
	if !s.Moved {
		codec.ReadSlice(s.pieces[0].Reader, into)
		return
	}
	for p := range s.Pieces() {
		values := make([]T, p.count(e))
		codec.ReadSlice(p.Reader, values)
		for old, slot := range p.here {
			if int64(slot) < int64(limit) {
				into[slot] = values[old]
			}
		}
	}
}

// Own reads a value for each vertex.
func Own[T any](s *Source, into []T) { Values(s, into, OfVertices, len(into)) }

// Bits reads a bit for each vertex or slot, and returns the pieces' own.
func (s *Source) Bits(into []uint64, e Extent) (old [][]uint64) {
	if !s.Moved {
		codec.ReadSlice(s.pieces[0].Reader, into)
		return [][]uint64{into}
	}
	clear(into)
	for p := range s.Pieces() {
		bits := make([]uint64, block.Count(p.count(e)))
		codec.ReadSlice(p.Reader, bits)
		for at, slot := range p.here {
			if s.Owns(slot) {
				into[slot/64] |= bits[at/64] >> (at % 64) & 1 << (slot % 64)
			}
		}
		old = append(old, bits)
	}
	return old
}

// Common reads a value that all ranks have alike.
func Common[T any](s *Source) (value T) {
	for p := range s.Pieces() {
		value = codec.Read[T](p.Reader)
	}
	return value
}

// Dealt reads lists that belong to no vertex, so that each is taken by one rank.
func Dealt[T any](s *Source) (all []T) {
	for p := range s.Pieces() {
		if list := codec.ReadList[T](p.Reader, nil); p.Dealt {
			all = append(all, list...)
		}
	}
	return all
}
