// Package snapshot lays a graph's arrays out in a file, as docs/formats.md
// describes: a header, the ids, the vertex weights, the views, and a checksum.
// Arrays are written as they lie in memory, so that they can be mapped.
package snapshot

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/plain"
)

const (
	// Magic starts every snapshot.
	Magic = "\x89SSG\r\n\x1a\n"
	// Version is the version that is written, and the newest that is read.
	Version = 2
	// chunkArcs is how many targets version 1 stores before their weights.
	chunkArcs = 1 << 16
)

// Flags describe a snapshot's graph.
type Flags uint32

const (
	Undirected Flags = 1 << iota
	Weighted
	OptionalWeights // partitioners use the weights only when asked
	MergedWeights   // some weight stands for several edges of the source
	numberIDs
	nameIDs
	AllViews     // the in and both views follow the out view
	unknownFlags = ^(AllViews<<1 - 1)
)

// A header follows Magic.
type header struct {
	Version          uint32
	Flags            Flags
	Vertices, Arcs   uint64
	WeightsPerVertex uint64
	// IDs is the first id of a sequence, or the bytes in all the names.
	IDs uint64
}

// counts follows the header, from version 2 on.
type counts struct{ Loops, Edges uint64 }

// padding returns the number of zeros that follow an array, from version 2 on.
func padding(bytes uint64) uint64 { return -bytes % 8 }

func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return errors.New("snapshots need a little-endian processor")
	}
	return nil
}

// Write writes a whole graph. Of the flags it takes those on the weights' origin, and AllViews.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, flags Flags) error {
	out := g.View(graph.Out)
	views := []*graph.View{out}
	if g.Undirected() {
		flags &^= AllViews
	}
	for d := graph.In; d <= graph.Both && flags&AllViews != 0; d++ {
		view, err := g.Prepare(ctx, d)
		if views = append(views, view); err != nil {
			return err
		}
	}
	if out.Unordered {
		return errors.New("a snapshot needs rows that ascend, and this graph's are unordered")
	}
	vertexWeights, each := g.VertexWeights()
	first, numbers, names := (*idtable.Table)(g.IDs()).Parts()
	h := header{Version, flags, uint64(g.Len()), uint64(len(out.Targets)), uint64(each), first}
	if g.Undirected() {
		h.Flags |= Undirected
	}
	if g.Weighted() {
		h.Flags |= Weighted
	}
	var ids [2][]byte
	if names != nil {
		h.Flags, h.IDs, ids = h.Flags|nameIDs, uint64(len(names.Text)), [2][]byte{plain.Bytes(names.Ends), names.Text}
	} else if numbers != nil {
		h.Flags, ids[0] = h.Flags|numberIDs, plain.Bytes(numbers)
	}

	sum, err := xxhash.New(), checkByteOrder()
	put := func(arrays ...[]byte) {
		for _, array := range arrays {
			for _, p := range append(slices.Collect(slices.Chunk(array, 1<<20)), make([]byte, padding(uint64(len(array))))) {
				if err == nil && len(p) > 0 {
					sum.Write(p)
					_, err = w.Write(p)
				}
			}
		}
	}
	c := counts{h.Arcs - uint64(g.NumArcs()), uint64(g.NumEdges())}
	put([]byte(Magic), plain.Bytes([]header{h}), plain.Bytes([]counts{c}), ids[0], ids[1], plain.Bytes(vertexWeights))
	for _, view := range views {
		put(plain.Bytes(view.Offsets), plain.Bytes(view.Targets), plain.Bytes(view.Weights), view.Multiplicities)
	}
	put(binary.LittleEndian.AppendUint64(nil, sum.Sum64()))
	return err
}
