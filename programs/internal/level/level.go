// Package level holds the graphs of a multilevel hierarchy, and makes one from
// another by contraction.
package level

import (
	"sync"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A Level is an undirected graph whose vertices have loads.
type Level struct {
	graph.View
	// Scale turns its edge weights into a tally's integers.
	Scale float64
	Loads []int64
	// Pins is the part that each vertex is fixed to, or nil if none is.
	Pins []uint32
}

// Pinned reports whether v is fixed to a part.
func (l *Level) Pinned(v uint32) bool { return l.Pins != nil && l.Pins[v] != None }

// TotalLoad adds up the loads.
func (l *Level) TotalLoad() (total int64) {
	for _, load := range l.Loads {
		total += load
	}
	return total
}

// Tally adds v's edges to t, each under the label of its other end.
func (l *Level) Tally(t *tally.Tally, v uint32, labels []uint32) {
	t.AddRow(&l.View, v, labels, l.Scale)
}

// A Map gives each vertex of a level its vertex in the next coarser one.
type Map struct {
	To     []uint32
	Coarse int // the number of those
}

// Project gives each fine vertex the value of its coarse one.
func Project[T any](m Map, coarse []T) []T {
	fine := make([]T, len(m.To))
	for v, c := range m.To {
		fine[v] = coarse[c]
	}
	return fine
}

// Restrict gives each coarse vertex the value that its fine ones share, or
// returns nil for nil.
func (m Map) Restrict(fine []uint32) []uint32 {
	if fine == nil {
		return nil
	}
	coarse := make([]uint32, m.Coarse)
	for v, c := range m.To {
		coarse[c] = fine[v]
	}
	return coarse
}

// Parallel calls f for each number below n, all at the same time. A panic is
// raised again in the caller.
func Parallel(n int, f func(i int)) {
	var wg sync.WaitGroup
	panics := make([]any, n)
	for i := 1; i < n; i++ {
		wg.Go(func() {
			defer func() { panics[i] = recover() }()
			f(i)
		})
	}
	f(0)
	wg.Wait()
	for _, p := range panics {
		if p != nil {
			panic(p)
		}
	}
}
