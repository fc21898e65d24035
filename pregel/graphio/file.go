package graphio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/unfinished"
)

// A File is an output file that appears whole or not at all. It is written
// under a temporary name in the same folder, and renamed by Commit.
type File struct {
	path      string // as given
	target    string // with links followed
	temporary string // empty if the target is written in place
	file      *os.File
	packer    io.WriteCloser // nil without compression
	err       error
}

// Create starts a file at path. What is written is compressed if the name ends
// in .gz or .zst. A symbolic link is followed, a file that is replaced keeps
// its permissions, and a device or pipe is written in place.
func Create(path string) (*File, error) {
	pack, err := compressor(path)
	if err != nil {
		return nil, err
	}
	f := &File{path: path}
	if err := f.open(); err != nil {
		return nil, f.failure(err)
	}
	if pack != nil {
		f.packer = pack(f.file)
	}
	return f, nil
}

// CheckOutput returns the error that [Create] would, and leaves nothing behind.
func CheckOutput(path string) error {
	if info, err := os.Stat(path); err == nil && inPlace(path, info) {
		return nil // Opening a pipe would wait for its reader, and closing would end it.
	}
	f, err := Create(path)
	if err == nil {
		f.Discard()
	}
	return err
}

// inPlace also holds for /dev/stdout when that leads to a regular file.
func inPlace(path string, info fs.FileInfo) bool {
	return !info.IsDir() && (!info.Mode().IsRegular() || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/"))
}

func (f *File) open() error {
	old, err := os.Stat(f.path)
	switch {
	case f.path == "":
		return errors.New("the name is empty")
	case err == nil && old.IsDir(), os.IsPathSeparator(f.path[len(f.path)-1]):
		return errors.New("it is a folder, not a file")
	case err == nil:
		// This also refuses a read-only file, which a rename would replace.
		if f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0); err != nil || inPlace(f.path, old) {
			return err
		}
		f.file.Close()
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	f.target = followLinks(f.path)
	folder, _ := filepath.Split(f.target)
	f.temporary = fmt.Sprintf("%s.superstep-%016x.tmp", folder, rand.Uint64())
	f.file, err = os.OpenFile(f.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the folder %s does not exist", filepath.Dir(f.target))
	}
	if err == nil {
		unfinished.Add(f.temporary)
	}
	if err == nil && old != nil {
		f.file.Chmod(old.Mode().Perm()) // Not every file system has permissions.
	}
	return err
}

// followLinks returns where path leads, even if nothing is there yet.
func followLinks(path string) string {
	for range 40 {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = folder + next
		}
		path = next
	}
	return path
}

// Write adds to the file. After an error, Commit fails too.
func (f *File) Write(p []byte) (n int, err error) {
	switch {
	case f.err != nil:
		return 0, f.err
	case f.packer != nil:
		n, err = f.packer.Write(p)
	default:
		n, err = f.file.Write(p)
	}
	f.err = f.failure(err)
	return n, f.err
}

// Commit puts the file on disk and in its place.
func (f *File) Commit() error {
	defer f.Discard()
	step := func(needed bool, do func() error) {
		if needed && f.err == nil {
			f.err = f.failure(do())
		}
	}
	step(true, memory.Changed)
	step(f.packer != nil, func() error { return f.packer.Close() })
	step(f.temporary != "", f.file.Sync)
	step(true, f.file.Close)
	step(f.temporary != "", func() error { return os.Rename(f.temporary, f.target) })
	return f.err
}

// Discard gives the file up, and leaves what was at its path. After Commit it
// does nothing, so it can be deferred.
func (f *File) Discard() {
	f.file.Close()
	if f.temporary != "" {
		unfinished.Remove(f.temporary)
	}
	if f.err == nil {
		f.err = f.failure(fs.ErrClosed)
	}
}

func (f *File) failure(err error) error { return cannotWrite(f.path, err) }

// cannotWrite words an error without the temporary name. It passes nil on.
func cannotWrite(path string, err error) error {
	switch e := err.(type) {
	case nil:
		return nil
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// compressor returns what compresses a file of the given name, or nil.
func compressor(path string) (func(io.Writer) io.WriteCloser, error) {
	switch ending := strings.ToLower(filepath.Ext(path)); ending {
	case ".gz":
		return func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) }, nil
	case ".zst", ".zstd":
		return func(w io.Writer) io.WriteCloser {
			e, _ := zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) // Only a bad option fails.
			return e
		}, nil
	case ".bz2", ".xz", ".zip", ".tar", ".tgz":
		return nil, fmt.Errorf("cannot write %s: output can be compressed as .gz or .zst, not %s", path, ending)
	}
	return nil, nil
}
