package snapshot

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
)

// Format is the .ssg file.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	head, _ := src.In.Peek(len(Magic))
	return format.SureIf(string(head) == Magic)
}

func (Format) Write(w *format.Output) {
	var flags Flags
	if w.OptionalWeights {
		flags |= OptionalWeights
	}
	if w.MergedWeights {
		flags |= MergedWeights
	}
	w.Err = Write(w, w.Graph, flags)
}

// A loader gives a snapshot's graph to a sink.
type loader struct {
	*format.Sink
	*format.Options
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	var size int64
	if src.In.File != nil {
		size = src.In.Size
	}
	r, err := NewReader(src.In, size)
	if err != nil {
		return err
	}
	sink.Declared = r.Flags&OptionalWeights == 0
	sink.Offered = r.Flags&Weighted != 0
	sink.Weighted = sink.Offered && sink.KeepsWeights()
	sink.Symmetric = r.Flags&Undirected != 0
	sink.OneWay = !sink.Symmetric
	sink.VertexWeights, sink.WeightsPerVertex = r.VertexWeights, r.WeightsPerVertex
	if sink.Weighted && r.Flags&MergedWeights != 0 && src.Least {
		sink.Note("repeated edges were merged when the snapshot was made, so their least weight is not known")
	}
	l := loader{sink, &src.Options}
	if src.Undirected && !sink.Symmetric || !sink.Alone {
		return l.rebuild(r)
	}
	return l.adopt(r)
}

// arcs is r.Arcs with only the weights that are wanted.
func (l loader) arcs(r *Reader, f func(v uint32, targets []uint32, weights []float64) error) error {
	return r.Arcs(func(v uint32, targets []uint32, weights []float64) error {
		if !l.Weighted {
			weights = nil
		}
		if l.NonNegative && len(weights) > 0 && slices.Min(weights) < 0 {
			return fmt.Errorf("an edge from %q has the negative weight %v", r.IDs.Append(nil, v), slices.Min(weights))
		}
		return f(v, targets, weights)
	})
}

// adopt takes the rows as they are, but for unwanted loops.
func (l loader) adopt(r *Reader) (err error) {
	n, room := r.IDs.Len(), int64(0)
	if r.Sized {
		room = r.Offsets[n]
	}
	out := graph.View{Offsets: r.Offsets, Targets: make([]uint32, 0, room)}
	if l.Weighted {
		out.Weights = make([]float64, 0, room)
	}
	var loops []uint32
	err = l.arcs(r, func(v uint32, targets []uint32, weights []float64) error {
		start := len(out.Targets)
		out.Targets, out.Weights = append(out.Targets, targets...), append(out.Weights, weights...)
		if at, found := slices.BinarySearch(targets, v); found {
			if l.SelfLoops++; l.KeepLoops {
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
	if n == 0 {
		return format.ErrNoEdges
	}
	l.Ready, err = graph.FromView(out, graph.Attributes{IDs: (*graph.IDs)(r.IDs), Undirected: l.Symmetric && !l.Directed, VertexWeights: r.VertexWeights})
	return err
}

// rebuild puts the vertices, in order, and then the arcs.
func (l loader) rebuild(r *Reader) error {
	var b assemble.Batch
	var id []byte
	key := func(v uint32) uint32 {
		id = r.IDs.Append(id[:0], v)
		return b.Key(id)
	}
	for v := range uint32(r.IDs.Len()) {
		b.Add(key(v), assemble.None)
		if err := l.Spill(&b); err != nil {
			return err
		}
	}
	err := l.arcs(r, func(v uint32, targets []uint32, weights []float64) error {
		from := key(v)
		for i, u := range targets {
			if b.Add(from, key(u)); weights != nil {
				b.Weigh(weights[i])
			}
		}
		return l.Spill(&b)
	})
	if err != nil {
		return err
	}
	return l.Flush(&b)
}
