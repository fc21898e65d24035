// Package refine improves the partition of a whole level, one move at a time: by
// local searches, by minimum cuts between pairs of parts, and by joining pieces.
package refine

import (
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/programs/internal/budget"
	"github.com/superstep/superstep/programs/internal/level"
	"github.com/superstep/superstep/programs/internal/tally"
)

// A Partition is a level's labels while they are being changed.
type Partition struct {
	// Whole keeps any move of a search from breaking a piece of a part in two.
	Whole bool

	level  *level.Level
	labels []uint32
	ledger budget.Ledger
	sizes  []int
	random *rand.Rand
	log    []move
	queue  level.Queues
	work   int64 // edges looked at so far

	// A vertex that has been looked at has links, which are kept up to date.
	spans []span
	links []link
	tally *tally.Tally

	walk
	borders
}

// A link is the weight of a vertex's edges to a part.
type link struct {
	weight int64
	part   uint32
}

// A span is where a vertex's links are. No vertex's start at 0.
type span struct{ start, n int }

type move struct{ vertex, from uint32 }

// New returns a Partition that works on labels in place.
func New(l *level.Level, b budget.Bounds, labels []uint32, seed uint64) *Partition {
	p := &Partition{
		level: l, labels: labels, ledger: budget.NewLedger(b), sizes: make([]int, b.Parts()), random: rand.New(rand.NewPCG(seed, 0)),
		spans: make([]span, l.Len()), links: make([]link, 1), tally: &tally.New(1, b.Parts(), l.Scale)[0],
	}
	for v, part := range labels {
		p.ledger.Add(l.Load(uint32(v)), part, 1)
		p.sizes[part]++
	}
	return p
}

// Strain returns how far the parts are outside their bounds.
func (p *Partition) Strain() float64 { return p.ledger.TotalStrain() }

// Cut returns twice the weight of the cut edges.
func (p *Partition) Cut() (cut int64) {
	l := p.level
	for v, part := range p.labels {
		for e := l.Offsets[v]; e < l.Offsets[v+1]; e++ {
			if p.labels[l.Targets[e]] != part {
				cut += l.Scaled(e)
			}
		}
	}
	return cut
}

func (p *Partition) linksOf(v uint32) []link {
	s := &p.spans[v]
	if s.start == 0 {
		t, degree := p.tally, p.level.Degree(v)
		t.Start()
		p.level.Tally(t, v, p.labels)
		*s, p.work = span{len(p.links), len(t.Labels())}, p.work+int64(degree)
		room := min(degree, len(p.sizes))
		p.links = slices.Grow(p.links, room)[:s.start+room]
		for i, part := range t.Labels() {
			p.links[s.start+i], t.Weight[part] = link{t.Weight[part], part}, 0
		}
	}
	return p.links[s.start : s.start+s.n]
}

// gain returns by how much moving v would shrink the cut, and whether it has a
// neighbour there.
func (p *Partition) gain(v, to uint32) (gain int64, beside bool) {
	for _, l := range p.linksOf(v) {
		if l.part == to {
			gain, beside = gain+l.weight, true
		} else if l.part == p.labels[v] {
			gain -= l.weight
		}
	}
	return gain, beside
}

// move moves a vertex, and logs it.
func (p *Partition) move(v, to uint32) {
	p.log = append(p.log, move{v, p.labels[v]})
	p.place(v, to)
}

// undo takes back all but the first n moves of the log.
func (p *Partition) undo(n int) {
	for _, m := range slices.Backward(p.log[n:]) {
		p.place(m.vertex, m.from)
	}
	p.log = p.log[:n]
}

func (p *Partition) place(v, to uint32) {
	l, from := p.level, p.labels[v]
	p.labels[v], p.sizes[from], p.sizes[to] = to, p.sizes[from]-1, p.sizes[to]+1
	p.ledger.Move(l.Load(v), from, to)
	p.work += int64(l.Degree(v))
	for e := l.Offsets[v]; e < l.Offsets[v+1]; e++ {
		if s := &p.spans[l.Targets[e]]; s.start != 0 {
			p.shift(s, l.Scaled(e), from, to)
		}
	}
	if p.listed != nil {
		p.list(v)
		for _, u := range l.Row(v) {
			p.list(u)
		}
	}
}

// shift moves some weight from one of a vertex's links to another.
func (p *Partition) shift(s *span, weight int64, from, to uint32) {
	links, gone, found := p.links[s.start:s.start+s.n], -1, false
	for i := range links {
		switch l := &links[i]; l.part {
		case to:
			l.weight, found = l.weight+weight, true
		case from:
			if l.weight -= weight; l.weight == 0 {
				gone = i
			}
		}
	}
	if gone >= 0 {
		s.n--
		links[gone] = links[s.n]
	}
	if !found {
		p.links[s.start+s.n] = link{weight, to}
		s.n++
	}
}

// boundary returns the vertices that have a neighbour in another part.
func (p *Partition) boundary() (vertices []uint32) {
	for v, part := range p.labels {
		for _, u := range p.level.Row(uint32(v)) {
			if p.labels[u] != part {
				vertices = append(vertices, uint32(v))
				break
			}
		}
	}
	return vertices
}
