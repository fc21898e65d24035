// Package checkpoint keeps a run's saved states in a folder: one file for each
// superstep and rank, which appears whole or not at all.
package checkpoint

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

	"github.com/superstep/superstep/pregel/internal/codec"
)

const nameFormat = "step-%08d.rank-%d-of-%d.ckpt"

// A set is the files that so many ranks save at a step.
type set struct{ step, size int }

// A name is that of one file.
type name struct {
	set
	rank int
}

// A Folder is one rank's view of a checkpoint folder.
type Folder struct {
	dir        string
	rank, size int
	id         Identity
	files      []name // this rank's, and its share of those that another number of ranks made
	// create makes a file, and open opens the folder.
	create, open func(path string) (file, error)
}

type file interface {
	io.WriteCloser
	Sync() error
}

// Open lists a folder, which it makes if need be.
func Open(dir string, rank, size int, id Identity) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the checkpoint folder: %w", err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{dir: dir, rank: rank, size: size, id: id}
	f.create = func(path string) (file, error) { return os.Create(path) }
	f.open = func(path string) (file, error) { return os.Open(path) }
	for _, entry := range entries {
		var n name
		_, err := fmt.Sscanf(entry.Name(), nameFormat, &n.step, &n.rank, &n.size)
		if err == nil && entry.Name() == filepath.Base(f.path(n)) && n.rank >= 0 && n.rank < n.size && n.rank%size == rank {
			f.files = append(f.files, n)
		}
	}
	return f, nil
}

// Peek returns the identity of any whole checkpoint in a folder, or nil.
func Peek(dir string) Identity {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != filepath.Ext(nameFormat) {
			continue
		} else if o, err := decode(filepath.Join(dir, entry.Name())); err == nil {
			o.close()
			return o.id
		}
	}
	return nil
}

func (f *Folder) path(n name) string {
	return filepath.Join(f.dir, fmt.Sprintf(nameFormat, n.step, n.rank, n.size))
}

// Save stores a state durably. If it fails, the folder is as it was.
func (f *Folder) Save(step int, write func(*codec.Writer)) error {
	// One name for each rank, so that a killed run's leavings are written over.
	temp := filepath.Join(f.dir, fmt.Sprintf("rank-%d.partial", f.rank))
	own := name{set{step, f.size}, f.rank}
	err := f.write(temp, write)
	if err == nil {
		err = os.Rename(temp, f.path(own))
	}
	if err == nil {
		err = f.syncDir()
	}
	if err != nil {
		os.Remove(temp)
		return fmt.Errorf("cannot write the checkpoint %s, and earlier ones are untouched: %w", f.path(own), err)
	}
	if !slices.Contains(f.files, own) {
		f.files = append(f.files, own)
	}
	return nil
}

func (f *Folder) write(path string, state func(*codec.Writer)) error {
	out, err := f.create(path)
	if err != nil {
		return err
	}
	if err = encode(out, f.id, state); err == nil {
		err = out.Sync()
	}
	return errors.Join(err, out.Close())
}

// syncDir makes a rename durable, where the file system can.
func (f *Folder) syncDir() error {
	if runtime.GOOS == "windows" { // It cannot sync a folder.
		return nil
	}
	d, err := f.open(f.dir)
	if err != nil {
		return err
	}
	defer d.Close()
	if err := d.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// keepOnly removes this rank's files but those of some sets.
func (f *Folder) keepOnly(sets ...set) (err error) {
	f.files = slices.DeleteFunc(f.files, func(n name) bool {
		if slices.Contains(sets, n.set) {
			return false
		}
		if removeErr := os.Remove(f.path(n)); !errors.Is(removeErr, os.ErrNotExist) {
			err = errors.Join(err, removeErr)
		}
		return true
	})
	return err
}
