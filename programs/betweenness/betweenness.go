// Package betweenness finds, by Brandes's method, how many shortest paths pass through each vertex.
package betweenness

import (
	"math"
	"math/rand/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Job adds up, over all pairs of other vertices, the share of their shortest paths that
// pass through a vertex. An undirected pair counts once, and weights not at all.
type Job struct {
	// Samples, if from 1 to the number of vertices, estimates that from so many random sources.
	Samples int

	_ struct{}
}

// A number is m·2^e, since a large grid has more shortest paths than a float can count.
type number struct {
	m float64
	e int
}

func sumNeighbors(v *pregel.Vertex[state, number]) (sum number) {
	for _, x := range v.Neighbors() {
		if x.e == sum.e {
			sum.m += x.m
		} else if e := max(sum.e, x.e); x.m != 0 && sum.m != 0 {
			sum = number{math.Ldexp(sum.m, sum.e-e) + math.Ldexp(x.m, x.e-e), e}
		} else if x.m != 0 {
			sum = x
		}
	}
	return sum
}

type state struct {
	paths number  // from the source
	share float64 // of those from the source to others that pass through it
	depth int
}

// Run implements [pregel.Job].
func (j Job) Run(d *pregel.Driver, g *graph.Graph) []float64 {
	d.Allow(pregel.Sync)
	sources := rand.New(rand.NewPCG(d.Options().Seed, 0)).Perm(g.NumVertices())
	if j.Samples > 0 && j.Samples < len(sources) {
		sources = sources[:j.Samples]
	}
	sums, states, scale := make([]float64, g.Len()), make([]state, g.Len()), float64(g.NumVertices())/float64(len(sources))
	if g.Undirected() {
		scale /= 2
	}
	for i := range d.Loop(&sums) {
		if clear(states); i == len(sources) {
			break
		}
		steps := pregel.Stage(d, g, count{uint32(sources[i])}, states).Supersteps
		for slot, s := range pregel.Stage(d, g, credit{steps}, states).States {
			sums[slot] += s.share * scale
		}
	}
	return sums
}

// count goes outwards. When a vertex is first woken, just those one level above it have published.
type count struct{ source uint32 }

func (count) Setup(s *pregel.Setup[number]) { s.Read, s.WakeReaders = graph.In, true }
func (c count) Compute(v *pregel.Vertex[state, number]) {
	s := v.State()
	if v.VoteToHalt(); s.paths.m != 0 || v.Superstep() == 0 && v.Index() != c.source {
		return
	}
	if s.paths, s.depth = sumNeighbors(v), v.Superstep(); s.depth == 0 {
		s.paths.m = 1
	} else if s.paths.m > 0x1p512 {
		s.paths = number{s.paths.m * 0x1p-512, s.paths.e + 512}
	}
	v.Publish(s.paths)
}

// credit comes back, a level in each phase, so a vertex reads just those one level below it.
type credit struct{ levels int }

func (credit) Setup(s *pregel.Setup[number]) { s.Read = graph.Out }
func (c credit) Compute(v *pregel.Vertex[state, number]) {
	s := v.State()
	if v.VoteToHalt(); s.depth > 0 && v.Phase() == 0 {
		v.SleepUntil(c.levels - s.depth)
	} else if s.depth > 0 {
		below := sumNeighbors(v)
		s.share = math.Ldexp(s.paths.m*below.m, s.paths.e+below.e)
		v.Publish(number{(1 + s.share) / s.paths.m, -s.paths.e})
	}
}
