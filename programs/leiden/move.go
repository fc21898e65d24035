package leiden

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/internal/tally"
)

// turns deals the vertices of a level into groups that choose one superstep after
// another. Neighbours that choose at once may trade places, and many that join one
// community at once may overfill it.
type turns struct {
	mask uint32
	salt uint32
}

func newTurns(g *graph.Graph, seed uint64) turns {
	t := turns{mask: 7, salt: uint32(seed*0x9e3779b97f4a7c15>>32) | 1}
	if g.NumVertices() < 1<<12 { // Few vertices are heavy, and a superstep is cheap.
		t.mask = 31
	}
	return t
}

// now reports whether the vertex with an index has its turn in a superstep from 1 on.
// Each round is dealt afresh.
func (t turns) now(index uint32, step int) bool {
	x := (index + uint32(step-1)&^t.mask*0x85ebca6b) * 0x9e3779b1
	return ((x^x>>15)*t.salt>>27^uint32(step))&t.mask == 0
}

// rounds returns how many whole rounds lie before a superstep.
func (t turns) rounds(step int) int { return (step - 1) / int(t.mask+1) }

// prepare makes the tallies, for the finest level and all others.
func (s *search) prepare(g *graph.Graph, workers int) turns {
	if s.tallies == nil {
		s.tallies = tally.New(workers, g.NumVertices(), 1)
	}
	return newTurns(g, s.driver.Options().Seed)
}

// gain is what joining others adds to the modularity, times half the total weight,
// for a node with edges of some weight to them.
func (s *search) gain(n *node, edges, others int64) float64 {
	return float64(edges) - float64(s.penalty*float64(n.weight)*float64(others))
}

// maxRounds ends the moves on a level, where neighbours keep undoing each other's.
const maxRounds = 30

// move publishes each vertex's community. One that moves wakes its neighbours, and
// each of those looks for a better community in its next turn.
type move struct {
	*search
	turns   turns
	weights *pregel.Counters // of the communities
}

func (p *move) Setup(s *pregel.Setup[uint32]) {
	s.Read, s.WakeReaders, p.weights = graph.Out, true, s.Counters("community weights", s.Graph().NumVertices())
	p.turns = p.prepare(s.Graph(), s.Workers())
}

func (p *move) Compute(v *pregel.Vertex[node, uint32]) {
	n, w := v.State(), v.Worker()
	if v.Superstep() == 0 {
		p.weights.Add(w, int(n.community), n.weight)
		v.Publish(n.community)
		return
	} else if !p.turns.now(v.Index(), v.Superstep()) {
		return
	} else if v.VoteToHalt(); p.turns.rounds(v.Superstep()) >= maxRounds {
		return
	}
	t := &p.tallies[w]
	tally.Count(t, v, ^uint32(0))
	best, most := n.community, p.gain(n, t.Weight[n.community], p.weights.Get(int(n.community))-n.weight)
	if most < 0 && p.weights.Get(int(v.Index())) == 0 { // It is better off alone.
		best, most = v.Index(), 0
	}
	for _, c := range t.Labels() {
		edges := t.Weight[c]
		if t.Weight[c] = 0; float64(edges) < most || c == n.community {
			continue
		}
		if gain := p.gain(n, edges, p.weights.Get(int(c))); gain > most || gain == most && best != n.community && c*p.turns.salt < best*p.turns.salt {
			best, most = c, gain
		}
	}
	if best != n.community {
		p.weights.Add(w, int(n.community), -n.weight)
		p.weights.Add(w, int(best), n.weight)
		n.community = best
		v.Publish(best)
	}
}
