package mpi

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// defaultTimeout is how long a rank may be silent, unless [World.SetTimeout] says otherwise.
const defaultTimeout = 5 * time.Minute

// A watch knows when each rank was last heard from. Ranks send a beat several times
// in each timeout, whatever else they do, so one that is only slow is never silent.
type watch struct {
	self    int
	timeout time.Duration
	heard   []time.Time
	// looked is the time of the last look, and beaten that of this rank's last beat.
	looked, beaten time.Time
}

func newWatch(self, size int, now time.Time) *watch {
	return &watch{self: self, timeout: defaultTimeout, heard: slices.Repeat([]time.Time{now}, size), looked: now, beaten: now}
}

// look reports whether this rank should send a beat, and who has gone silent. Time in
// which this process stood still, as in a suspended job, counts against nobody.
func (w *watch) look(now time.Time) (beat bool, err *silence) {
	pause := max(0, now.Sub(w.looked)-w.timeout/4)
	if w.looked, w.heard[w.self] = now, now; now.Sub(w.beaten) >= w.timeout/8 {
		beat, w.beaten = true, now
	}
	// Ranks that are cut off together sent their last beats at different times.
	s, overdue := &silence{timeout: w.timeout}, false
	for rank := range w.heard {
		w.heard[rank] = w.heard[rank].Add(pause)
		if quiet := now.Sub(w.heard[rank]); quiet > w.timeout*2/3 {
			s.ranks, overdue = append(s.ranks, rank), overdue || quiet > w.timeout
		}
	}
	if !overdue {
		return beat, nil
	}
	return beat, s
}

// A silence is the ranks that have not been heard from, in ascending order.
type silence struct {
	ranks   []int
	timeout time.Duration
}

// speaker returns the first rank that is not silent.
func (s *silence) speaker() (rank int) {
	for slices.Contains(s.ranks, rank) {
		rank++
	}
	return rank
}

func (s *silence) describe(hosts []string) string {
	const most = 8
	var names []string
	for _, rank := range s.ranks[:min(most, len(s.ranks))] {
		names = append(names, fmt.Sprintf("rank %d on %s", rank, hosts[rank]))
	}
	if len(s.ranks) > most {
		names = append(names, strconv.Itoa(len(s.ranks)-most)+" more")
	}
	return fmt.Sprintf("%s went silent for the timeout of %v: a link or a machine may be down", strings.Join(names, " and "), s.timeout)
}
