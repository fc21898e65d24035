// Package snapshot lays a graph's arrays out in a file, as docs/formats.md
// describes: a header, the ids, the vertex weights, the offsets, the arcs in
// chunks, and a checksum. Arrays are written as they lie in memory.
package snapshot

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/plain"
)

const (
	// Magic starts every snapshot.
	Magic = "\x89SSG\r\n\x1a\n"
	// Version is the version that is written, and the newest that is read.
	Version = 1
	// chunkArcs is how many targets are stored before their weights.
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
	unknownFlags = ^(nameIDs<<1 - 1)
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

func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return errors.New("snapshots need a little-endian processor")
	}
	return nil
}

// Write writes a whole graph. Of the flags it takes those on the weights' origin.
func Write(w io.Writer, g *graph.Graph, flags Flags) error {
	out := g.View(graph.Out)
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
	put := func(parts ...[]byte) {
		for _, p := range parts {
			if err == nil && len(p) > 0 {
				sum.Write(p)
				_, err = w.Write(p)
			}
		}
	}
	put([]byte(Magic), plain.Bytes([]header{h}), ids[0], ids[1], plain.Bytes(vertexWeights), plain.Bytes(out.Offsets))
	for lo := 0; lo < len(out.Targets) && err == nil; lo += chunkArcs {
		hi := min(lo+chunkArcs, len(out.Targets))
		if put(plain.Bytes(out.Targets[lo:hi])); g.Weighted() {
			put(plain.Bytes(out.Weights[lo:hi]))
		}
	}
	put(binary.LittleEndian.AppendUint64(nil, sum.Sum64()))
	return err
}
