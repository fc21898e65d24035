package level

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
)

// Contract merges the vertices that m maps together, adding up their loads and
// edges, on so many workers.
func (l *Level) Contract(m Map, workers int) (*Level, error) {
	edit := reshape.Edit{Groups: m.To, BuildOptions: graph.BuildOptions{Weighted: true}, Scale: l.Scale, Unordered: true, Workers: workers}
	g, err := graph.FromView(l.View, graph.Attributes{Undirected: true, VertexWeights: l.Loads})
	if err != nil {
		return nil, err
	}
	change, err := edit.Apply(g)
	if err != nil {
		return nil, err
	}
	c := &Level{View: *change.Graph.View(graph.Out), Scale: 1, Kinds: l.Kinds, Pins: m.Restrict(l.Pins)}
	if c.Loads, _ = change.Graph.VertexWeights(); l.Mix != nil {
		c.Mix = make([]int64, c.Len()*l.Kinds)
		for v, to := range m.To {
			for kind, w := range l.Load(uint32(v)) {
				c.Mix[int(to)*l.Kinds+kind] += w
			}
		}
	}
	return c, nil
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
