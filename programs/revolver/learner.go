package revolver

import (
	"math"
	"slices"

	"github.com/superstep/superstep/programs/internal/tally"
)

// foldBelow is how near the floor a probability must be to lose its entry.
const foldBelow = 1e-4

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
	limit       int  // on an automaton's entries

	signals  []signal
	total    float32
	heaviest uint64   // the key of the heaviest signal
	position []uint32 // of each part in signals, if it is there
	keys     []uint64
	_        [128]byte
}

func newLearner(k int, alpha, beta float64, tuned bool) learner {
	l := learner{k: k, alpha: float32(alpha), beta: float32(beta), sorted: !tuned, limit: maxEntries}
	if tuned {
		l.limit = maxEntries / 2
	}
	l.signals, l.position, l.keys = make([]signal, 0, k+32), make([]uint32, k, k+32), make([]uint64, 0, k+32)
	return l
}

// collect takes the votes from a tally, and clears it. Votes for a part without
// room count only if it is the vertex's own.
func (l *learner) collect(t *tally.Tally, room []uint8, own uint32) {
	parts := t.Labels()
	signals, weights, position := l.signals[:len(parts)], t.Weight, l.position
	var total int64
	var heaviest uint64
	for i, part := range parts {
		counts := int64(room[part])
		if part == own {
			counts = 1
		}
		w := weights[part] * counts
		s := signal{part, float32(w)}
		signals[i], position[part], weights[part] = s, uint32(i), 0
		total, heaviest = total+w, max(heaviest, s.key())
	}
	l.signals, l.total, l.heaviest = signals, float32(total), heaviest
}

// find returns a part's signal, which it adds if need be.
func (l *learner) find(part uint32) *signal {
	at := l.position[part]
	if int(at) >= len(l.signals) || l.signals[at].part != part {
		at = uint32(len(l.signals))
		l.signals, l.position[part] = append(l.signals, signal{part: part}), at
	}
	return &l.signals[at]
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

// update applies the weighted automaton, eq. 8 and 9. Parts with more than the
// mean vote are rewarded and the rest penalised, each group's weights w adding
// up to 1. Penalties go first, then rewards, the heaviest last:
//
//	penalty for i:  p ← (1 − β·w)·p + β·w·(uniform over the parts other than i)
//	reward for i:   p ← (1 − α·w)·p + α·w·eᵢ
//
// Each is affine, so walking them backwards with the product of the later
// factors gives every part's final share in one pass, where the paper takes k².
func (l *learner) update(a *automaton) {
	if l.total == 0 {
		return
	}
	top, mean := fromKey(l.heaviest), l.total/float32(l.k)
	if top.weight == l.total && l.alpha == 1 {
		a.settle(uint16(top.part))
		return
	}
	l.order(top.part)
	signals := l.signals
	var rewarded, penalised float32
	for _, s := range signals {
		if s.weight > mean {
			rewarded += s.weight
		} else {
			penalised += s.weight
		}
	}

	kept, rate := float32(1), l.alpha/rewarded
	for i := len(signals) - 1; i >= 0; i-- {
		if s := &signals[i]; s.weight > mean {
			s.weight *= rate * kept
			kept -= s.weight
		} else {
			s.weight = -s.weight
		}
	}
	var spread float32 // what the penalties give every part
	if penalised > 0 {
		rate, each := l.beta/penalised, 1/float32(l.k-1)
		for i := len(signals) - 1; i >= 0; i-- {
			if s := &signals[i]; s.weight < 0 {
				share := s.weight * rate * kept
				s.weight, kept, spread = share*each, kept+share, spread-share*each
			}
		}
	}

	floor := a.floor(l.k)
	for _, e := range a.entries[:a.n] {
		l.find(uint32(e.part)).weight += kept * (float32(e.p)*(1.0/certain) - floor)
	}
	l.store(a, kept*floor+spread)
}

// order puts the signals in the order in which they apply.
func (l *learner) order(heaviest uint32) {
	signals := l.signals
	if !l.sorted {
		at, last := l.position[heaviest], uint32(len(signals)-1)
		signals[at], signals[last] = signals[last], signals[at]
		l.position[signals[at].part], l.position[heaviest] = at, last
		return
	}
	keys := l.keys[:len(signals)]
	for i, s := range signals {
		keys[i] = s.key()
	}
	slices.Sort(keys)
	for i, key := range keys {
		signals[i] = fromKey(key)
		l.position[signals[i].part] = uint32(i)
	}
}

// store writes the signals, now heights above the floor, as a's entries. If
// there are too many, the highest stay and share the mass of the rest.
func (l *learner) store(a *automaton, floor float32) {
	keys, n := l.keys[:len(l.signals)], 0
	for _, s := range l.signals {
		keys[n] = signal{s.part, math.Float32frombits(math.Float32bits(s.weight+floor) &^ (1 << 31))}.key()
		if math.Float32bits(s.weight)&^(1<<31) > math.Float32bits(foldBelow) {
			n++
		}
	}
	keys = keys[:n]
	scale := float32(certain)
	if n > l.limit {
		all := mass(keys) - float32(n-l.limit)*floor
		keys = largest(keys, l.limit)
		scale *= max(0, all) / mass(keys)
	}
	rest := int32(certain)
	for i, key := range keys {
		s := fromKey(key)
		p := max(0, min(rest, int32(s.weight*scale+0.5)))
		a.entries[i], rest = entry{uint16(s.part), uint16(p)}, rest-p
	}
	a.n = uint16(len(keys))
}

func mass(keys []uint64) (sum float32) {
	for _, key := range keys {
		sum += fromKey(key).weight
	}
	return sum
}

// largest moves the n largest keys to the front, and returns them.
func largest(keys []uint64, n int) []uint64 {
	top := keys[:n]
	for _, key := range keys[n:] {
		// One pass leaves the least of all in key, without a branch.
		for i, other := range top {
			top[i], key = max(key, other), min(key, other)
		}
	}
	return top
}
