// Package level holds the graphs of a multilevel hierarchy, and makes one from
// another by contraction.
package level

import (
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A Level is an undirected graph whose vertices have loads.
type Level struct {
	graph.View
	// Scale turns its edge weights into a tally's integers.
	Scale float64
	// Loads has one number for each vertex. Where there are several Kinds of load,
	// it sums up those in Mix.
	Loads, Mix []int64
	Kinds      int
	// Pins is the part that each vertex is fixed to, or nil if none is.
	Pins []uint32
	// Share is this rank's share of a level that is spread over a cluster. Every rank then
	// has all that concerns the vertices, by index, and the View has only its Offsets.
	Share *graph.Graph
}

// New returns the level of a symmetric view, with loads as [budget.Of] returns them.
func New(view graph.View, scale float64, loads []int64, b budget.Bounds, pins []uint32) *Level {
	l := &Level{View: view, Scale: scale, Loads: loads, Pins: pins}
	if b.Kinds > 1 {
		l.Loads, l.Mix, l.Kinds = make([]int64, view.Len()), loads, b.Kinds
		for v := range l.Loads {
			l.Loads[v] = b.Size(l.Load(uint32(v)))
		}
	}
	return l
}

// Graph returns the level as a graph to run programs on.
func (l *Level) Graph() (*graph.Graph, error) {
	if l.Share != nil {
		return l.Share, nil
	}
	return graph.FromView(l.View, graph.Attributes{Undirected: true})
}

// Entries returns the length of all rows together.
func (l *Level) Entries() int64 { return l.Offsets[l.Len()] }

// AllLoads returns the loads as [New] takes them.
func (l *Level) AllLoads() []int64 {
	if l.Mix == nil {
		return l.Loads
	}
	return l.Mix
}

// Load returns v's load of each kind.
func (l *Level) Load(v uint32) []int64 {
	if l.Mix == nil {
		return l.Loads[v : v+1]
	}
	return l.Mix[int(v)*l.Kinds:][:l.Kinds]
}

// Scaled returns the weight of the entry at position i of Targets, as a tally counts it.
func (l *Level) Scaled(i int64) int64 {
	switch {
	case l.Weights != nil:
		return max(1, int64(l.Weights[i]*l.Scale))
	case l.Multiplicities != nil:
		return int64(l.Multiplicities[i])
	}
	return 1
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
			debug.SetPanicOnFault(true) // A mapped file may be cut short.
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

// Each calls f for each task below n, on at most so many workers.
func Each(n, workers int, f func(worker, task int)) {
	var next atomic.Int64
	Parallel(max(1, min(n, workers)), func(worker int) {
		for task := int(next.Add(1)) - 1; task < n; task = int(next.Add(1)) - 1 {
			f(worker, task)
		}
	})
}
