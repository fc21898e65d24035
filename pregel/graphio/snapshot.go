package graphio

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/snapshot"
)

func writeSnapshot(w *writer) {
	var flags snapshot.Flags
	if w.source.OptionalWeights {
		flags |= snapshot.OptionalWeights
	}
	if w.source.Duplicates > 0 && w.g.Weighted() {
		flags |= snapshot.MergedWeights
	}
	w.err = snapshot.Write(w, w.g, flags)
}

// Write passes p on, unless the context has ended.
func (w *writer) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}

func readSnapshot(l *loader) error {
	var size int64
	if l.in.File != nil {
		size = l.in.Size
	}
	r, err := snapshot.NewReader(l.in, size)
	if err != nil {
		return err
	}
	l.Report.OptionalWeights = r.Flags&snapshot.OptionalWeights != 0
	l.Report.Weighted = r.Flags&snapshot.Weighted != 0 && l.keepsWeights()
	l.Symmetric = r.Flags&snapshot.Undirected != 0
	l.vertexWeights, l.WeightsPerVertex = r.VertexWeights, r.WeightsPerVertex
	if l.Report.Weighted && r.Flags&snapshot.MergedWeights != 0 && l.Merge == graph.MergeMin {
		l.note("repeated edges were merged when the snapshot was made, so their least weight is not known")
	}
	if l.rules().Mirror || l.Listed > 0 || l.onCluster() {
		return l.rebuildSnapshot(r)
	}
	return l.adoptSnapshot(r)
}

// snapshotArcs is r.Arcs with only the weights that are wanted.
func (l *loader) snapshotArcs(r *snapshot.Reader, f func(v uint32, targets []uint32, weights []float64) error) error {
	return r.Arcs(func(v uint32, targets []uint32, weights []float64) error {
		if !l.Report.Weighted {
			weights = nil
		}
		if l.NonNegative && len(weights) > 0 && slices.Min(weights) < 0 {
			return fmt.Errorf("an edge from %q has the negative weight %v", r.IDs.Append(nil, v), slices.Min(weights))
		}
		return f(v, targets, weights)
	})
}

// adoptSnapshot takes the rows as they are, but for unwanted loops.
func (l *loader) adoptSnapshot(r *snapshot.Reader) (err error) {
	n, room := r.IDs.Len(), int64(0)
	if r.Sized {
		room = r.Offsets[n]
	}
	out := graph.View{Offsets: r.Offsets, Targets: make([]uint32, 0, room)}
	if l.Report.Weighted {
		out.Weights = make([]float64, 0, room)
	}
	var loops []uint32
	err = l.snapshotArcs(r, func(v uint32, targets []uint32, weights []float64) error {
		start := len(out.Targets)
		out.Targets, out.Weights = append(out.Targets, targets...), append(out.Weights, weights...)
		if at, found := slices.BinarySearch(targets, v); found {
			if l.Report.SelfLoops++; l.KeepLoops {
				return nil
			}
			loops = append(loops, v)
			if out.Targets = slices.Delete(out.Targets, start+at, start+at+1); weights != nil {
				out.Weights = slices.Delete(out.Weights, start+at, start+at+1)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for v, dropped := 0, 0; v < n && len(loops) > 0; v++ {
		if dropped < len(loops) && int(loops[dropped]) == v {
			dropped++
		}
		out.Offsets[v+1] -= int64(dropped)
	}
	if err := l.checkSize(n); err != nil {
		return err
	}
	l.ready, err = graph.FromView(out, graph.Attributes{IDs: (*graph.IDs)(r.IDs), Undirected: l.Symmetric, VertexWeights: r.VertexWeights})
	return err
}

// rebuildSnapshot puts the vertices, in order, and then the arcs.
func (l *loader) rebuildSnapshot(r *snapshot.Reader) error {
	var b assemble.Batch
	var id []byte
	key := func(v uint32) uint32 {
		id = r.IDs.Append(id[:0], v)
		return b.Key(id)
	}
	for v := range uint32(r.IDs.Len()) {
		b.Add(key(v), assemble.None)
		if err := l.spill(&b); err != nil {
			return err
		}
	}
	err := l.snapshotArcs(r, func(v uint32, targets []uint32, weights []float64) error {
		from := key(v)
		for i, u := range targets {
			if b.Add(from, key(u)); weights != nil {
				b.Weigh(weights[i])
			}
		}
		return l.spill(&b)
	})
	if err != nil {
		return err
	}
	return l.flush(&b)
}
