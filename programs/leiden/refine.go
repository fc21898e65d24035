package leiden

import (
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
)

// refine splits each community into connected pieces, and merges those. A vertex
// that is still alone joins the neighbouring piece of its community that gains most.
// A piece is named by its founder, who stays once anyone has joined. So no one may
// join a piece in its founder's turn.
type refine struct {
	*search
	turns   turns
	weights *pregel.Counters // that have joined each founder
}

// A place is what a vertex publishes: its community, and then its piece.
type place uint64

func (p *refine) Setup(s *pregel.Setup[place]) {
	s.Read, p.weights = graph.Out, s.Counters("piece weights", s.Graph().NumVertices())
	s.Changes = &reshape.Edit{BuildOptions: graph.BuildOptions{Weighted: true}, Scale: 1, Unordered: true}
	p.turns = p.prepare(s.Graph(), s.Workers())
}

// refineRounds is how often a vertex tries, if it has had to pass over a better piece.
const refineRounds = 4

func (p *refine) Compute(v *pregel.Vertex[node, place]) {
	n, w, step := v.State(), v.Worker(), v.Superstep()
	if step == 0 {
		n.piece = v.Index()
		p.weights.Add(w, int(n.piece), n.weight)
		v.Publish(place(n.community)<<32 | place(n.piece))
		return
	} else if !p.turns.now(v.Index(), step) {
		return
	}
	if p.weights.Get(int(n.piece)) == n.weight {
		best, blocked := p.choose(v)
		if best != n.piece {
			p.weights.Add(w, int(best), n.weight)
			n.piece = best
			v.Publish(place(n.community)<<32 | place(best))
			v.Join(best)
		} else if blocked && p.turns.rounds(step) < refineRounds {
			return
		}
	}
	v.VoteToHalt()
}

// choose returns the best piece that v can join now, or else its own, and whether
// there is a better one that it cannot.
func (p *refine) choose(v *pregel.Vertex[node, place]) (best uint32, blocked bool) {
	n, t, weights := v.State(), &p.tallies[v.Worker()], v.Weights()
	t.Start()
	for i, there := range v.Neighbors() {
		if uint32(there>>32) != n.community {
			continue
		} else if weights != nil {
			t.Add(uint32(there), int64(weights[i]))
		} else {
			t.Add(uint32(there), 1)
		}
	}
	best = n.piece
	most, mostBlocked := 0.0, 0.0
	for _, piece := range t.Labels() {
		edges := t.Weight[piece]
		if t.Weight[piece] = 0; float64(edges) < most {
			continue
		}
		switch gain := p.gain(n, edges, p.weights.Get(int(piece))); {
		case gain < most || gain == most && (best == n.piece || piece*p.turns.salt > best*p.turns.salt):
		case p.turns.now(piece, v.Superstep()):
			mostBlocked = max(mostBlocked, gain)
		default:
			best, most = piece, gain
		}
	}
	return best, mostBlocked > most
}
