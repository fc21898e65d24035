// Package unpack opens a file through any compression around it, and lists a
// folder or archive.
package unpack

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	// MaxSize is the limit on the unpacked size of a file, in bytes.
	MaxSize = 1 << 40
	// maxLayers is the limit on containers within containers.
	maxLayers = 4
)

// An Input is the content of a file, or else a folder or archive. It must be closed.
type Input struct {
	// Reader is nil if Files is not.
	*bufio.Reader
	// Files holds a folder's or an archive's files, by their paths with slashes.
	Files map[string]File
	// Path says where the input is, for messages. Name is that of the content,
	// without the endings of compression.
	Path, Name string
	// Layers names the containers, the outermost first.
	Layers []string
	// File is set, with its Size, if the content is all of a regular file.
	File *os.File
	Size int64
	// OnDisk says that the input can be opened by its path: it is not piped in or
	// inside an archive.
	OnDisk bool

	ctx     context.Context
	stored  string                                   // the innermost name in a folder or archive
	sibling func(name string) (io.ReadCloser, error) // opens another there
	closers []func() error
}

// Open opens a file or folder, or for "-" standard input. progress, if not nil,
// is told the bytes read of a file so far.
func Open(ctx context.Context, path string, progress func(done, total int64)) (*Input, error) {
	if path == "-" {
		return FromReader(ctx, os.Stdin, "", progress)
	}
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, notFound{}
	} else if err != nil {
		return nil, errors.Unwrap(err)
	}
	in := &Input{ctx: ctx, Path: path, Name: path, stored: path, OnDisk: true, closers: []func() error{f.Close}}
	in.sibling = func(name string) (io.ReadCloser, error) { return os.Open(name) }
	if info, err := f.Stat(); err == nil && info.IsDir() {
		in.Close()
		in.Files = map[string]File{}
		return in, in.listFolder("", 0)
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
	return (&Input{ctx: ctx, Path: cmp.Or(name, "standard input"), Name: name}).start(r, progress)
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
		if !more || in.Files != nil {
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

// Sibling is Beside for the file that has the given ending in place of this one's.
func (in *Input) Sibling(ending string) (*Input, error) {
	return in.Beside(strings.TrimSuffix(filepath.Base(in.Name), filepath.Ext(in.Name)) + ending)
}

// Beside opens another file in this one's folder or archive. It may be
// compressed in the same way.
func (in *Input) Beside(base string) (*Input, error) {
	if in.sibling == nil {
		return nil, fs.ErrNotExist
	}
	folder, _ := filepath.Split(in.Name)
	r, err := in.sibling(folder + base)
	if errors.Is(err, fs.ErrNotExist) && in.stored != in.Name {
		r, err = in.sibling(folder + base + filepath.Ext(in.stored))
	}
	if err != nil {
		return nil, err
	}
	shown, _ := filepath.Split(in.Path)
	other, err := (&Input{ctx: in.ctx, Path: shown + base, Name: folder + base, closers: []func() error{r.Close}}).start(struct{ io.Reader }{r}, nil)
	if err == nil && other.Files != nil {
		other.Close()
		return nil, errors.New("it is an archive, not a file")
	}
	return other, err
}

// Seekable makes sure that File is set, if need be to a temporary copy of what
// is yet to be read.
func (in *Input) Seekable() error {
	if in.File != nil {
		return nil
	}
	f, err := os.CreateTemp("", "superstep-input-")
	if err != nil {
		return err
	}
	if os.Remove(f.Name()) != nil { // Windows cannot remove an open file.
		in.closers = append(in.closers, func() error { return os.Remove(f.Name()) })
	}
	in.closers = append(in.closers, f.Close)
	in.File, in.OnDisk = f, false
	in.Size, err = io.Copy(f, in.Reader)
	return err
}

// Close releases the file, the decompressors and any temporary copy.
func (in *Input) Close() {
	for _, release := range slices.Backward(in.closers) {
		release()
	}
	in.closers = nil
}
