package revolver

// certain is probability 1 in an automaton's fixed point.
const certain = 1<<16 - 1

// A table bounds an automaton's size, whatever k is. The paper variant has 16
// entries. The tuned one, which leans on its own vote, does as well with 4.
type table interface{ [4]entry | [16]entry }

type entry struct{ part, p uint16 }

// An automaton is a probability for each part. A few parts have an entry, and
// the rest share what is left equally: the floor. So the probabilities add up
// to 1 by construction, and the zero value is uniform.
type automaton[T table] struct {
	n, listed uint16 // the number of entries, and their total; the others are zero
	entries   T
}

// span is how many entries a loop visits. It takes all of a small table, since
// the end of a loop that varies in length is mispredicted.
func (a *automaton[T]) span(n int) int {
	if len(a.entries) <= 4 {
		return len(a.entries)
	}
	return n
}

// settle puts all the probability on one part.
func (a *automaton[T]) settle(part uint16) {
	*a = automaton[T]{n: 1, listed: certain}
	a.entries[0] = entry{part, certain}
}

// floor returns the probability of each of the parts without an entry.
func (a *automaton[T]) floor(k int) float32 {
	return float32(certain-a.listed) / float32(certain*max(1, k-int(a.n)))
}

// draw spins the roulette wheel, given a random number in [0, 1).
func (a *automaton[T]) draw(k int, random float64) uint16 {
	at := random * certain
	if spot := int(at); spot < int(a.listed) {
		passed := 0
		for i := range a.span(int(a.n)) {
			spot -= int(a.entries[i].p)
			passed += 1 + int(int64(spot)>>63)
		}
		return a.entries[passed].part
	}
	rest := k - int(a.n)
	if rest == 0 { // Rounding left a little over.
		return a.entries[0].part
	}
	// Find the part that is the nth without an entry.
	nth := min(rest-1, int((at-float64(a.listed))/float64(certain-a.listed)*float64(rest)))
	for part := nth; ; {
		skipped := 0
		for i := range int(a.n) {
			if int(a.entries[i].part) <= part {
				skipped++
			}
		}
		if part == nth+skipped {
			return uint16(part)
		}
		part = nth + skipped
	}
}
