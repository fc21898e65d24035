package graphio

import (
	"errors"
	"io"
	"io/fs"

	"github.com/superstep/superstep/pregel/internal/assemble"
	"github.com/superstep/superstep/pregel/internal/webgraph"
)

func readWebGraph(l *loader) error {
	in, err := l.in.Sibling(".properties")
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("a WebGraph file needs its .properties file beside it, in the same folder or archive")
	} else if err != nil {
		return err
	}
	defer in.Close()
	properties, err := webgraph.ReadProperties(in)
	if err != nil {
		return inFile(in.Name, err)
	}
	var b assemble.Batch
	err = webgraph.Decode(l.in.Reader, properties, func(v uint32, successors []uint32) error {
		if len(successors) == 0 {
			b.Add(v, assemble.None)
		}
		for _, u := range successors {
			b.Add(v, u)
		}
		return l.spill(&b)
	})
	if err != nil {
		return err
	}
	// Padding may follow, and a container verifies its checksum only at its end.
	if _, err := io.Copy(io.Discard, l.in); err != nil {
		return err
	}
	return l.flush(&b)
}
