package refine

import (
	"slices"

	"github.com/superstep/superstep/programs/internal/level"
)

// Flows replaces the boundary of two parts by the least cut near it that keeps their
// bounds, after Gottesbüren, Heuer and Sanders (arXiv 2201.01556).
type Flows struct {
	// Rounds is how often the pairs may be gone through. Each round after the first
	// takes only those with a part that has gained.
	Rounds int
	// The cut may move by Depth edges, and by the Share of a part's load.
	Depth int32
	Share float64
	// Effort is how many edges may be looked at.
	Effort  int64
	Workers int
}

// A pair is two parts, with the vertices of each that have a neighbour in the other.
type pair struct {
	parts [2]uint32
	seeds []uint32
}

// Flows returns by how much it has shrunk the cut. Pairs that share no part are solved
// at the same time, which changes no result.
func (p *Partition) Flows(f Flows) (gain int64) {
	active := slices.Repeat([]bool{true}, len(p.sizes))
	cutters := make([]*cutter, f.Workers)
	var nodes []int32
	for range f.Rounds {
		pairs := p.pairs(active)
		if clear(active); nodes == nil {
			nodes = make([]int32, len(p.labels))
		}
		for len(pairs) > 0 && f.Effort > 0 {
			var batch []pair
			busy := map[uint32]bool{}
			pairs = slices.DeleteFunc(pairs, func(q pair) bool {
				if len(batch) == maxBatch || busy[q.parts[0]] || busy[q.parts[1]] {
					return false
				}
				batch, busy[q.parts[0]], busy[q.parts[1]] = append(batch, q), true, true
				return true
			})
			cuts := make([]cut, len(batch))
			level.Each(len(batch), f.Workers, func(w, i int) {
				if cutters[w] == nil {
					cutters[w] = &cutter{partition: p, nodes: nodes}
				}
				cuts[i] = cutters[w].solve(batch[i], f)
			})
			for i, c := range cuts {
				parts := batch[i].parts
				for _, v := range c.movers {
					p.place(v, parts[0]^parts[1]^p.labels[v])
				}
				if gain, f.Effort = gain+c.gain, f.Effort-c.work; c.gain > 0 {
					active[parts[0]], active[parts[1]] = true, true
				}
			}
		}
		if f.Effort <= 0 || !slices.Contains(active, true) {
			break
		}
	}
	return gain
}

// maxBatch keeps a batch from running far past the effort.
const maxBatch = 16

// pairs returns the neighbouring parts of which one is active, the longest boundary first.
func (p *Partition) pairs(active []bool) (pairs []pair) {
	at := map[[2]uint32]int{}
	for _, v := range p.boundary() {
		for _, l := range p.linksOf(v) {
			if own := p.labels[v]; l.part != own && (active[own] || active[l.part]) {
				parts := [2]uint32{min(own, l.part), max(own, l.part)}
				i, ok := at[parts]
				if !ok {
					i, at[parts], pairs = len(pairs), len(pairs), append(pairs, pair{parts: parts})
				}
				pairs[i].seeds = append(pairs[i].seeds, v)
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return len(b.seeds) - len(a.seeds) })
	return pairs
}

// A cut is a better boundary for a pair.
type cut struct {
	movers     []uint32
	gain, work int64
}

// A cutter is one worker's scratch space. Its network has the vertices near a boundary,
// and the rest of each part as a terminal.
type cutter struct {
	network
	partition *Partition
	nodes     []int32 // each vertex's node or 0; a cutter uses those of its own pair
	parts     [2]uint32
	// vertices has those of the nodes from 2 on: from the first part's depths, across
	// the boundary, to the second's.
	vertices []uint32
	edges    []edge
	reaches  [2]reach
	reached  []uint8 // a bit for each side
	// base is the load of each terminal, and total that of both parts.
	base  [2][]int64
	total []int64
}

// A reach is the nodes to which a side could send more flow, and their load. The cut
// around them is a least one.
type reach struct {
	nodes []int32
	load  []int64
	// joined is how many of them are terminals, and passed how many nodes were looked
	// at, from this side's end, for one that is in neither reach.
	joined int
	passed int32
}

func (c *cutter) solve(q pair, f Flows) (best cut) {
	c.parts, c.work = q.parts, 0
	old := c.enclose(q.seeds, f)
	if side, nodes := c.leastCut(old); nodes != nil {
		clear(c.reached)
		for _, node := range nodes {
			c.reached[node] = 1
		}
		for i, v := range c.vertices {
			if (c.reached[i+2] == 1) != (c.partition.labels[v] == c.parts[side]) {
				best.movers = append(best.movers, v)
			}
		}
		best.gain = old - c.flow
	}
	for _, v := range c.vertices {
		c.nodes[v] = 0
	}
	best.work = c.work + 8*int64(len(c.edges))
	return best
}

// enclose builds the network around a boundary, and returns the weight of its cut edges.
func (c *cutter) enclose(seeds []uint32, f Flows) (old int64) {
	p, l := c.partition, c.partition.level
	c.vertices, c.edges, c.total = c.vertices[:0], c.edges[:0], resized(c.total, p.ledger.Kinds)
	for side, part := range c.parts {
		held := p.ledger.Held[int(part)*p.ledger.Kinds:][:p.ledger.Kinds]
		c.base[side] = append(c.base[side][:0], held...)
		for kind, w := range held {
			c.total[kind] += w
		}
		start, room := len(c.vertices), int64(f.Share*float64(p.ledger.Size(held)))
		add := func(v uint32) {
			if p.labels[v] == part && c.nodes[v] == 0 && l.Loads[v] <= room && !l.Pinned(v) && len(c.vertices)-start+1 < p.sizes[part] {
				c.vertices, c.nodes[v], room = append(c.vertices, v), 1, room-l.Loads[v]
				for kind, w := range l.Load(v) {
					c.base[side][kind] -= w
				}
			}
		}
		for _, v := range seeds {
			add(v)
		}
		for depth, at := int32(1), start; depth < f.Depth && room > 0 && at < len(c.vertices); depth++ {
			for end := len(c.vertices); at < end && room > 0; at++ {
				for _, u := range l.Row(c.vertices[at]) {
					add(u)
				}
			}
		}
		if side == 0 {
			slices.Reverse(c.vertices)
		}
	}
	for i, v := range c.vertices {
		c.nodes[v] = int32(i + 2)
	}
	for i, v := range c.vertices {
		node, outer := int32(i+2), [2]int64{}
		for e := l.Offsets[v]; e < l.Offsets[v+1]; e++ {
			u := l.Targets[e]
			side := slices.Index(c.parts[:], p.labels[u])
			if side < 0 || c.nodes[u] >= node {
				continue
			}
			weight := l.Scaled(e)
			if c.nodes[u] == 0 {
				outer[side] += weight
			} else {
				c.edges = append(c.edges, edge{node, c.nodes[u], weight})
			}
			if p.labels[u] != p.labels[v] {
				old += weight
			}
		}
		for side, weight := range outer {
			if weight > 0 {
				c.edges = append(c.edges, edge{node, int32(side), weight})
			}
		}
	}
	c.build(len(c.vertices)+2, c.edges)
	return old
}
