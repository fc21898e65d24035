package checkpoint

import (
	"errors"
	"os"
	"syscall"
	"testing"

	"github.com/superstep/superstep/pregel/internal/codec"
)

// A fullDisk takes only so many bytes.
type fullDisk struct {
	*os.File
	room int
}

func (d *fullDisk) Write(p []byte) (int, error) {
	n, _ := d.File.Write(p[:min(len(p), d.room)])
	if d.room -= n; n < len(p) {
		return n, syscall.ENOSPC
	}
	return n, nil
}

func TestFullDiskLeavesTheLastCheckpointWhole(t *testing.T) {
	dir, state := t.TempDir(), func(w *codec.Writer) { codec.Write(w, "state") }
	f, err := Open(dir, 0, 1, nil)
	if err != nil || f.Save(1, state) != nil {
		t.Fatal("cannot save")
	}
	path := f.path(f.files[0])
	info, _ := os.Stat(path)
	for room := range int(info.Size()) {
		f.create = func(path string) (file, error) {
			out, err := os.Create(path)
			return &fullDisk{out, room}, err
		}
		if err := f.Save(2, state); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("with room for %d bytes: got %v", room, err)
		}
		entries, _ := os.ReadDir(dir)
		if o, err := decode(path); err != nil || len(entries) != 1 || codec.Read[string](o.Reader) != "state" {
			t.Fatalf("the folder holds %v (%v)", entries, err)
		} else {
			o.close()
		}
	}
}

// A failingSync is a folder that cannot be synced.
type failingSync struct {
	*os.File
	err error
}

func (f failingSync) Sync() error { return &os.PathError{Op: "sync", Err: f.err} }

func TestFolderThatCannotBeSynced(t *testing.T) {
	for cause, saves := range map[error]bool{syscall.EINVAL: true, syscall.ENOTSUP: true, syscall.EIO: false} {
		f, _ := Open(t.TempDir(), 0, 1, nil)
		f.open = func(path string) (file, error) {
			d, err := os.Open(path)
			return failingSync{d, cause}, err
		}
		if err := f.Save(1, func(*codec.Writer) {}); (err == nil) != saves {
			t.Errorf("%v gave %v", cause, err)
		}
	}
}
