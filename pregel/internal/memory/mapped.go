package memory

import (
	"fmt"
	"io/fs"
	"os"
	"sync"

	"github.com/edsrzf/mmap-go"
)

// inputs lists the files that are mapped, as they were then.
var inputs struct {
	sync.Mutex
	files []input
}

type input struct {
	*os.File
	was fs.FileInfo
}

// MapInput maps a file for the rest of the process. was is what it looked like before it was checked.
func MapInput(f *os.File, was fs.FileInfo) ([]byte, error) {
	own, err := os.Open(f.Name()) // To watch it by, when the caller has closed f.
	if err != nil {
		return nil, err
	}
	data, err := mmap.MapRegion(f, int(was.Size()), mmap.RDONLY, 0, 0)
	if now, statErr := own.Stat(); err != nil || statErr != nil || !os.SameFile(was, now) {
		own.Close()
		return data, err
	}
	inputs.Lock()
	defer inputs.Unlock()
	inputs.files = append(inputs.files, input{own, was})
	return data, nil
}

// Changed returns an error if a mapped file has been written to, which spoils all that
// was computed from it. One that is replaced under its name does no harm.
func Changed() error {
	inputs.Lock()
	defer inputs.Unlock()
	for _, in := range inputs.files {
		if now, err := in.Stat(); err == nil && (now.Size() != in.was.Size() || !now.ModTime().Equal(in.was.ModTime())) {
			return fmt.Errorf("%s was changed while it was in use", in.Name())
		}
	}
	return nil
}
