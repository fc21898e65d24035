// Package cluster finds what to contract, by size-constrained label propagation
// as a vertex program.
package cluster

import (
	"context"
	"math/bits"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A Task says how to cluster one level.
type Task struct {
	Level *level.Level
	// Groups, if not nil, keeps vertices of different groups apart.
	Groups  []uint32
	MaxLoad int64
	// Shrink is the factor by which vertices that found no cluster are merged
	// to reduce the level.
	Shrink float64
	Rounds int
	// Tallies has one for each worker, with a label for each vertex.
	Tallies []tally.Tally
}

// batches is how many supersteps make a round. Neighbours that choose in the
// same one may trade clusters instead of joining, so few should.
const batches = 6

// Run clusters the level, of which g is the graph.
func (t Task) Run(g *graph.Graph, o pregel.Options) (level.Map, error) {
	for w := range t.Tallies {
		t.Tallies[w].Scale = t.Level.Scale
	}
	r, err := pregel.Run(context.Background(), g, &program{Task: t, order: byDegree(t.Level, o.Seed)}, o)
	if err != nil {
		return level.Map{}, err
	}
	choices, err := level.ByIndex(g, r.States, 1)
	if err != nil {
		return level.Map{}, err
	}
	return t.Level.Number(choices, t.Groups, t.MaxLoad, int(float64(t.Level.Len())/t.Shrink)), nil
}

// A program publishes each vertex's cluster. The master wakes one batch of
// vertices after another, from low degree to high, and each joins the cluster
// with room that rates best.
type program struct {
	Task
	order []uint32
	loads *pregel.Counters
}

func (p *program) Setup(s *pregel.Setup[uint32]) {
	s.WeightsOptional = true
	s.Read, p.loads = graph.Both, s.Counters("cluster loads", len(p.order))
	for v, load := range p.Level.Loads {
		p.loads.Set(v, load)
	}
	s.Master = func(m *pregel.Master) {
		n := min(batches, len(p.order))
		if batch := m.Superstep() % n; m.Superstep() < p.Rounds*n {
			m.Wake(p.order[len(p.order)*batch/n : len(p.order)*(batch+1)/n]...)
		}
	}
}

func (p *program) Compute(v *pregel.Vertex[level.Choice, uint32]) {
	s, w, index := v.State(), v.Worker(), v.Index()
	v.VoteToHalt()
	if v.Superstep() == 0 {
		*s = level.Choice{Cluster: index, Favorite: level.None}
		v.Publish(s.Cluster)
		return
	}
	if v.Superstep() <= batches && p.loads.Get(int(index)) > p.Level.Loads[index] {
		return // In the first round, a vertex that others have joined stays for them.
	}
	t := &p.Tallies[w]
	tally.Count(t, v, level.None)
	load, salt := p.Level.Loads[index], uint32(v.RandN(1<<31))
	best, bestKey, favoriteKey := s.Cluster, uint64(0), uint64(0)
	for _, c := range t.Labels() {
		weight := t.Weight[c]
		t.Weight[c] = 0
		if p.Groups != nil && p.Groups[c] != p.Groups[index] {
			continue
		}
		joined := p.loads.Get(int(c))
		if c != s.Cluster {
			joined += load
		}
		key := level.Key(weight, joined+p.MaxLoad, c, salt)
		favoriteKey = max(favoriteKey, key)
		if joined > p.MaxLoad && c != s.Cluster {
			key = 0
		}
		bestKey = max(bestKey, key)
	}
	if favoriteKey != 0 {
		s.Favorite = level.FromKey(favoriteKey, salt)
	}
	if bestKey != 0 {
		best = level.FromKey(bestKey, salt)
	}
	if best != s.Cluster && p.loads.Take(w, int(best), load, p.MaxLoad) {
		p.loads.Add(w, int(s.Cluster), -load)
		s.Cluster = best
		v.Publish(best)
	}
}

// byDegree orders the vertices by the logarithm of their degree, and within
// that deals them at random into batches.
func byDegree(l *level.Level, seed uint64) []uint32 {
	const shuffles = 8
	keys := make([]uint8, l.Len())
	var starts [256 + 1]uint32
	for v := range keys {
		h := (uint64(v) + seed) * 0x9e3779b97f4a7c15
		h = (h ^ h>>32) * 0xbf58476d1ce4e5b9
		key := uint8(bits.Len32(uint32(l.Degree(uint32(v))))*shuffles) | uint8(h>>61)
		keys[v] = key
		starts[int(key)+1]++
	}
	for key := range 256 {
		starts[key+1] += starts[key]
	}
	order := make([]uint32, len(keys))
	for v, key := range keys {
		order[starts[key]] = uint32(v)
		starts[key]++
	}
	return order
}
