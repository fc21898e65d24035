package snapshot

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/idtable"
	"github.com/superstep/superstep/pregel/internal/plain"
)

var (
	errShort = errors.New("the snapshot is cut short")
	// ErrDamaged says that a snapshot is not as it was written.
	ErrDamaged = errors.New("the snapshot is damaged")
)

// A Reader has read all of a snapshot but its arcs.
type Reader struct {
	Flags            Flags
	IDs              *idtable.Table
	VertexWeights    []int64
	WeightsPerVertex int
	Offsets          []int64
	// Sized says that the file is as long as its header claims.
	Sized bool

	r   io.Reader
	sum *xxhash.Digest
	err error
}

// NewReader starts on a snapshot of the given size, which is 0 if unknown.
func NewReader(from io.Reader, size int64) (*Reader, error) {
	r := &Reader{r: from, sum: xxhash.New(), err: checkByteOrder()}
	if magic := read[byte](r, uint64(len(Magic))); r.err == nil && string(magic) != Magic {
		return nil, errors.New("this is not a snapshot")
	}
	headers := read[header](r, 1)
	if r.err != nil {
		return nil, r.err
	}
	h := headers[0]
	switch {
	case h.Version > Version:
		return nil, fmt.Errorf("the snapshot is version %d, and this program reads up to version %d; use a newer one", h.Version, Version)
	case h.Version == 0 || h.Flags&unknownFlags != 0:
		return nil, ErrDamaged
	case h.Vertices > graph.MaxVertices || h.Arcs > 1<<40 || h.WeightsPerVertex > 1<<20 || h.Flags&nameIDs != 0 && h.IDs > 1<<40:
		return nil, fmt.Errorf("the header claims %d vertices and %d arcs, or weights or ids, over the limit", h.Vertices, h.Arcs)
	case size > 0 && uint64(size) < h.fileSize():
		return nil, errShort
	}
	r.Flags, r.Sized, r.WeightsPerVertex = h.Flags, size > 0, int(h.WeightsPerVertex)
	r.IDs = r.readIDs(h)
	r.VertexWeights = read[int64](r, h.Vertices*h.WeightsPerVertex)
	r.Offsets = read[int64](r, h.Vertices+1)
	if r.err == nil && (r.IDs == nil || r.Offsets[0] != 0 || uint64(r.Offsets[h.Vertices]) != h.Arcs || !slices.IsSorted(r.Offsets)) {
		return nil, ErrDamaged
	}
	return r, r.err
}

func (h header) fileSize() uint64 {
	size := 64 + 8*h.Vertices*(1+h.WeightsPerVertex) + 4*h.Arcs
	if h.Flags&Weighted != 0 {
		size += 8 * h.Arcs
	}
	if h.Flags&(numberIDs|nameIDs) != 0 {
		size += 8 * h.Vertices
	}
	if h.Flags&nameIDs != 0 {
		size += h.IDs
	}
	return size
}

// readIDs returns nil if they make no sense.
func (r *Reader) readIDs(h header) *idtable.Table {
	if h.Flags&(numberIDs|nameIDs) == 0 {
		return idtable.Sequence(h.IDs, int(h.Vertices))
	}
	numbers, longest := read[uint64](r, h.Vertices), uint64(0)
	for i := 1; i < len(numbers); i++ {
		if numbers[i] <= numbers[i-1] {
			return nil
		}
		longest = max(longest, numbers[i]-numbers[i-1])
	}
	if h.Flags&nameIDs == 0 {
		return idtable.FromNumbers(numbers)
	}
	text := read[byte](r, h.IDs)
	if r.err != nil || len(numbers) == 0 || numbers[0] == 0 || numbers[len(numbers)-1] != h.IDs || max(longest, numbers[0]) > idtable.MaxLength {
		return nil
	}
	return idtable.FromList(idtable.List{Text: text, Ends: numbers})
}

// Arcs gives f the arcs, a run of one row at a time, and then verifies the
// checksum. weights is nil if there are none. f must not keep the slices.
func (r *Reader) Arcs(f func(v uint32, targets []uint32, weights []float64) error) error {
	n := r.IDs.Len()
	total, v, last := r.Offsets[n], 0, int64(-1)
	targets := make([]uint32, min(chunkArcs, total))
	var weights []float64
	if r.Flags&Weighted != 0 {
		weights = make([]float64, len(targets))
	}
	for base := int64(0); base < total; base += chunkArcs {
		size := min(chunkArcs, total-base)
		if r.fill(plain.Bytes(targets[:size])); weights != nil {
			r.fill(plain.Bytes(weights[:size]))
		}
		if r.err != nil {
			return r.err
		}
		if slices.ContainsFunc(weights, func(w float64) bool { return math.IsNaN(w - w) }) {
			return ErrDamaged
		}
		for lo, hi := int64(0), int64(0); lo < size; lo = hi {
			for r.Offsets[v+1] <= base+lo {
				v, last = v+1, -1
			}
			hi = min(size, r.Offsets[v+1]-base)
			for _, u := range targets[lo:hi] {
				if int64(u) <= last || int64(u) >= int64(n) {
					return ErrDamaged
				}
				last = int64(u)
			}
			if err := f(uint32(v), targets[lo:hi], weights[min(lo, int64(len(weights))):min(hi, int64(len(weights)))]); err != nil {
				return err
			}
		}
	}
	want := r.sum.Sum64()
	if got := read[uint64](r, 1); r.err != nil {
		return r.err
	} else if got[0] != want {
		return fmt.Errorf("%w: its checksum does not match", ErrDamaged)
	}
	if extra, err := io.CopyN(io.Discard, r.r, 1); extra > 0 {
		return fmt.Errorf("%w: data follows its end", ErrDamaged)
	} else if err != io.EOF {
		return err
	}
	return nil
}

func (r *Reader) fill(p []byte) {
	if r.err != nil {
		return
	}
	if _, r.err = io.ReadFull(r.r, p); r.err == io.EOF || r.err == io.ErrUnexpectedEOF {
		r.err = errShort
	}
	r.sum.Write(p)
}

// read reads n values. Unless the file's size bears n out, it takes memory
// only as they arrive.
func read[T any](r *Reader, n uint64) (values []T) {
	for have := uint64(0); have < n && r.err == nil; have = uint64(len(values)) {
		more := n - have
		if !r.Sized {
			more = min(more, max(have, 1<<12))
		}
		values = slices.Grow(values, int(more))[:have+more]
		r.fill(plain.Bytes(values[have:]))
	}
	return values
}
