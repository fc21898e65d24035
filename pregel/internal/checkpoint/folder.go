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

// A Folder is one rank's view of a checkpoint folder.
type Folder struct {
	dir        string
	rank, size int
	id         Identity
	steps      []int // of this rank's files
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
		var step, r, of int
		_, err := fmt.Sscanf(entry.Name(), nameFormat, &step, &r, &of)
		switch {
		case err != nil || entry.Name() != fmt.Sprintf(nameFormat, step, r, of):
		case of != size:
			return nil, fmt.Errorf("%s was made with another number of ranks: %d, where this run has %d", filepath.Join(dir, entry.Name()), of, size)
		case r == rank:
			f.steps = append(f.steps, step)
		}
	}
	return f, nil
}

// Peek returns the identity of any whole checkpoint in a folder, or nil.
func Peek(dir string) (id Identity) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if id == nil && filepath.Ext(entry.Name()) == filepath.Ext(nameFormat) {
			decode(filepath.Join(dir, entry.Name()), func(saved Identity) error { id = saved; return nil }, nil)
		}
	}
	return id
}

func (f *Folder) path(step int) string {
	return filepath.Join(f.dir, fmt.Sprintf(nameFormat, step, f.rank, f.size))
}

// Empty reports whether this rank has no checkpoint, whole or not.
func (f *Folder) Empty() bool { return len(f.steps) == 0 }

// Whole returns the steps of the undamaged checkpoints, and tells damaged of
// the rest. A checkpoint of another run is an error.
func (f *Folder) Whole(damaged func(error)) ([]int, error) {
	var whole []int
	for _, step := range f.steps {
		switch err := decode(f.path(step), f.id.match, nil); {
		case err == nil:
			whole = append(whole, step)
		case errors.Is(err, errDamaged):
			damaged(err)
		default:
			return nil, err
		}
	}
	return whole, nil
}

// Load passes read the state that was saved at a step.
func (f *Folder) Load(step int, read func(*codec.Reader, Identity)) error {
	return decode(f.path(step), f.id.match, read)
}

// Save stores a state durably. If it fails, the folder is as it was.
func (f *Folder) Save(step int, write func(*codec.Writer)) error {
	// One name for each rank, so that a killed run's leavings are written over.
	temp := filepath.Join(f.dir, fmt.Sprintf("rank-%d.partial", f.rank))
	err := f.write(temp, write)
	if err == nil {
		err = os.Rename(temp, f.path(step))
	}
	if err == nil {
		err = f.syncDir()
	}
	if err != nil {
		os.Remove(temp)
		return fmt.Errorf("cannot write the checkpoint %s, and earlier ones are untouched: %w", f.path(step), err)
	}
	if !slices.Contains(f.steps, step) {
		f.steps = append(f.steps, step)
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

// KeepOnly removes this rank's checkpoints but those of the given steps.
func (f *Folder) KeepOnly(steps ...int) (err error) {
	f.steps = slices.DeleteFunc(f.steps, func(step int) bool {
		if slices.Contains(steps, step) {
			return false
		}
		if removeErr := os.Remove(f.path(step)); !errors.Is(removeErr, os.ErrNotExist) {
			err = errors.Join(err, removeErr)
		}
		return true
	})
	return err
}
