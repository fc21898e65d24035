// Package bisect partitions a small graph by recursive bisection. Each bisection
// is itself multilevel: it coarsens, grows one side greedily from several
// seeds, and improves the best by Fiduccia-Mattheyses passes on the way back.
package bisect

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
)

// A Task says what parts are wanted, and how hard to look for them.
type Task struct {
	budget.Bounds
	// Repeats is how many whole bisections compete at each split, and Tries how
	// many grown ones compete within each.
	Repeats, Tries int
	Seed           uint64
	Workers        int
}

// Run returns the part of each vertex. The level must have weights. Parts may
// be somewhat over their limits, or empty. The result does not depend on Workers.
func (t Task) Run(l *level.Level) []uint32 {
	r := recursion{Task: t, labels: make([]uint32, l.Len()), idle: make(chan *workspace, t.Workers)}
	for range t.Workers {
		r.idle <- new(workspace)
	}
	vertices := make([]uint32, l.Len())
	for v := range vertices {
		vertices[v] = uint32(v)
	}
	r.divide(l, vertices, 0, t.Parts())
	return r.labels
}

type recursion struct {
	Task
	labels []uint32
	idle   chan *workspace // to hold one is to be one of the workers
}

// divide shares the parts [lo, hi) out to a subgraph of the given vertices.
func (r *recursion) divide(l *level.Level, vertices []uint32, lo, hi int) {
	if hi-lo == 1 || len(vertices) == 0 {
		for _, v := range vertices {
			r.labels[v] = uint32(lo)
		}
		return
	}
	mid := (lo + hi) / 2
	problem, goal := r.pose(l, lo, mid, hi)
	results := make([]bisection, r.Repeats)
	level.Parallel(r.Repeats, func(i int) {
		ws := <-r.idle
		defer func() { r.idle <- ws }()
		ws.random = rand.New(rand.NewPCG(r.Seed+uint64(i), uint64(lo)<<32|uint64(hi)))
		results[i] = ws.bisect(problem, goal, r.Tries)
	})
	best := results[0]
	for _, b := range results[1:] {
		if b.better(best.score) {
			best = b
		}
	}
	if hi-lo == 2 {
		for i, v := range vertices {
			r.labels[v] = uint32(lo) + uint32(best.sides[i])
		}
		return
	}
	halves, members := l.Split(best.sides)
	level.Parallel(2, func(side int) {
		for i, v := range members[side] {
			members[side][i] = vertices[v]
		}
		r.divide(halves[side], members[side], []int{lo, mid}[side], []int{mid, hi}[side])
	})
}

// pose returns the level with its pins turned into sides, and the sides' bounds.
// The room that the parts have to spare is spread evenly over the splits to come.
func (r *recursion) pose(l *level.Level, lo, mid, hi int) (*level.Level, budget.Bounds) {
	kinds, root := r.Kinds, 1/float64(bits.Len(uint(hi-lo-1)))
	g := budget.Bounds{Kinds: kinds, Units: r.Units, Shares: make([]float64, 2*kinds), Least: make([]int64, 2*kinds), Most: make([]int64, 2*kinds)}
	for kind := range kinds {
		var shares [2]float64
		var least, most, total float64
		for part := lo; part < hi; part++ {
			shares[min(1, part/mid)] += r.Shares[part*kinds+kind] + 1e-9
			least, most = least+float64(r.Least[part*kinds+kind]), most+float64(r.Most[part*kinds+kind])
		}
		for v := range uint32(l.Len()) {
			total += float64(l.Load(v)[kind])
		}
		above, below := math.Pow(max(1, most/max(1, total)), root), math.Pow(min(1, least/max(1, total)), root)
		for side, share := range shares {
			even := total * share / (shares[0] + shares[1])
			g.Shares[side*kinds+kind] = even
			g.Most[side*kinds+kind] = int64(min(total-float64(int64((total-even)*below)), max(math.Ceil(even), even*above)))
		}
	}
	if l.Pins == nil {
		return l, g
	}
	posed := *l
	posed.Pins = make([]uint32, l.Len())
	for v, part := range l.Pins {
		if posed.Pins[v] = part; part != level.None {
			posed.Pins[v] = min(1, part/uint32(mid))
		}
	}
	return &posed, g
}
