// Package budget keeps account of the parts' loads against their bounds. There may
// be several kinds of load, and every list here has one entry for each kind, vertex
// after vertex or part after part.
package budget

import (
	"math"
	"slices"
)

// A Kind is one load of a problem, with each part's even share of it, the most
// that the part may hold, and the least.
type Kind interface {
	Loads() []int64
	Shares() []float64
	Limits() []int64
	Floors() []int64
}

// Bounds are what each part should hold.
type Bounds struct {
	Kinds       int
	Shares      []float64
	Least, Most []int64
	// Units makes the kinds comparable: it brings each one's total to the greatest.
	Units []float64
}

// Of returns the vertices' loads and the parts' bounds. A vertex that outweighs
// every cap counts as filling one part, and no more.
func Of[K Kind](kinds []K) (loads []int64, b Bounds) {
	b.Kinds = len(kinds)
	for part := range kinds[0].Shares() {
		for _, kind := range kinds {
			b.Shares, b.Least, b.Most = append(b.Shares, kind.Shares()[part]), append(b.Least, kind.Floors()[part]), append(b.Most, kind.Limits()[part])
		}
	}
	totals := make([]float64, b.Kinds)
	for i, share := range b.Shares {
		totals[i%b.Kinds] += share
	}
	loads = kinds[0].Loads()
	if b.Kinds > 1 || len(loads) > 0 && slices.Max(loads) > slices.Max(b.Most) {
		loads = make([]int64, len(loads)*b.Kinds)
		for i, kind := range kinds {
			most := slices.Max(kind.Limits())
			for v, load := range kind.Loads() {
				loads[v*b.Kinds+i] = min(load, most)
			}
		}
	}
	for _, total := range totals {
		b.Units = append(b.Units, max(1, slices.Max(totals))/max(1, total))
	}
	return loads, b
}

// Single returns the bounds for one kind of load, with no least.
func Single(shares []float64, most []int64) Bounds {
	return Bounds{Kinds: 1, Shares: shares, Least: make([]int64, len(most)), Most: most, Units: []float64{1}}
}

// Parts returns the number of parts.
func (b *Bounds) Parts() int { return len(b.Most) / b.Kinds }

// Loosened leaves each part room for one more mean vertex, where there are n, and
// lets it lack one. With less, few moves would fit.
func (b Bounds) Loosened(n int) Bounds {
	vertex := make([]float64, b.Kinds)
	for i, share := range b.Shares {
		vertex[i%b.Kinds] += share / float64(n)
	}
	b.Least, b.Most = slices.Clone(b.Least), slices.Clone(b.Most)
	for i, share := range b.Shares {
		b.Least[i], b.Most[i] = min(b.Least[i], max(0, int64(math.Ceil(share-vertex[i%b.Kinds])))), max(b.Most[i], int64(share+vertex[i%b.Kinds]))
	}
	return b
}

// Narrowed brings the bounds some fraction of the way to the shares.
func (b Bounds) Narrowed(by float64) Bounds {
	b.Least, b.Most = slices.Clone(b.Least), slices.Clone(b.Most)
	for i, share := range b.Shares {
		if b.Most[i] -= int64(by * (float64(b.Most[i]) - share)); b.Least[i] > 0 {
			b.Least[i] += int64(by * (share - float64(b.Least[i])))
		}
	}
	return b
}

// Size sums up a vertex's loads as one number.
func (b *Bounds) Size(load []int64) int64 {
	size := 0.0
	for kind, w := range load {
		size += float64(float64(w) * b.Units[kind])
	}
	return int64(size / float64(b.Kinds))
}

// A Ledger is what each part does hold.
type Ledger struct {
	Bounds
	Held []int64
	// Strict keeps Choose and Deal from moves that overfill a part, even if they relieve another by more.
	Strict bool
}

// NewLedger returns one of empty parts.
func NewLedger(b Bounds) Ledger { return Ledger{Bounds: b, Held: make([]int64, len(b.Most))} }

// Add adds a load to a part, or with a sign of -1 takes it away.
func (l *Ledger) Add(load []int64, part uint32, sign int64) {
	for kind, w := range load {
		l.Held[int(part)*l.Kinds+kind] += sign * w
	}
}

