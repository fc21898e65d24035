package refine

// A walk is the scratch space for searches within a part.
type walk struct {
	// marks has, for each vertex that a walk has met, base plus its group.
	marks   []int
	base    int
	visited []uint32
	groups  []group
}

// A group is the vertices met from one start, or from several whose walks have met.
type group struct {
	parent int
	open   int // how many of them have yet to be looked at
}

func (w *walk) begin(n int) {
	if w.marks == nil {
		w.marks = make([]int, n)
	}
	w.base, w.visited, w.groups = w.base+len(w.groups)+1, w.visited[:0], w.groups[:0]
}

func (w *walk) start(v uint32) {
	w.groups = append(w.groups, group{parent: len(w.groups)})
	w.meet(v, len(w.groups)-1)
}

func (w *walk) meet(v uint32, group int) {
	w.marks[v], w.visited = w.base+group, append(w.visited, v)
	w.groups[group].open++
}

func (w *walk) groupOf(v uint32) int {
	g := w.marks[v] - w.base
	for ; w.groups[g].parent != g; g = w.groups[g].parent {
		w.groups[g].parent = w.groups[w.groups[g].parent].parent
	}
	return g
}

// piece returns the vertices that v can reach within its part, or nil if they are
// more than the limit. The next walk overwrites them.
func (p *Partition) piece(v uint32, limit int) []uint32 {
	p.begin(len(p.labels))
	p.start(v)
	for i := 0; i < len(p.visited); i++ {
		if len(p.visited) > limit {
			return nil
		}
		row := p.level.Row(p.visited[i])
		p.work += int64(len(row))
		for _, u := range row {
			if p.labels[u] == p.labels[v] && p.marks[u] < p.base {
				p.meet(u, 0)
			}
		}
	}
	return p.visited
}

// loose reports whether v's piece is surely still one without it.
func (p *Partition) loose(v uint32) bool {
	const near = 400
	hanging, known := p.hanging(v, near)
	return known && len(hanging) == 0
}

// hanging returns the vertices that only v ties to the rest of its piece. It walks from all
// of v's neighbours at once, until one group is left growing or it has seen so many edges.
func (p *Partition) hanging(v uint32, edges int64) (vertices []uint32, known bool) {
	p.begin(len(p.labels))
	part, end := p.labels[v], p.work+edges+int64(p.level.Degree(v))*8
	for _, u := range p.level.Row(v) {
		if p.labels[u] == part && u != v {
			p.start(u)
		}
	}
	for i, growing := 0, len(p.groups); growing > 1; i++ {
		if p.work > end {
			return nil, false
		}
		own, row := p.groupOf(p.visited[i]), p.level.Row(p.visited[i])
		p.work += int64(len(row))
		for _, u := range row {
			if p.labels[u] != part || u == v {
				continue
			} else if p.marks[u] < p.base {
				p.meet(u, own)
			} else if other := p.groupOf(u); other != own {
				p.groups[other].parent, p.groups[own].open, growing = own, p.groups[own].open+p.groups[other].open, growing-1
			}
		}
		if growing > 1 {
			if p.groups[own].open--; p.groups[own].open == 0 {
				growing--
			}
		}
	}
	for _, u := range p.visited {
		if p.groups[p.groupOf(u)].open == 0 {
			vertices = append(vertices, u)
		}
	}
	return vertices, true
}
