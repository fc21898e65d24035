package memory

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"

	"github.com/edsrzf/mmap-go"

	"github.com/superstep/superstep/pregel/internal/plain"
)

// A File is a temporary file without a name, so that it is gone however the process
// ends. It is filled by writes, since a full disk would be a crash through a mapping.
type File struct {
	file   *os.File
	dir    string
	size   atomic.Int64
	mapped mmap.MMap
}

// folder prefers /var/tmp, as /tmp is often held in memory.
func (b *Budget) folder() string {
	if info, err := os.Stat("/var/tmp"); err == nil && info.IsDir() {
		return cmp.Or(os.Getenv("TMPDIR"), b.Dir, "/var/tmp")
	}
	return cmp.Or(os.Getenv("TMPDIR"), b.Dir, os.TempDir())
}

// Create returns an empty file.
func (b *Budget) Create() (_ *File, err error) {
	f, flags := &File{dir: b.folder()}, os.O_RDWR|os.O_CREATE|os.O_EXCL
	if runtime.GOOS == "windows" { // It removes no open file, but takes FILE_FLAG_DELETE_ON_CLOSE.
		flags |= 0x04000000
	}
	path := filepath.Join(f.dir, fmt.Sprintf(".superstep-%016x.tmp", rand.Uint64()))
	if f.file, err = os.OpenFile(path, flags, 0o600); err != nil {
		return nil, f.failure(err)
	}
	os.Remove(path)
	return f, nil
}

func (f *File) failure(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if err == nil {
		return nil
	}
	return fmt.Errorf("cannot use a temporary file in %s for what does not fit in memory: %w; set TMPDIR to a folder with room, or give more --memory", f.dir, err)
}

// Reserve returns where the next so many bytes go. It keeps to multiples of 8, and is safe for concurrent use.
func (f *File) Reserve(bytes int64) (at int64) {
	bytes = (bytes + 7) &^ 7
	return f.size.Add(bytes) - bytes
}

// WriteAt writes values at a position in bytes. T must be free of pointers.
func WriteAt[T any](f *File, values []T, at int64) error {
	_, err := f.file.WriteAt(plain.Bytes(values), at)
	return f.failure(err)
}

// ReadAt reads what WriteAt wrote.
func ReadAt[T any](f *File, values []T, at int64) error {
	_, err := f.file.ReadAt(plain.Bytes(values), at)
	return f.failure(err)
}

// Map returns what has been written, which may be changed in place. It lasts until Close.
func (f *File) Map() (_ []byte, err error) {
	if info, err := f.file.Stat(); err != nil || info.Size() == 0 {
		return nil, f.failure(err)
	}
	f.mapped, err = mmap.Map(f.file, mmap.RDWR, 0)
	return f.mapped, f.failure(err)
}

// Close gives the file's room back. The nil File has none.
func (f *File) Close() {
	if f == nil {
		return
	} else if f.mapped != nil {
		f.mapped.Unmap()
	}
	f.file.Close()
}

// A List is an array that is made from front to back, in a temporary file if it
// has a budget and else on the heap. T must be free of pointers. Errors are sticky.
type List[T any] struct {
	Budget *Budget
	// Heap is what a list without a budget appends to.
	Heap []T

	file *File
	size int64
	err  error
}

// Append adds values.
func (l *List[T]) Append(values []T) error {
	if l.Budget == nil {
		l.Heap = append(l.Heap, values...)
	} else if l.file == nil && l.err == nil && len(values) > 0 {
		l.file, l.err = l.Budget.Create()
	}
	if l.file != nil && l.err == nil {
		l.err = WriteAt(l.file, values, l.size)
		l.size += int64(len(plain.Bytes(values)))
	}
	return l.err
}

// Done returns the array. Nothing can tell when its last slice is dropped, so a file
// lasts as long as the process.
func (l *List[T]) Done() ([]T, error) {
	if l.file == nil || l.err != nil {
		return l.Heap, l.err
	}
	bytes, err := l.file.Map()
	l.file.file.Close()
	l.file = nil
	return plain.View[T](bytes), err
}

// Discard gives up a list that is not done.
func (l *List[T]) Discard() { l.file.Close() }

// An Arena hands out memory that temporary files back, for as long as the process lasts.
type Arena struct {
	Budget *Budget
	free   []byte
	block  int
}

// Clone returns a copy of values, which must be free of pointers. It panics with a [Fault] if the disk is full.
func Clone[T any](a *Arena, values []T) []T {
	bytes := plain.Bytes(values)
	if len(bytes) > len(a.free) {
		a.block = min(256<<20, max(1<<20, 2*a.block))
		block, zeros := List[byte]{Budget: a.Budget}, make([]byte, 1<<16)
		defer block.Discard()
		for size := 0; size < max(a.block, len(bytes)) && block.Append(zeros) == nil; size += len(zeros) {
		}
		var err error
		if a.free, err = block.Done(); err != nil {
			panic(Fault{err})
		}
	}
	clone := a.free[:copy(a.free, bytes)]
	a.free = a.free[(len(clone)+7)&^7:]
	return plain.View[T](clone)
}
