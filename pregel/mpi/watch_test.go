package mpi

import (
	"slices"
	"testing"
	"time"
)

func TestWatchNamesOnlyTheSilent(t *testing.T) {
	now := time.Unix(0, 0)
	w := newWatch(1, 4, now)
	w.timeout = time.Minute
	pass := func(seconds int, alive ...int) (beats int, s *silence) {
		for i := 0; i < seconds && s == nil; i++ {
			now = now.Add(time.Second)
			for _, rank := range alive {
				w.heard[rank] = now
			}
			var beat bool
			if beat, s = w.look(now); beat {
				beats++
			}
		}
		return beats, s
	}
	if beats, s := pass(600, 0, 2, 3); s != nil || beats != 75 {
		t.Fatalf("with all alive: %d beats, %v", beats, s)
	}
	now = now.Add(time.Hour) // The whole job is suspended.
	if _, s := pass(20); s != nil {
		t.Fatalf("a pause of its own was blamed on %v", s.ranks)
	}
	pass(1, 0, 2, 3)
	pass(7, 2, 3)
	if _, s := pass(52, 2); s != nil {
		t.Fatalf("before the timeout: %v", s.ranks)
	}
	_, s := pass(3, 2)
	if s == nil || !slices.Equal(s.ranks, []int{0, 3}) || s.speaker() != 1 {
		t.Fatalf("got %+v", s)
	}
	if got := s.describe([]string{"a", "b", "c", "d"}); got != "rank 0 on a and rank 3 on d went silent for the timeout of 1m0s: a link or a machine may be down" {
		t.Error(got)
	}
}
