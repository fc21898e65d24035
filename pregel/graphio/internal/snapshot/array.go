package snapshot

import (
	"errors"
	"fmt"
	"io"
	"os"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/plain"
)

var (
	errShort = errors.New("the snapshot is cut short")
	// ErrDamaged says that a snapshot is not as it was written.
	ErrDamaged = errors.New("the snapshot is damaged")
)

// A source is a snapshot that is read once, from front to back. Errors are sticky.
type source struct {
	from io.Reader
	sum  *xxhash.Digest
	at   uint64
	err  error

	// sized says that the file is as long as its header claims, and padded that arrays are.
	sized, padded bool
	// Arrays are slices of mapped, if that is set. Else they are copied, to disk if there is a budget.
	mapped []byte
	budget *memory.Budget
}

func (s *source) fill(p []byte) {
	if s.err != nil {
		return
	}
	if _, s.err = io.ReadFull(s.from, p); s.err == io.EOF || s.err == io.ErrUnexpectedEOF {
		s.err = errShort
	}
	s.sum.Write(p)
	s.at += uint64(len(p))
}

func (s *source) require(ok bool) {
	if !ok && s.err == nil {
		s.err = ErrDamaged
	}
}

func value[T any](s *source) T {
	var one [1]T
	s.fill(plain.Bytes(one[:]))
	return one[0]
}

// mapFile maps the file. It is still checked by reading, which takes no pages and
// turns a fault of the disk into an error.
func (s *source) mapFile(f *os.File) {
	if info, err := f.Stat(); err == nil {
		s.mapped, _ = memory.MapInput(f, info) // Not every file system can, and then it is copied.
	}
}

// An array is values of a snapshot, as they are being read.
type array[T any] struct {
	*source
	memory.List[T]
	start, n uint64
	block    []T
	unwanted bool
}

// newArray starts on n values. Unless the file's size bears n out, it takes memory only as they arrive.
func newArray[T any](s *source, n uint64, wanted bool) *array[T] {
	a := &array[T]{source: s, start: s.at, n: n, block: make([]T, min(n, chunkArcs)), unwanted: !wanted}
	if a.Budget = s.budget; s.sized && s.mapped == nil && s.budget == nil && wanted && s.err == nil {
		a.Heap = make([]T, 0, n)
	}
	return a
}

// next reads a block, given how many values came before it.
func (a *array[T]) next(before uint64) []T {
	block := a.block[:min(chunkArcs, a.n-before)]
	if a.fill(plain.Bytes(block)); a.source.err != nil {
		return nil
	} else if a.mapped == nil && !a.unwanted {
		a.source.err = a.Append(block)
	}
	return block
}

func (a *array[T]) finish() (values []T) {
	defer a.Discard()
	size := a.n * uint64(unsafe.Sizeof(*new(T)))
	if a.padded {
		a.fill(make([]byte, padding(size)))
	}
	switch a.require(a.mapped == nil || a.start+size <= uint64(len(a.mapped))); {
	case a.source.err != nil || a.unwanted:
		return nil
	case a.n == 0:
		return []T{}
	case a.mapped != nil:
		return plain.View[T](a.mapped[a.start:][:size])
	}
	values, a.source.err = a.Done()
	return values
}

// read reads n values, and shows each block to check, if that is not nil.
func read[T any](s *source, n uint64, wanted bool, check func(block []T)) []T {
	a := newArray[T](s, n, wanted)
	for done := uint64(0); done < n && s.err == nil; done += chunkArcs {
		if block := a.next(done); check != nil && block != nil {
			check(block)
		}
	}
	return a.finish()
}

// end verifies the checksum.
func (s *source) end() error {
	if want := s.sum.Sum64(); value[uint64](s) != want && s.err == nil {
		return fmt.Errorf("%w: its checksum does not match", ErrDamaged)
	} else if s.err != nil {
		return s.err
	}
	if extra, err := io.CopyN(io.Discard, s.from, 1); extra > 0 {
		return fmt.Errorf("%w: data follows its end", ErrDamaged)
	} else if err != io.EOF {
		return err
	}
	return nil
}
