package schedule

import "math/bits"

// turns holds each vertex's turn, a bit in each of a block's few words, so that
// a block's members of one turn are found at once.
type turns struct {
	count, width int
	words        []uint64
}

// WakeTurn wakes the vertices of one of count turns. random gives the vertex
// with an index a random number, the same in every call.
func (f *Frontier) WakeTurn(number, count int, random func(index uint32) uint64) {
	t := &f.turns
	if t.count != count {
		*t = turns{count: count, width: bits.Len(uint(count - 1))}
		t.words = make([]uint64, len(f.Awake)*t.width)
		for slot := range uint32(f.graph.Len()) {
			own, _ := bits.Mul64(random(f.graph.Index(slot)), uint64(count))
			for bit := range t.width {
				t.words[int(slot/64)*t.width+bit] |= own >> bit & 1 << (slot % 64)
			}
		}
	}
	for at := range f.Awake {
		members := f.Owned(uint32(at))
		for bit, word := range t.words[at*t.width:][:t.width] {
			members &= word ^ (uint64(number>>bit&1) - 1)
		}
		f.Awake[at] |= members
	}
	f.Review()
}
