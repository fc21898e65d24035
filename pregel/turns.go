package pregel

import (
	"fmt"
	"math/bits"

	"github.com/superstep/superstep/pregel/graph"
)

// A turn is one of several groups of vertices.
type turn struct{ number, of int }

// WakeTurn deals the vertices at random into the given number of turns, and
// makes those of one turn, counted from 0, active in the next superstep. A
// vertex's turn follows from the seed, its index and the number of turns, so
// waking each turn in order computes every vertex once.
func (m *Master) WakeTurn(number, turns int) {
	if number < 0 || number >= turns {
		panic(fmt.Sprintf("WakeTurn was given turn %d of %d, and turns count from 0", number, turns))
	}
	m.turns = append(m.turns, turn{number, turns})
}

// A deal holds each vertex's turn, a bit in each of a block's few words, so
// that a block's members of one turn are found at once.
type deal struct {
	turns, width int
	words        []uint64
}

func newDeal(g *graph.Graph, seed uint64, turns int) deal {
	d := deal{turns: turns, width: bits.Len(uint(turns - 1))}
	d.words = make([]uint64, blocksFor(g.Len())*d.width)
	key := stepKey(seed, -1)
	for slot := range uint32(g.Len()) {
		number, _ := bits.Mul64(mix(key+uint64(g.Index(slot))*golden), uint64(turns))
		for bit := range d.width {
			d.words[int(slot/64)*d.width+bit] |= number >> bit & 1 << (slot % 64)
		}
	}
	return d
}

func (d deal) members(block uint32, number int) uint64 {
	members := everyone
	for bit, word := range d.words[int(block)*d.width:][:d.width] {
		members &= word ^ (uint64(number>>bit&1) - 1)
	}
	return members
}

func (e *engine[S, M]) wakeTurn(t turn) {
	if e.deal.turns != t.of {
		e.deal = newDeal(e.graph, e.options.Seed, t.of)
	}
	for block := range uint32(len(e.awake)) {
		e.awake[block] |= e.deal.members(block, t.number) & e.owned(block)
		e.agenda.add(block)
	}
}
