package graph

import (
	"encoding/binary"
	"math"

	"github.com/cespare/xxhash/v2"
)

// Fingerprint returns a hash of the ids, arcs and weights held here. It does
// not depend on the file format that the graph came in. Checkpoints and
// experiments store it, so its definition is fixed.
func (g *Graph) Fingerprint() uint64 { return g.print.get(g.fingerprint) }

func (g *Graph) fingerprint() uint64 {
	le := binary.LittleEndian
	h := xxhash.New()
	vertexWeights, each := g.VertexWeights()
	buf := []byte{byte(bit(g.Undirected())), byte(bit(g.Weighted()))}
	for v := range uint32(g.Len()) {
		buf = append(g.IDs().Append(buf, v), 0)
		for _, w := range vertexWeights[int(v)*each:][:each] {
			buf = le.AppendUint64(buf, uint64(w))
		}
		buf = le.AppendUint32(buf, uint32(g.out.Degree(v)))
		for i := g.out.Offsets[v]; i < g.out.Offsets[v+1]; i++ {
			buf = le.AppendUint32(buf, g.Index(g.out.Targets[i]))
			if g.Weighted() {
				buf = le.AppendUint64(buf, math.Float64bits(g.out.Weights[i]))
			}
		}
		if len(buf) >= 1<<16 {
			h.Write(buf)
			buf = buf[:0]
		}
	}
	h.Write(buf)
	return h.Sum64()
}
