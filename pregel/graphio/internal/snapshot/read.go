package snapshot

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"
	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A reader has read a snapshot's header, and then its content.
type reader struct {
	source
	header
	counts

	ids           *idtable.Table
	vertexWeights []int64
	out           assemble.Rows
	stored        portion.Stored
	loops         int64 // found in out
	negative      bool  // some weight is
}

// newReader starts on a snapshot. Under a budget it maps a file that can be, and copies
// any other to disk if it is large.
func newReader(in *unpack.Input, budget *memory.Budget) (*reader, error) {
	r := &reader{source: source{from: in, sum: xxhash.New(), err: checkByteOrder(), sized: in.File != nil && in.Size > 0}}
	if magic := value[[len(Magic)]byte](&r.source); r.err == nil && string(magic[:]) != Magic {
		return nil, errors.New("this is not a snapshot")
	}
	if r.header = value[header](&r.source); r.Version == Version {
		r.counts, r.padded = value[counts](&r.source), true
	}
	switch h := r.header; {
	case r.err != nil:
		return nil, r.err
	case h.Version > Version:
		return nil, fmt.Errorf("the snapshot is version %d, and this program reads up to version %d; use a newer one", h.Version, Version)
	case h.Version == 0 || h.Flags&unknownFlags != 0 || h.Flags&AllViews != 0 && (h.Version == 1 || h.Flags&Undirected != 0) || r.Loops > h.Arcs || r.Edges > h.Arcs:
		return nil, ErrDamaged
	case h.Vertices > graph.MaxVertices || h.Arcs > 1<<40 || h.WeightsPerVertex > 1<<20 || h.Flags&nameIDs != 0 && h.IDs > 1<<40:
		return nil, fmt.Errorf("the header claims %d vertices and %d arcs, or weights or ids, over the limit", h.Vertices, h.Arcs)
	case r.sized && uint64(in.Size) < r.leastSize():
		return nil, errShort
	}
	if budget != nil && r.padded && r.sized && in.OnDisk {
		r.mapFile(in.File)
	}
	if !budget.Holds(int64(r.leastSize()) * 3 / 2) {
		r.budget = budget
	}
	return r, nil
}

// leastSize leaves out the padding.
func (r *reader) leastSize() uint64 {
	entry, size := uint64(4), 64+8*r.Vertices*(1+r.WeightsPerVertex)
	if r.Flags&Weighted != 0 {
		entry += 8
	}
	if size += entry * r.Arcs; r.Flags&AllViews != 0 {
		size += 16*r.Vertices + entry*r.Arcs + (entry+1)*(2*r.Edges+r.Loops)
	}
	if r.Flags&(numberIDs|nameIDs) != 0 {
		size += 8 * r.Vertices
	}
	if r.Flags&nameIDs != 0 {
		size += r.IDs
	}
	return size
}

// readAll reads and checks the rest. It keeps the weights and the further views if they are wanted.
func (r *reader) readAll(weights, views bool) error {
	r.readIDs()
	r.vertexWeights = read[int64](&r.source, r.Vertices*r.WeightsPerVertex, r.WeightsPerVertex > 0, nil)
	if r.out = r.readView(graph.Out, r.Arcs, true, weights); r.Flags&AllViews != 0 {
		r.stored.In = r.readView(graph.In, r.Arcs, views, weights)
		r.stored.Both = r.readView(graph.Both, 2*r.Edges+r.Loops, views, weights)
	}
	r.require(!r.padded || uint64(r.loops) == r.Loops)
	r.stored.NumArcs, r.stored.NumEdges = int64(r.Arcs-r.Loops), int64(r.Edges)
	return r.end()
}

func (r *reader) readIDs() {
	if r.Flags&(numberIDs|nameIDs) == 0 {
		r.ids = idtable.Sequence(r.IDs, int(r.Vertices))
		return
	}
	numbers, longest := read[uint64](&r.source, r.Vertices, true, nil), uint64(0)
	for i := 1; i < len(numbers); i++ {
		r.require(numbers[i] > numbers[i-1])
		longest = max(longest, numbers[i]-numbers[i-1])
	}
	if r.Flags&nameIDs == 0 {
		r.ids = idtable.FromNumbers(numbers)
		return
	}
	text := read[byte](&r.source, r.IDs, true, nil)
	if r.require(len(numbers) > 0 && numbers[0] > 0 && numbers[len(numbers)-1] == r.IDs && max(longest, numbers[0]) <= idtable.MaxLength); r.err == nil {
		r.ids = idtable.FromList(idtable.List{Text: text, Ends: numbers})
	}
}

func (r *reader) readView(d graph.Direction, entries uint64, wanted, weights bool) (rows assemble.Rows) {
	s, weighted := &r.source, r.Flags&Weighted != 0
	offsets := read[int64](s, r.Vertices+1, true, nil)
	if r.require(r.err != nil || offsets[0] == 0 && uint64(offsets[r.Vertices]) == entries && slices.IsSorted(offsets)); r.err != nil {
		return rows
	} else if wanted {
		rows.Offsets = offsets
	}
	check, checkWeights := r.rowChecker(offsets, d == graph.Out), r.checkWeights
	if d != graph.Out {
		checkWeights = nil
	}
	if weighted && !r.padded { // Version 1 alternates between targets and weights.
		t, w := newArray[uint32](s, entries, true), newArray[float64](s, entries, weights)
		for done := uint64(0); done < entries && r.err == nil; done += chunkArcs {
			check(t.next(done))
			checkWeights(w.next(done))
		}
		rows.Targets, rows.Weights = t.finish(), w.finish()
		return rows
	}
	if rows.Targets = read(s, entries, wanted, check); weighted {
		rows.Weights = read(s, entries, wanted && weights, checkWeights)
	}
	if d == graph.Both {
		rows.Multiplicities = read[uint8](s, entries, wanted, nil)
	}
	return rows
}

func (r *reader) checkWeights(block []float64) {
	for _, w := range block {
		if !(w >= 0 && w <= math.MaxFloat64) {
			r.require(w < 0 && w >= -math.MaxFloat64)
			r.negative = true
		}
	}
}

// rowChecker returns what checks, block after block, that rows ascend and name only vertices.
func (r *reader) rowChecker(offsets []int64, countLoops bool) func([]uint32) {
	v, at, last := 0, int64(0), int64(-1)
	return func(block []uint32) {
		for len(block) > 0 {
			for offsets[v+1] <= at {
				v, last = v+1, -1
			}
			run, before, disorder := block[:min(int64(len(block)), offsets[v+1]-at)], last, int64(0)
			for _, u := range run {
				disorder, before = disorder|(int64(u)-before-1), int64(u)
			}
			if r.require(disorder >= 0 && before < int64(r.Vertices)); countLoops {
				if _, found := slices.BinarySearch(run, uint32(v)); found {
					r.loops++
				}
			}
			block, at, last = block[len(run):], at+int64(len(run)), before
		}
	}
}
