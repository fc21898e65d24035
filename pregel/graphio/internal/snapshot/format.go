package snapshot

import (
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel/graphio/internal/format"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/portion"
	"github.com/superstep/superstep/pregel/internal/spread"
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
	if w.Mappable {
		flags |= AllViews
	}
	w.Err = Write(w.Context, w, w.Graph, flags)
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	r, err := newReader(src.In, src.Budget)
	if err != nil {
		return err
	}
	sink.Declared = r.Flags&OptionalWeights == 0
	sink.Offered = r.Flags&Weighted != 0
	sink.Weighted = sink.Offered && sink.KeepsWeights()
	sink.Symmetric = r.Flags&Undirected != 0
	sink.OneWay = !sink.Symmetric
	if sink.Weighted && r.Flags&MergedWeights != 0 && src.Least {
		sink.Note("repeated edges were merged when the snapshot was made, so their least weight is not known")
	}
	asItIs := sink.Alone && (sink.Symmetric || !src.Undirected)
	if err := r.readAll(sink.Weighted, asItIs); err != nil {
		return err
	}
	sink.VertexWeights, sink.WeightsPerVertex = r.vertexWeights, int(r.WeightsPerVertex)
	switch {
	case r.negative && sink.Weighted && src.NonNegative:
		at := slices.IndexFunc(r.out.Weights, func(w float64) bool { return w < 0 })
		row, _ := slices.BinarySearch(r.out.Offsets, int64(at)+1)
		return fmt.Errorf("an edge from %q has the negative weight %v", r.ids.Append(nil, uint32(row-1)), r.out.Weights[at])
	case !asItIs || r.loops > 0 && !src.KeepLoops:
		return r.rebuild(sink)
	case r.Vertices == 0:
		return format.ErrNoEdges
	}
	attrs := graph.Attributes{IDs: (*graph.IDs)(r.ids), Undirected: sink.Symmetric && !src.Directed, VertexWeights: r.vertexWeights}
	if r.padded {
		portion.Store(&attrs, &r.stored)
	}
	sink.SelfLoops = r.loops
	sink.Ready, err = graph.FromView(spread.View(r.out, false), attrs)
	return err
}

// rebuild puts the vertices, in order, and then the arcs.
func (r *reader) rebuild(sink *format.Sink) (err error) {
	var b assemble.Batch
	var id []byte
	first, numbers, names := r.ids.Parts()
	key := func(v uint32) uint32 {
		if numbers != nil {
			return b.NumberKey(numbers[v])
		} else if names == nil {
			return b.NumberKey(first + uint64(v))
		}
		id = r.ids.Append(id[:0], v)
		return b.Key(id)
	}
	for v := uint32(0); uint64(v) < r.Vertices && err == nil; v++ {
		b.Add(key(v), assemble.None)
		err = sink.Spill(&b)
	}
	for v := uint32(0); uint64(v) < r.Vertices && err == nil; v++ {
		from := key(v)
		for i := r.out.Offsets[v]; i < r.out.Offsets[v+1]; i++ {
			if b.Add(from, key(r.out.Targets[i])); r.out.Weights != nil {
				b.Weigh(r.out.Weights[i])
			}
		}
		err = sink.Spill(&b)
	}
	if err != nil {
		return err
	}
	return sink.Flush(&b)
}
