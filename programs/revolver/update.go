package revolver

import (
	"math"
	"slices"
)

// foldBelow is how near the floor a probability must be to lose its entry.
const foldBelow = 1e-4

// update applies the weighted automaton, eq. 8 and 9. Parts with more than the
// mean vote are rewarded and the rest penalised, each group's weights w adding
// up to 1. Penalties go first, then rewards, the heaviest last:
//
//	penalty for i:  p ← (1 − β·w)·p + β·w·(uniform over the parts other than i)
//	reward for i:   p ← (1 − α·w)·p + α·w·eᵢ
//
// Each is affine, so walking them backwards with the product of the later
// factors gives every part's final share in one pass, where the paper takes k².
func (a *automaton[T]) update(l *learner) {
	if l.total == 0 {
		return
	}
	top, mean := fromKey(l.heaviest), l.total/float32(l.k)
	if top.weight == l.total && l.alpha == 1 {
		a.settle(uint16(top.part))
		return
	}
	l.order(top.part)
	kept, spread := l.reinforce(mean)
	floor := a.floor(l.k)
	for i := range a.span(int(a.n)) {
		e := a.entries[i]
		l.find(uint32(e.part)).weight += masked(kept*(float32(e.p)*(1.0/certain)-floor), i < int(a.n))
	}
	a.store(l, kept*floor+spread)
}

// reinforce turns each signal's votes into what its part gains. It returns the
// share of the old probabilities that is kept, and what every part gains.
func (l *learner) reinforce(mean float32) (kept, spread float32) {
	signals := l.signals
	// Votes are whole, so if their mean is below 1 none is penalised.
	rewarded, penalised := l.total, float32(0)
	if mean >= 1 {
		for _, s := range signals {
			penalised += masked(s.weight, !above(s.weight, mean))
		}
		rewarded -= penalised
	}

	kept, rate := float32(1), l.alpha/(rewarded+1e-9)
	for i := len(signals) - 1; i >= 0; i-- {
		s := &signals[i]
		reward := masked(s.weight, above(s.weight, mean))
		share := reward * rate * kept
		// A penalty's votes wait for their turn, below zero.
		s.weight, kept = share+(reward-s.weight), kept-share
	}
	if penalised > 0 {
		rate, each := l.beta/penalised, 1/float32(l.k-1)
		for i := len(signals) - 1; i >= 0; i-- {
			s := &signals[i]
			votes := masked(s.weight, math.Float32bits(s.weight) > 1<<31)
			share := votes * rate * kept
			s.weight, kept, spread = s.weight-votes+share*each, kept+share, spread-share*each
		}
	}
	return kept, spread
}

// above compares two weights that are not negative.
func above(a, b float32) bool { return math.Float32bits(a) > math.Float32bits(b) }

// masked returns x or 0. Like above it works on the bits, which compiles to no
// branch; which signals are rewards is more than a processor can predict.
func masked(x float32, keep bool) float32 {
	bits := math.Float32bits(x)
	if !keep {
		bits = 0
	}
	return math.Float32frombits(bits)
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
func (a *automaton[T]) store(l *learner, floor float32) {
	keys, n, limit := l.keys[:cap(l.keys)], 0, len(a.entries)
	for _, s := range l.signals {
		keys[n] = signal{s.part, magnitude(s.weight + floor)}.key()
		if above(magnitude(s.weight), foldBelow) {
			n++
		}
	}
	scale := float32(certain)
	if n > limit {
		all := mass(keys[:n]) - float32(n-limit)*floor
		scale *= masked(all, all > 0) / mass(largest(keys[:n], limit))
		n = limit
	}
	rest := int32(certain)
	*a = automaton[T]{n: uint16(n)}
	for i := range a.span(n) {
		key := keys[i]
		if i >= n {
			key = signal{}.key()
		}
		s := fromKey(key)
		p := max(0, min(rest, int32(s.weight*scale+0.5)))
		a.entries[i], rest = entry{uint16(s.part), uint16(p)}, rest-p
	}
	a.listed = uint16(certain - rest)
}

func magnitude(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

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