// Move moves a load.
func (l *Ledger) Move(load []int64, from, to uint32) {
	l.Add(load, from, -1)
	l.Add(load, to, 1)
}

// Takes reports whether a part has room for a load.
func (l *Ledger) Takes(load []int64, part uint32) bool {
	for kind, w := range load {
		if i := int(part)*l.Kinds + kind; l.Held[i]+w > l.Most[i] && w > 0 {
			return false
		}
	}
	return true
}

// Spares reports whether a part can do without a load.
func (l *Ledger) Spares(load []int64, part uint32) bool {
	for kind, w := range load {
		if i := int(part)*l.Kinds + kind; l.Held[i]-w < l.Least[i] && w > 0 {
			return false
		}
	}
	return true
}

// Over reports whether a part holds too much of any kind.
func (l *Ledger) Over(part uint32) bool {
	for i := int(part) * l.Kinds; i < int(part+1)*l.Kinds; i++ {
		if l.Held[i] > l.Most[i] {
			return true
		}
	}
	return false
}

// Fill returns the greatest share of its cap that a part holds of any kind.
func (l *Ledger) Fill(part uint32) (fill float64) {
	for i := int(part) * l.Kinds; i < int(part+1)*l.Kinds; i++ {
		fill = max(fill, float64(l.Held[i])/float64(l.Most[i]+1))
	}
	return fill
}

func (l *Ledger) outside(i int, held int64) int64 { return max(0, held-l.Most[i], l.Least[i]-held) }

// Strain returns how far a part is outside its bounds, over all kinds.
func (l *Ledger) Strain(part uint32) (strain float64) {
	for kind, unit := range l.Units {
		i := int(part)*l.Kinds + kind
		strain += float64(float64(l.outside(i, l.Held[i])) * unit)
	}
	return strain
}

// TotalStrain returns the strain of all parts, which is 0 if they are balanced.
func (l *Ledger) TotalStrain() (total float64) {
	for part := range uint32(l.Parts()) {
		total += l.Strain(part)
	}
	return total
}

// Widened returns the nearest bounds that the parts keep.
func (l *Ledger) Widened() Bounds {
	b := l.Bounds
	b.Least, b.Most = slices.Clone(b.Least), slices.Clone(b.Most)
	for i, held := range l.Held {
		b.Least[i], b.Most[i] = min(b.Least[i], held), max(b.Most[i], held)
	}
	return b
}

// Relief returns by how much Add would lessen the strain.
func (l *Ledger) Relief(load []int64, part uint32, sign int64) (relief float64) {
	for kind, w := range load {
		i := int(part)*l.Kinds + kind
		relief += float64(float64(l.outside(i, l.Held[i])-l.outside(i, l.Held[i]+sign*w)) * l.Units[kind])
	}
	return relief
}

// MoveRelief returns by how much Move would lessen the strain.
func (l *Ledger) MoveRelief(load []int64, from, to uint32) float64 {
	return l.Relief(load, from, -1) + l.Relief(load, to, 1)
}

// Wanting returns the parts to try for a load that has no better place: for each
// kind the one with the most room and any that is furthest under its least, and
// the one that is least full.
func (l *Ledger) Wanting() (parts []uint32) {
	add := func(rate func(part uint32) float64, least float64) {
		best, found := uint32(0), false
		for part := range uint32(l.Parts()) {
			if x := rate(part); x > least {
				best, least, found = part, x, true
			}
		}
		if found && !slices.Contains(parts, best) {
			parts = append(parts, best)
		}
	}
	for kind := range l.Kinds {
		add(func(part uint32) float64 { i := int(part)*l.Kinds + kind; return float64(l.Least[i] - l.Held[i]) }, 0)
		add(func(part uint32) float64 { i := int(part)*l.Kinds + kind; return float64(l.Most[i] - l.Held[i]) }, 0)
	}
	if l.Kinds > 1 {
		add(func(part uint32) float64 { return -l.Fill(part) }, -1)
	}
	return parts
}

// Short reports whether any part is under its least.
func (l *Ledger) Short() bool {
	for i, held := range l.Held {
		if held < l.Least[i] {
			return true
		}
	}
	return false
}
