package revolver

import (
	"math"

	"github.com/superstep/superstep/programs/internal/tally"
)

// A signal is a part and its votes, or later its height above the floor.
type signal struct {
	part   uint32
	weight float32
}

// key orders signals of positive weight by weight, and then the least part last.
func (s signal) key() uint64 { return uint64(math.Float32bits(s.weight))<<32 | uint64(^s.part) }

func fromKey(key uint64) signal { return signal{^uint32(key), math.Float32frombits(uint32(key >> 32))} }

// A learner is one worker's scratch space for updating automata.
type learner struct {
	k           int
	alpha, beta float32
	sorted      bool // all signals are applied in order of weight, not just the heaviest

	signals  []signal
	total    float32
	heaviest uint64   // the key of the heaviest signal
	position []uint32 // of each part in signals, if it is there
	keys     []uint64
	_        [128]byte
}

func newLearner(k int, alpha, beta float64, tuned bool) learner {
	l := learner{k: k, alpha: float32(alpha), beta: float32(beta), sorted: !tuned}
	l.signals, l.position, l.keys = make([]signal, 0, k+32), make([]uint32, k, k+32), make([]uint64, 0, k+32)
	return l
}

// collect takes the votes from a tally, and clears it. By eq. 13, a vote for the
// vertex's own part weighs ŵ, and any other 1 if its part has room.
func (l *learner) collect(t *tally.Tally, room []uint8, own uint32) {
	parts, ownWeight := t.Labels(), t.VoteWeight(own)
	signals, weights, position, mask := l.signals[:len(parts)], t.Weight, l.position, t.VoteMask()
	var total int64
	var heaviest uint64
	for i, part := range parts {
		w := weights[part] & mask & -int64(room[part])
		if part == own {
			w = ownWeight
		}
		s := signal{part, float32(w)}
		signals[i], position[part], weights[part] = s, uint32(i), 0
		total, heaviest = total+w, max(heaviest, s.key())
	}
	l.signals, l.total, l.heaviest = signals, float32(total), heaviest
}

// find returns a part's signal, which it adds if need be. It writes a new one in
// any case, since that is cheaper than a branch.
func (l *learner) find(part uint32) *signal {
	all, n := l.signals[:cap(l.signals)], uint32(len(l.signals))
	all[n] = signal{part: part}
	at := min(l.position[part], n)
	if all[at].part != part {
		at = n
	}
	l.signals, l.position[part] = all[:max(n, at+1)], at
	return &all[at]
}

// add casts one more vote.
func (l *learner) add(part uint32, weight float32) {
	s := l.find(part)
	s.weight += weight
	l.total, l.heaviest = l.total+weight, max(l.heaviest, s.key())
}

func (l *learner) boostHeaviest(factor float32) {
	if s := fromKey(l.heaviest); l.total > 0 {
		l.add(s.part, s.weight*(factor-1))
	}
}
