package refine

import (
	"math"
)

// leastCut returns the nodes of one side of a cut that keeps the bounds and is better than
// the old one, or nil. While the least cuts are too uneven, it joins more nodes to the
// lighter side's terminal, those furthest from the old boundary first.
func (c *cutter) leastCut(old int64) (side uint8, nodes []int32) {
	c.reached = resized(c.reached, len(c.terminal))
	for side := range c.reaches {
		r := &c.reaches[side]
		r.nodes, r.joined = append(r.nodes[:0], int32(side)), 1
	}
	for from := c.reaches[0].nodes; len(from) > 0; from = c.pierce(side) {
		if c.saturate(side, from, old); c.flow > old {
			return 0, nil
		}
		c.findReaches()
		best, ledger := math.Inf(1), &c.partition.ledger
		if c.flow == old {
			best = max(ledger.Fill(c.parts[0]), ledger.Fill(c.parts[1]))
		}
		var chosen uint8
		// A node in neither reach can join one, and the cut is still a least one.
		for free := true; free; free = c.takeFree(side) {
			for s := range uint8(2) {
				if fill, ok := c.rate(s); ok && fill < best {
					best, chosen, nodes = fill, s, c.reaches[s].nodes
				}
			}
			if side = 0; c.lack(1) > c.lack(0) {
				side = 1
			}
		}
		if nodes != nil {
			return chosen, nodes
		}
	}
	return 0, nil
}

// findReaches starts both reaches again from their terminals.
func (c *cutter) findReaches() {
	clear(c.reached)
	for side := range uint8(2) {
		r := &c.reaches[side]
		terminals := r.nodes[:r.joined]
		r.nodes, r.load, r.passed = r.nodes[:0], append(r.load[:0], c.base[side]...), 0
		for _, node := range terminals {
			c.take(side, node)
		}
		c.spread(side, 0)
	}
}

func (c *cutter) take(side uint8, node int32) {
	r := &c.reaches[side]
	if r.nodes, c.reached[node] = append(r.nodes, node), c.reached[node]|1<<side; node >= 2 {
		for kind, w := range c.partition.level.Load(c.vertices[node-2]) {
			r.load[kind] += w
		}
	}
}

// spread adds to a reach what its nodes from the given position on can send flow to.
func (c *cutter) spread(side uint8, at int) {
	for r := &c.reaches[side]; at < len(r.nodes); at++ {
		v := r.nodes[at]
		c.work += int64(c.first[v+1] - c.first[v])
		for _, a := range c.arcs[c.first[v]:c.first[v+1]] {
			if a.spare[side&1] > 0 && c.reached[a.to]>>side&1 == 0 {
				c.take(side, a.to)
			}
		}
	}
}

// nth returns the node at a position from a side's end.
func (c *cutter) nth(side uint8, i int32) int32 {
	if side == 0 {
		return 2 + i
	}
	return int32(len(c.terminal)) - 1 - i
}

func (c *cutter) takeFree(side uint8) bool {
	for r := &c.reaches[side]; int(r.passed) < len(c.vertices); r.passed++ {
		if node := c.nth(side, r.passed); c.reached[node] == 0 {
			c.take(side, node)
			c.spread(side, len(r.nodes)-1)
			return true
		}
	}
	return false
}

// pierce joins a side's reach to its terminal, and some nodes beyond it, which it returns.
func (c *cutter) pierce(side uint8) []int32 {
	r := &c.reaches[side]
	had, goal := len(r.nodes), c.lack(side)*(1-stride)
	for i := range int32(len(c.vertices)) {
		if node := c.nth(side, i); c.reached[node]>>side&1 == 0 && c.terminal[node] == 0 {
			if c.take(side, node); c.lack(side) <= goal || goal <= 0 {
				break
			}
		}
	}
	for _, node := range r.nodes[r.joined:] {
		c.terminal[node] = side + 1
	}
	r.joined = len(r.nodes)
	return r.nodes[had:]
}

// stride is the share of what a side lacks that it is given at once.
const stride = 0.2

// lack returns how much load a side's reach needs for the other side to keep its caps.
func (c *cutter) lack(side uint8) float64 {
	l, lack := &c.partition.ledger, math.Inf(-1)
	for kind, w := range c.reaches[side].load {
		need := max(c.total[kind]-l.Most[int(c.parts[side^1])*l.Kinds+kind], l.Least[int(c.parts[side])*l.Kinds+kind])
		lack = max(lack, float64(need-w)*l.Units[kind])
	}
	return lack
}

// rate returns how full the fuller part is if one is a side's reach, and whether both
// then keep their bounds.
func (c *cutter) rate(side uint8) (fill float64, ok bool) {
	l := &c.partition.ledger
	for kind, w := range c.reaches[side].load {
		for other, held := range [2]int64{w, c.total[kind] - w} {
			i := int(c.parts[int(side)^other])*l.Kinds + kind
			if held > max(l.Most[i], l.Held[i]) || held < min(l.Least[i], l.Held[i]) {
				return 0, false
			}
			fill = max(fill, float64(held)/float64(l.Most[i]+1))
		}
	}
	return fill, true
}
