package revolver

// certain is probability 1 in an automaton's fixed point.
const certain = 1<<16 - 1

// maxEntries bounds an automaton's size, whatever k is.
const maxEntries = 16

// An automaton is a probability for each part. A few parts have an entry, and
// the rest share what is left equally: the floor. So the probabilities add up
// to 1 by construction, and the zero value is uniform.
type automaton struct {
	n       uint16
	entries [maxEntries]entry
}

type entry struct{ part, p uint16 }

// settle puts all the probability on one part.
func (a *automaton) settle(part uint16) { a.n, a.entries[0] = 1, entry{part, certain} }

// floor returns the probability of each of the parts without an entry.
func (a *automaton) floor(k int) float32 {
	rest := certain
	for _, e := range a.entries[:a.n] {
		rest -= int(e.p)
	}
	return float32(rest) / float32(certain*max(1, k-int(a.n)))
}

// draw spins the roulette wheel, given a random number in [0, 1).
func (a *automaton) draw(k int, random float64) uint16 {
	at, end := random*certain, 0
	entries := a.entries[:a.n]
	for _, e := range entries {
		if end += int(e.p); int(at) < end {
			return e.part
		}
	}
	if len(entries) == k { // Rounding left a little over.
		return entries[0].part
	}
	// Find the part that is the nth without an entry.
	rest := k - len(entries)
	nth := min(rest-1, int((at-float64(end))/float64(certain-end)*float64(rest)))
	for part := nth; ; {
		skipped := 0
		for _, e := range entries {
			if int(e.part) <= part {
				skipped++
			}
		}
		if part == nth+skipped {
			return uint16(part)
		}
		part = nth + skipped
	}
}
