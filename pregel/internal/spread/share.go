package spread

import (
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// share turns the rows' indexes into slots and completes the graph.
func (b *builder) share(out assemble.Rows, vertexWeights []int64) (_ *graph.Graph, err error) {
	var in assemble.Rows
	if !b.Undirected {
		if in, err = b.transpose(out); err != nil {
			return nil, err
		}
	}
	s := &portion.Share{Cluster: b.c, NumVertices: b.total, WeightsPerVertex: b.WeightsPerVertex, Directory: b.directory}
	arcs, ends := b.count(out, in)
	if _, s.NumArcs, err = Sum(b.c, arcs); err != nil {
		return nil, err
	}
	if _, ends, err = Sum(b.c, ends); err != nil {
		return nil, err
	}
	s.NumEdges = ends / 2
	ghosts := b.reached(out.Targets, in.Targets)
	ghosts.Remove(b.own)
	indexes, owners, err := b.locate(ghosts)
	if err != nil {
		return nil, err
	}
	s.Index, s.GhostOwner = slices.Concat(b.indexes, indexes), owners
	for _, targets := range [][]uint32{out.Targets, in.Targets} {
		for i, index := range targets {
			// Working out both spares a branch that cannot be predicted.
			slot, own := uint32(len(b.indexes))+ghosts.Rank(index), b.own.Rank(index)
			if b.own.Has(index) {
				slot = own
			}
			targets[i] = slot
		}
	}
	attrs := graph.Attributes{IDs: (*graph.IDs)(b.ids), Undirected: b.Undirected, VertexWeights: vertexWeights}
	s.InOffsets, s.InTargets, s.InWeights = in.Offsets, in.Targets, in.Weights
	portion.Attach(&attrs, s)
	return graph.FromView(View(out, b.unordered), attrs)
}

// View returns rows as a view.
func View(r assemble.Rows, unordered bool) graph.View {
	return graph.View{Offsets: r.Offsets, Targets: r.Targets, Weights: r.Weights, Multiplicities: r.Multiplicities, Unordered: unordered}
}

// count returns this rank's arcs and its vertices' distinct neighbours, loops aside.
func (b *builder) count(out, in assemble.Rows) (arcs, ends int64) {
	for v, self := range b.indexes {
		row := out.Targets[out.Offsets[v]:out.Offsets[v+1]]
		loop := 0
		if _, found := slices.BinarySearch(row, self); found {
			loop = 1
		}
		arcs, ends = arcs+int64(len(row)-loop), ends+int64(len(row)-loop)
		if b.Undirected {
			continue
		}
		for _, u := range in.Targets[in.Offsets[v]:in.Offsets[v+1]] {
			for len(row) > 0 && row[0] < u {
				row = row[1:]
			}
			if len(row) == 0 || row[0] != u {
				ends++
			}
		}
	}
	return arcs, ends
}

// vertexWeights passes rank 0's weights by every rank, which keeps its own.
func (b *builder) vertexWeights() (own []int64, err error) {
	each, index := b.WeightsPerVertex, uint32(0)
	rest := b.VertexWeights
	err = Rounds(b.c, func(out [][]byte) (bool, error) {
		n := min(len(rest), each*(roundSize/8/max(each, 1)))
		for r := range out {
			out[r] = append(out[r], plain.Bytes(rest[:n])...)
		}
		rest = rest[n:]
		return len(rest) > 0, nil
	}, func(_ int, m []byte) (err error) {
		for ; len(m) > 0 && err == nil; m, index = m[8*each:], index+1 {
			if b.own.Has(index) {
				err = decode(&own, m[:8*each])
			}
		}
		return err
	})
	return own, err
}
