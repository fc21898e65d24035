// Package idtable stores vertex ids compactly and exactly as they were typed.
package idtable

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"strconv"
	"sync"
)

// MaxLength is the most bytes an id can have.
const MaxLength = 1<<15 - 1

// A Table maps indexes to ids and back. It takes no memory for consecutive
// numbers, and eight bytes an id for other ascending numbers of 64 bits.
type Table struct {
	n       int
	first   uint64
	numbers []uint64
	names   *Set
	hashed  sync.Once
	// A table from Pick stands for some positions of another.
	parent *Table
	picks  []uint32
}

// Pick returns the table of the ids at some positions, which ascend. It copies no id.
func (t *Table) Pick(positions []uint32) *Table {
	if len(positions) == t.n {
		return t
	} else if t.parent == nil {
		return &Table{n: len(positions), parent: t, picks: positions}
	}
	picks := make([]uint32, len(positions))
	for i, at := range positions {
		picks[i] = t.picks[at]
	}
	return &Table{n: len(picks), parent: t.parent, picks: picks}
}

// List returns a copy of the ids.
func (t *Table) List() (ids List) {
	var id []byte
	for v := range uint32(t.n) {
		id = t.Append(id[:0], v)
		ids.Add(id)
	}
	return ids
}

// Sequence returns the table of first, first+1, and so on.
func Sequence(first uint64, n int) *Table { return &Table{n: n, first: first} }

// FromNumbers returns the table of the given numbers, which ascend strictly.
func FromNumbers(numbers []uint64) *Table {
	n := len(numbers)
	switch {
	case n == 0:
		return Sequence(0, 0)
	case numbers[n-1]-numbers[0] == uint64(n-1):
		return Sequence(numbers[0], n)
	}
	return &Table{n: n, numbers: numbers}
}

// FromList returns the table of the given distinct ids, and may keep the list.
func FromList(ids List) *Table {
	var numbers []uint64
	for i := range ids.Len() {
		x, ok := Uint(ids.At(i))
		if !ok || i > 0 && x <= numbers[i-1] {
			return &Table{n: ids.Len(), names: &Set{List: ids}}
		}
		if i == 0 {
			numbers = make([]uint64, 0, ids.Len())
		}
		numbers = append(numbers, x)
	}
	return FromNumbers(numbers)
}

// Parts returns how the ids are stored: as names, as numbers, or, if both are
// nil, as a sequence from first.
func (t *Table) Parts() (first uint64, numbers []uint64, names *List) {
	if t.parent != nil {
		return FromList(t.List()).Parts()
	} else if t.names != nil {
		names = &t.names.List
	}
	return t.first, t.numbers, names
}

// Len returns the number of ids.
func (t *Table) Len() int { return t.n }

// Append appends the id of v to dst.
func (t *Table) Append(dst []byte, v uint32) []byte {
	switch {
	case t.names != nil:
		return append(dst, t.names.At(int(v))...)
	case t.numbers != nil:
		return strconv.AppendUint(dst, t.numbers[v], 10)
	case t.parent != nil:
		return t.parent.Append(dst, t.picks[v])
	}
	return strconv.AppendUint(dst, t.first+uint64(v), 10)
}

// Find returns the index of id. The first search among names builds a hash table.
func (t *Table) Find(id []byte) (v uint32, ok bool) {
	if t.parent != nil {
		v, ok = t.parent.Find(id)
		at, picked := slices.BinarySearch(t.picks, v)
		return uint32(at), ok && picked
	} else if t.names != nil {
		t.hashed.Do(t.names.rehash)
		slot := *t.names.probe(id, Hash(id))
		return max(slot, 1) - 1, slot != 0
	}
	x, ok := Uint(id)
	if ok && t.numbers != nil {
		at, ok := slices.BinarySearch(t.numbers, x)
		return uint32(at), ok
	}
	return uint32(x - t.first), ok && x >= t.first && x-t.first < uint64(t.n)
}

// Order returns the positions of keys in the order of their bytes.
func Order(keys *List) []uint32 {
	// Most comparisons are settled by a prefix that is sorted with the position.
	type entry struct {
		prefix uint64
		at     uint32
	}
	entries := make([]entry, keys.Len())
	for i := range entries {
		var prefix [8]byte
		copy(prefix[:], keys.At(i))
		entries[i] = entry{binary.BigEndian.Uint64(prefix[:]), uint32(i)}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return bytes.Compare(keys.At(int(a.at)), keys.At(int(b.at)))
	})
	order := make([]uint32, len(entries))
	for i, e := range entries {
		order[i] = e.at
	}
	return order
}
