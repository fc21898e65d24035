package graphio

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// metisRows holds the lines read so far. Most files list each vertex's
// neighbours in order and once, and these rows are then the graph as they stand.
type metisRows struct {
	graph.View
	first  uint32 // how many rows were put before these
	untidy bool   // a row does not ascend, or has a loop
}

func (rows *metisRows) endRow() { rows.Offsets = append(rows.Offsets, int64(len(rows.Targets))) }

// reserve makes room for what the header claims, as far as the file is long
// enough to hold it.
func (r *metisReader) reserve() {
	var vertices, entries int64
	if !r.onCluster() {
		vertices, entries = min(r.n, r.in.Size/8), min(2*r.m, r.in.Size/4)
	}
	r.rows.Offsets, r.rows.Targets = make([]int64, 1, vertices+1), make([]uint32, 0, entries)
	if r.Report.Weighted {
		r.rows.Weights = make([]float64, 0, entries)
	}
	if r.weights > 0 {
		r.vertexWeights = make([]int64, 0, vertices)
	}
}

// finish makes the graph of tidy rows, and sends any others the usual way.
func (r *metisReader) finish() (err error) {
	if r.rows.untidy || r.onCluster() || r.explain != nil || r.Listed > 0 || r.n == 0 {
		return r.putRows()
	}
	r.ready, err = graph.FromView(r.rows.View, graph.Attributes{IDs: graph.Sequence(1, int(r.n)), Undirected: true, VertexWeights: r.vertexWeights})
	return err
}

func (r *metisReader) putRows() error {
	var b assemble.Batch
	rows := &r.rows
	for row := range uint32(rows.Len()) {
		v := rows.first + row + 1
		if rows.Degree(row) == 0 {
			b.Add(v, assemble.None)
		}
		for i := rows.Offsets[row]; i < rows.Offsets[row+1]; i++ {
			if b.Add(v, rows.Targets[i]+1); r.Report.Weighted {
				b.Weigh(rows.Weights[i])
			}
		}
		if err := r.spill(&b); err != nil {
			return err
		}
	}
	rows.first += uint32(rows.Len())
	rows.Offsets, rows.Targets, rows.Weights = rows.Offsets[:1], rows.Targets[:0], rows.Weights[:0]
	return r.flush(&b)
}
