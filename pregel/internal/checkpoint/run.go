package checkpoint

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/pool"
)

// placement names the fact that says which rank held which vertex. It may differ.
// No setting has a capital in its name.
const placement = "Placement"

// A Run is the identity of the run at hand.
type Run struct {
	id Identity
	// first has, by name, the facts that the first format recorded otherwise.
	first map[string]func() Fact
}

// NewRun starts the identity of a program's run on a graph. It is collective.
func NewRun(program string, g *graph.Graph) (*Run, error) {
	ranks, err := graph.Gather(g, [][2]uint64{hashVertices(g)})
	var content, places uint64
	for rank, sums := range ranks {
		content, places = content+sums[0], places+uint64(2*rank+1)*sums[1]
	}
	r := &Run{first: map[string]func() Fact{"graph": func() Fact {
		f := Fact{"graph", fmt.Sprintf("%016x", g.Fingerprint())}
		if g.Cluster() != nil {
			f.Name = "graph or placement"
		}
		return f
	}}}
	r.Add(Fact{"program", program}, Fact{"graph", fmt.Sprintf("%016x", content)}, Fact{placement, fmt.Sprintf("%016x", places)})
	return r, err
}

// Add adds facts.
func (r *Run) Add(facts ...Fact) { r.id = append(r.id, facts...) }

// WasAtFirst gives the value that a fact had in the first format.
func (r *Run) WasAtFirst(name string, value func() string) {
	r.first[name] = func() Fact { return Fact{name, value()} }
}

// match names the first fact in which a file's identity differs.
func (r *Run) match(h header) error {
	id := slices.Clone(r.id)
	for i, f := range id {
		if first := r.first[f.Name]; h.first && first != nil {
			id[i] = first()
		}
	}
	return id.match(h.id, h.first)
}

// hashVertices adds up a hash of each vertex held here with all that it has, and one
// of its index alone. Sums come out alike for any ranks.
func hashVertices(g *graph.Graph) (total [2]uint64) {
	const span = 1 << 12
	out, workers := g.View(graph.Out), pool.Workers(0)
	weights, each := g.VertexWeights()
	sums, buffers := make([][2]uint64, workers), make([][]byte, workers)
	pool.Each((g.Len()+span-1)/span, workers, func(worker, task int) {
		buf, sum := buffers[worker], sums[worker]
		for v := uint32(task * span); int(v) < min(g.Len(), (task+1)*span); v++ {
			buf = binary.LittleEndian.AppendUint32(buf[:0], g.Index(v))
			sum[1] += xxhash.Sum64(buf)
			buf = append(g.IDs().Append(buf, v), 0, plain.Bytes([]bool{g.Undirected()})[0])
			buf = append(buf, plain.Bytes(weights[int(v)*each:][:each])...)
			for _, slot := range out.Row(v) {
				buf = binary.LittleEndian.AppendUint32(buf, g.Index(slot))
			}
			if out.Weights != nil {
				buf = append(buf, plain.Bytes(out.Weights[out.Offsets[v]:out.Offsets[v+1]])...)
			}
			sum[0] += xxhash.Sum64(buf)
		}
		buffers[worker], sums[worker] = buf, sum
	})
	for _, sum := range sums {
		total[0], total[1] = total[0]+sum[0], total[1]+sum[1]
	}
	return total
}
