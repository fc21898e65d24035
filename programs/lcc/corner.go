package lcc

import (
	"slices"

	"github.com/superstep/superstep/pregel"
)

type vertex = pregel.Vertex[float64, []uint32]

// A corner is what a vertex publishes. First that is its degree. Then its higher
// neighbours follow, each as twice its index, plus 1 if two arcs join them. Last
// come, for each of those, the arcs opposite it in the triangles found here.
type corner []uint32

// below reports whether the corner, of the vertex with an index, comes before v.
func (c corner) below(index uint32, v *vertex) bool {
	return c[0] < uint32(v.NumNeighbors()) || c[0] == uint32(v.NumNeighbors()) && index < v.Index()
}

// credit returns the arcs that a finished corner has found for a higher neighbour.
func (c corner) credit(index uint32) float64 {
	higher := c[1 : 1+len(c)/2]
	at, _ := slices.BinarySearch(higher, 2*index)
	return float64(c[1+len(higher)+at])
}

// A counter is one worker's scratch space.
type counter struct {
	list corner
	// marks has an entry for each vertex of the graph, and marked a bit, which
	// stays in the cache.
	marks  []mark
	marked []uint64
	common []uint32
	_      [128]byte
}

// A mark has the arcs between its vertex and the one that is counting, and those
// found opposite it.
type mark struct{ arcs, found uint32 }

// higher returns v's degree and higher neighbours, until the next call.
func (c *counter) higher(v *vertex) corner {
	c.list = append(c.list[:0], uint32(v.NumNeighbors()))
	arcs := v.Multiplicities()
	for i, neighbor := range v.Neighbors() {
		if u := v.NeighborIndex(i); u != v.Index() && !corner(neighbor).below(u, v) {
			if c.list = append(c.list, 2*u+1); arcs != nil && arcs[i] == 1 {
				c.list[len(c.list)-1]--
			}
		}
	}
	return c.list
}

// count finds the triangles whose lowest corner is v. It returns v's finished
// corner, and the arcs opposite v.
func (c *counter) count(v *vertex) (corner, float64) {
	if c.marks == nil {
		c.marks, c.marked = make([]mark, v.NumVertices()), make([]uint64, v.NumVertices()/64+1)
	}
	higher, marks, own := c.higher(v)[1:], c.marks, 0
	c.common = slices.Grow(c.common[:0], len(higher)+1)[:len(higher)+1]
	for _, u := range higher {
		marks[u/2] = mark{arcs: 1 + u%2}
		c.marked[u/128] |= 1 << (u / 2 % 64)
	}
	for i, neighbor := range v.Neighbors() {
		if index := v.NeighborIndex(i); c.marked[index/64]>>(index%64)&1 != 0 {
			u := marks[index]
			for _, w := range c.common[:keepMarked(c.common, neighbor[1:], c.marked)] {
				marks[w/2].found += u.arcs
				u.found, own = u.found+marks[w/2].arcs, own+int(1+w%2)
			}
			marks[index] = u
		}
	}
	for _, u := range higher {
		c.list, c.marked[u/128] = append(c.list, marks[u/2].found), 0
	}
	return pregel.Clone(v, c.list), float64(own)
}

// keepMarked copies the marked vertices of a list, without a branch.
//
//go:noinline
func keepMarked(to, list []uint32, marked []uint64) (n uint64) {
	for _, w := range list {
		to[n] = w
		n += marked[w/128] >> (w / 2 % 64) & 1
	}
	return n
}
