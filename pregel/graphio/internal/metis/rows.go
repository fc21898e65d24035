package metis

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// rows holds the lines read so far. Most files list each vertex's
// neighbours in order and once, and these rows are then the graph as they stand.
type rows struct {
	graph.View
	first  uint32 // how many rows were put before these
	untidy bool   // a row does not ascend, or has a loop
}

func (rows *rows) endRow() { rows.Offsets = append(rows.Offsets, int64(len(rows.Targets))) }

// reserve makes room for what the header claims, as far as the file is long
// enough to hold it.
func (r *reader) reserve() {
	var vertices, entries int64
	entry := int64(4)
	if r.Weighted {
		entry += 8
	}
	if r.Alone = r.Alone && r.src.Budget.Holds(2*(8*r.n+2*r.m*entry)); r.Alone {
		vertices, entries = min(r.n, r.src.In.Size/8), min(2*r.m, r.src.In.Size/4)
	}
	r.rows.Offsets, r.rows.Targets = make([]int64, 1, vertices+1), make([]uint32, 0, entries)
	if r.Weighted {
		r.rows.Weights = make([]float64, 0, entries)
	}
	if r.weights > 0 {
		r.VertexWeights = make([]int64, 0, vertices)
	}
}

// finish makes the graph of tidy rows, and sends any others the usual way.
func (r *reader) finish() (err error) {
	if r.rows.untidy || !r.Alone || r.Explain != nil || r.n == 0 {
		return r.putRows()
	}
	r.Ready, err = graph.FromView(r.rows.View, graph.Attributes{IDs: graph.Sequence(1, int(r.n)), Undirected: !r.src.Directed, VertexWeights: r.VertexWeights})
	return err
}

func (r *reader) putRows() error {
	var b assemble.Batch
	rows := &r.rows
	for row := range uint32(rows.Len()) {
		v := rows.first + row + 1
		if rows.Degree(row) == 0 {
			b.Add(v, assemble.None)
		}
		for i := rows.Offsets[row]; i < rows.Offsets[row+1]; i++ {
			if b.Add(v, rows.Targets[i]+1); r.Weighted {
				b.Weigh(rows.Weights[i])
			}
		}
		if err := r.Spill(&b); err != nil {
			return err
		}
	}
	rows.first += uint32(rows.Len())
	rows.Offsets, rows.Targets, rows.Weights = rows.Offsets[:1], rows.Targets[:0], rows.Weights[:0]
	return r.Flush(&b)
}
