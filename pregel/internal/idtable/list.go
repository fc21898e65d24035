package idtable

import (
	"bytes"

	"github.com/cespare/xxhash/v2"
)

// A List is a sequence of byte strings in two allocations.
type List struct {
	Text []byte
	Ends []uint64 // where each string ends in Text
}

// Len returns the number of strings.
func (l *List) Len() int { return len(l.Ends) }

// At returns string i, not a copy.
func (l *List) At(i int) []byte {
	if i == 0 {
		return l.Text[:l.Ends[0]]
	}
	return l.Text[l.Ends[i-1]:l.Ends[i]]
}

// Add appends a copy of s.
func (l *List) Add(s []byte) {
	l.Text = append(l.Text, s...)
	l.Ends = append(l.Ends, uint64(len(l.Text)))
}

// Reset empties the list and keeps its memory.
func (l *List) Reset() { l.Text, l.Ends = l.Text[:0], l.Ends[:0] }

// Hash returns the hash by which an id is looked up and placed on a rank.
func Hash(id []byte) uint64 { return xxhash.Sum64(id) }

// A Set is a List without repeats. The zero Set is empty.
type Set struct {
	List
	slots []uint32 // open addressing; a position in List plus one, or zero
}

// Intern returns the position of id, whose [Hash] is given, adding it if new.
func (s *Set) Intern(id []byte, hash uint64) uint32 {
	if 2*s.Len() >= len(s.slots) {
		s.rehash()
	}
	slot := s.probe(id, hash)
	if *slot == 0 {
		s.Add(id)
		*slot = uint32(s.Len())
	}
	return *slot - 1
}

// probe returns the slot that holds id, or the free one where it belongs. It
// skips the low bits of the hash, which callers use to pick a set.
func (s *Set) probe(id []byte, hash uint64) *uint32 {
	for at := hash >> 24; ; at++ {
		slot := &s.slots[at&uint64(len(s.slots)-1)]
		if *slot == 0 || bytes.Equal(s.At(int(*slot-1)), id) {
			return slot
		}
	}
}

func (s *Set) rehash() {
	size := 16
	for size <= 2*s.Len() {
		size *= 2
	}
	s.slots = make([]uint32, size)
	for i := range s.Len() {
		*s.probe(s.At(i), Hash(s.At(i))) = uint32(i + 1)
	}
}
