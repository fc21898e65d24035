package refine

import (
	"cmp"
	"slices"
)

// A stray is a piece of a part that is not its heaviest.
type stray struct {
	vertex uint32
	size   int
	load   int64
}

// Connect joins stray pieces to neighbouring parts, as far as that leaves the balance
// no worse, and returns the number of pieces that are left. It looks at about so
// many edges.
func (p *Partition) Connect(effort int64) (pieces int) {
	end := p.work + effort
	strays, pieces := p.strays()
	for len(strays) > 0 {
		p.listBorders()
		p.log = p.log[:0]
		for _, s := range strays {
			p.dissolve(s, true)
		}
		p.join(strays, end)
		before := pieces
		if strays, pieces = p.strays(); pieces == before || p.work > end {
			break
		}
	}
	p.borders = borders{}
	return pieces
}

// strays returns those that could move, the lightest first, and the number of all pieces.
func (p *Partition) strays() (strays []stray, pieces int) {
	seen, heaviest := make([]bool, len(p.labels)), make([]stray, len(p.sizes))
	for v, part := range p.labels {
		if seen[v] {
			continue
		}
		piece := p.piece(uint32(v), len(p.labels))
		s := stray{vertex: uint32(v), size: len(piece)}
		for _, u := range piece {
			seen[u], s.load = true, s.load+p.level.Loads[u]
			if p.level.Pinned(u) {
				s.load |= 1 << 62
			}
		}
		if main := &heaviest[part]; s.load > main.load || s.load == main.load && s.size > main.size {
			s, *main = *main, s
		}
		if pieces++; s.size > 0 && s.load < 1<<62 {
			strays = append(strays, s)
		}
	}
	slices.SortStableFunc(strays, func(a, b stray) int { return cmp.Compare(a.load, b.load) })
	return strays, pieces
}

// join dissolves the strays and restores the balance. Where it cannot, it tries
// each half of them alone.
func (p *Partition) join(strays []stray, end int64) {
	if p.work > end {
		return
	}
	mark, before := len(p.log), p.Strain()
	for _, s := range strays {
		p.dissolve(s, false)
	}
	if p.channel(before, end); p.Strain() <= before {
		return
	}
	if p.undo(mark); len(strays) > 1 {
		p.join(strays[:len(strays)/2], end)
		p.join(strays[len(strays)/2:], end)
	}
}

// dissolve gives a stray to the part that it has most edges to, unless it has grown.
// If it is careful, it leaves one that would strain either part.
func (p *Partition) dissolve(s stray, careful bool) {
	piece, from, t := p.piece(s.vertex, s.size), p.labels[s.vertex], p.tally
	if len(piece) == 0 || len(piece) == p.sizes[from] || slices.ContainsFunc(piece, p.level.Pinned) {
		return
	}
	t.Start()
	for _, v := range piece {
		p.level.Tally(t, v, p.labels)
	}
	t.Weight[from] = 0
	alone := len(t.Labels()) == 0 || len(t.Labels()) == 1 && t.Labels()[0] == from
	to := t.Heaviest()
	if alone || careful && p.ledger.MoveRelief(p.loadOf(piece), from, to) < 0 {
		return
	}
	for _, v := range piece {
		p.move(v, to)
	}
}

func (p *Partition) loadOf(vertices []uint32) []int64 {
	load := make([]int64, p.ledger.Kinds)
	for _, v := range vertices {
		for kind, w := range p.level.Load(v) {
			load[kind] += w
		}
	}
	return load
}
