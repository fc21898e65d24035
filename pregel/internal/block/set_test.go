package block

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func init() { flag.Set("rapid.seed", "1") }

func TestSetEqualsASortedList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]uint32{1, 64, 4096, 4097, 20000}).Draw(t, "size")
		s, members := NewSet(int(size)), rapid.SliceOf(rapid.Uint32Range(0, size-1)).Draw(t, "members")
		s.AddAlone(members[:len(members)/2])
		for _, b := range members[len(members)/2:] {
			s.Add(b)
		}
		s.Filter(func(b uint32) bool { return b%6 > 0 })
		for _, b := range members {
			if b%3 == 0 {
				s.Remove(b)
			}
		}
		from, end := rapid.Uint32Range(0, size).Draw(t, "from"), rapid.Uint32Range(0, size).Draw(t, "end")
		want := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(members))), func(b uint32) bool { return b%3 == 0 || b < from || b >= end })
		var got []uint32
		for b := s.Next(from, end); b < end; b = s.Next(b+1, end) {
			got = append(got, b)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
