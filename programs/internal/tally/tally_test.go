package tally

import (
	"context"
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/testgraph"
)

type sums map[uint32]int64

type outcome struct {
	labels, votes sums
	total         int64
}

// A counter publishes a label in each half, and tallies both.
type counter struct {
	k     uint32
	tally *Tally
}

func (c counter) halves(index uint32) (low, high uint32) { return index * 7 % c.k, index / 2 % c.k }

func (c counter) Setup(s *pregel.Setup[uint32]) { s.Read = graph.Both }

func (c counter) Compute(v *pregel.Vertex[outcome, uint32]) {
	if low, high := c.halves(v.Index()); v.Superstep() == 0 {
		v.Publish(low | high<<16)
		return
	}
	s := v.State()
	s.total = Count(c.tally, v, 1<<16-1)
	s.labels = c.drain(-1)
	CountVotes(c.tally, v)
	s.votes = c.drain(c.tally.VoteMask())
	v.VoteToHalt()
}

// drain would show a label that is listed twice as one of weight 0.
func (c counter) drain(mask int64) sums {
	all := sums{}
	for _, label := range c.tally.Labels() {
		all[label], c.tally.Weight[label] = c.tally.Weight[label]&mask, 0
	}
	return all
}

func TestCountsAgreeWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := testgraph.Skewed(rapid.Uint64Range(0, 99).Draw(t, "seed"), 150, 600)
		k := rapid.SampledFrom([]int{1, 3, few - 1, few, few + 1, 140}).Draw(t, "k")
		c := counter{uint32(k), &New(1, k, 8)[0]}
		r := testgraph.Must(pregel.Run(context.Background(), g, c, pregel.Options{Workers: 1}))
		both := g.View(graph.Both)
		for v, got := range r.States {
			want := outcome{labels: sums{}, votes: sums{}}
			for i, u := range both.Row(uint32(v)) {
				real := both.Weight(both.Offsets[v] + int64(i))
				weight, vote := int64(real), int64(1)
				if g.Weighted() {
					weight, vote = max(1, int64(8*real)), max(1, int64(8*real))
				}
				low, high := c.halves(u)
				want.labels[low] += weight
				want.votes[high] += vote
				want.total += weight
			}
			if got.total != want.total || !maps.Equal(got.labels, want.labels) || !maps.Equal(got.votes, want.votes) {
				t.Fatalf("vertex %d: got %v, want %v", v, got, want)
			}
		}
	})
}
