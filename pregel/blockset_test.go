package pregel

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestBlockSetEqualsASortedList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]uint32{1, 64, 4096, 4097, 20000}).Draw(t, "size")
		s, members := newBlockSet(int(size)), rapid.SliceOf(rapid.Uint32Range(0, size-1)).Draw(t, "members")
		for _, b := range members {
			s.add(b)
		}
		s.filter(func(b uint32) bool { return b%3 > 0 })
		from, end := rapid.Uint32Range(0, size).Draw(t, "from"), rapid.Uint32Range(0, size).Draw(t, "end")
		want := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(members))), func(b uint32) bool { return b%3 == 0 || b < from || b >= end })
		var got []uint32
		for b := s.next(from, end); b < end; b = s.next(b+1, end) {
			got = append(got, b)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
