// Package unpack opens a file through any compression and archive around it.
package unpack

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

const (
	// MaxSize is the limit on the unpacked size of a file, in bytes.
	MaxSize = 1 << 40
	// maxLayers is the limit on containers within containers.
	maxLayers = 4
)

// An Input is the content of a file. It must be closed.
type Input struct {
	*bufio.Reader
	// Name is the name of the content, without the endings of compression.
	Name string
	// Layers names the containers, the outermost first.
	Layers []string
	// File is set, with its Size, if the content is all of a regular file.
	File *os.File
	Size int64

	ctx     context.Context
	stored  string                                   // the innermost name in a folder or archive
	sibling func(name string) (io.ReadCloser, error) // opens another there
	closers []func() error
}

// Open opens a file. progress, if not nil, is told the bytes read of it so far.
func Open(ctx context.Context, path string, progress func(done, total int64)) (*Input, error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, notFound{}
	} else if err != nil {
		return nil, errors.Unwrap(err)
	}
	in := &Input{ctx: ctx, Name: path, stored: path, closers: []func() error{f.Close}}
	in.sibling = func(name string) (io.ReadCloser, error) { return os.Open(name) }
	if info, err := f.Stat(); err == nil && info.IsDir() {
		f.Close()
		return nil, errors.New("this is a folder, not a file")
	} else if err == nil && info.Mode().IsRegular() {
		in.File, in.Size = f, info.Size()
	}
	return in.start(f, progress)
}

type notFound struct{}

func (notFound) Error() string { return "no such file" }
func (notFound) Unwrap() error { return fs.ErrNotExist }

// FromReader is like Open for a stream, whose total is told as 0.
func FromReader(ctx context.Context, r io.Reader, name string, progress func(done, total int64)) (*Input, error) {
	return (&Input{ctx: ctx, Name: name}).start(r, progress)
}

func (in *Input) start(r io.Reader, progress func(done, total int64)) (*Input, error) {
	if f, ok := r.(*os.File); ok && in.File == nil {
		r = in.interruptible(f)
	}
	in.Reader = bufio.NewReader(&Meter{Context: in.ctx, Reader: r, Total: in.Size, Progress: progress})
	for {
		more, err := in.peel()
		if err == nil && len(in.Layers) > maxLayers {
			err = fmt.Errorf("containers are nested past the limit of %d", maxLayers)
		}
		if err != nil {
			in.Close()
			return nil, err
		}
		if !more {
			return in, nil
		}
	}
}

// interruptible lets the context end a read that waits on a pipe or terminal.
func (in *Input) interruptible(f *os.File) io.Reader {
	r, w := io.Pipe()
	go func() {
		_, err := io.Copy(w, f)
		w.CloseWithError(err)
	}()
	stop := context.AfterFunc(in.ctx, func() { w.CloseWithError(in.ctx.Err()) })
	in.closers = append(in.closers, func() error { stop(); return r.Close() })
	return r
}

// Sibling opens the file beside this one, in its folder or archive, that has
// the given ending in place of its own. It may be compressed in the same way.
func (in *Input) Sibling(ending string) (*Input, error) {
	if in.sibling == nil {
		return nil, fs.ErrNotExist
	}
	name := in.Name[:len(in.Name)-len(filepath.Ext(in.Name))] + ending
	r, err := in.sibling(name)
	if errors.Is(err, fs.ErrNotExist) && in.stored != in.Name {
		r, err = in.sibling(name + filepath.Ext(in.stored))
	}
	if err != nil {
		return nil, err
	}
	return (&Input{ctx: in.ctx, Name: name, closers: []func() error{r.Close}}).start(struct{ io.Reader }{r}, nil)
}

// Close releases the file, the decompressors and any temporary copy.
func (in *Input) Close() {
	for _, release := range slices.Backward(in.closers) {
		release()
	}
	in.closers = nil
}

// A Meter is a reader that reports its progress, and stops when its context
// does or at MaxSize.
type Meter struct {
	Context  context.Context
	Reader   io.Reader
	Progress func(done, total int64)
	Total    int64

	layer string // what Reader decodes, for messages
	done  int64
	err   error
}

func (m *Meter) Read(p []byte) (n int, err error) {
	if m.err == nil {
		m.err = m.Context.Err()
	}
	if m.err != nil {
		return 0, m.err
	}
	n, m.err = m.Reader.Read(p)
	if m.done += int64(n); m.Progress != nil && n > 0 {
		m.Progress(m.done, m.Total)
	}
	if m.done > MaxSize {
		m.err = fmt.Errorf("the data is over the limit of %d GiB", int64(MaxSize>>30))
	} else if m.err != nil && m.err != io.EOF && m.layer != "" {
		m.err = damaged(m.layer, m.err)
	}
	return n, m.err
}

func damaged(layer string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		return fmt.Errorf("the %s data is cut short", layer)
	}
	return fmt.Errorf("the %s data cannot be read: %w", layer, err)
}
