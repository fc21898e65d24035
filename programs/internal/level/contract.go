package level

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
)

// Contract merges the vertices that m maps together, adding up their loads and edges, on so
// many workers. m must number them in the order of their first members. Unless the result
// may be narrow, it has Weights.
func (l *Level) Contract(m Map, workers int, narrow bool) (*Level, error) {
	g, err := l.Graph()
	if err != nil {
		return nil, err
	}
	edit := reshape.Edit{Groups: m.To, BuildOptions: graph.BuildOptions{Undirected: true, Weighted: true}, Scale: l.Scale, Unordered: true, Narrow: narrow, Workers: workers}
	if l.Share != nil { // A group is held where the vertex that names it was.
		first := make([]uint32, m.Coarse)
		for v, to := range slices.Backward(m.To) {
			first[to] = uint32(v)
		}
		edit.Groups = Project(Map{To: Own(g, m.To, 1)}, first)
	}
	change, err := edit.Apply(g)
	if err != nil {
		return nil, err
	}
	c := &Level{Scale: 1, Kinds: l.Kinds, Pins: m.Restrict(l.Pins), Loads: m.sum(l.Loads, 1), Mix: m.sum(l.Mix, l.Kinds)}
	return c, c.setEdges(change.Graph)
}

// sum adds up so many values for each vertex, or returns nil for nil.
func (m Map) sum(fine []int64, each int) []int64 {
	if fine == nil {
		return nil
	}
	coarse := make([]int64, m.Coarse*each)
	for v, to := range m.To {
		for i, x := range fine[v*each:][:each] {
			coarse[int(to)*each+i] += x
		}
	}
	return coarse
}

// Split returns the subgraphs of the vertices on side 0 and on side 1, and
// which vertices those are. The level must have weights.
func (l *Level) Split(sides []uint8) (halves [2]*Level, members [2][]uint32) {
	position := make([]uint32, l.Len())
	var edges [2]int
	for v, side := range sides {
		position[v] = uint32(len(members[side]))
		members[side] = append(members[side], uint32(v))
		edges[side] += l.Degree(uint32(v))
	}
	for side, vertices := range members {
		h := &Level{Scale: 1, Kinds: l.Kinds, Loads: make([]int64, len(vertices))}
		offsets, targets, weights := make([]int64, len(vertices)+1), make([]uint32, edges[side]), make([]float64, edges[side])
		var at int64
		for i, v := range vertices {
			rowWeights := l.Weights[l.Offsets[v]:]
			for j, u := range l.Row(v) {
				targets[at], weights[at] = position[u], rowWeights[j]
				at += int64(1 ^ sides[u] ^ uint8(side))
			}
			offsets[i+1], h.Loads[i] = at, l.Loads[v]
			if l.Mix != nil {
				h.Mix = append(h.Mix, l.Load(v)...)
			}
			if l.Pins != nil {
				h.Pins = append(h.Pins, l.Pins[v])
			}
		}
		h.View = graph.View{Offsets: offsets, Targets: targets[:at], Weights: weights[:at], Unordered: true}
		halves[side] = h
	}
	return halves, members
}

// Thinned returns a level with Weights and at most about so many entries, whose cuts weigh
// on average what this one's do. Each light edge is kept by chance, and then weighs more.
func (l *Level) Thinned(entries int64, seed uint64) *Level {
	total := 0.0
	for i := range l.Entries() {
		total += float64(l.Scaled(i))
	}
	least, thin := math.Ceil(total/float64(entries)), *l
	thin.Scale, thin.View = 1, graph.View{Offsets: make([]int64, l.Len()+1), Targets: make([]uint32, 0, entries), Weights: make([]float64, 0, entries), Unordered: true}
	for v := range uint32(l.Len()) {
		for i := l.Offsets[v]; i < l.Offsets[v+1]; i++ {
			u, weight := l.Targets[i], float64(l.Scaled(i))
			var chance rand.PCG // The same at both ends.
			if chance.Seed(uint64(min(u, v))<<32|uint64(max(u, v)), seed); float64(chance.Uint64()>>11)*0x1p-53*least < weight {
				thin.Targets, thin.Weights = append(thin.Targets, u), append(thin.Weights, max(weight, least))
			}
		}
		thin.Offsets[v+1] = int64(len(thin.Targets))
	}
	return &thin
}
