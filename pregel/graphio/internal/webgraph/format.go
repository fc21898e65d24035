package webgraph

import (
	"bytes"
	"errors"
	"io"
	"io/fs"

	"github.com/superstep/superstep/pregel/graphio/internal/format"
	"github.com/superstep/superstep/pregel/graphio/internal/unpack"

	"github.com/superstep/superstep/pregel/internal/assemble"
)

// Format is a .graph file with its .properties file.
type Format struct{}

func (Format) Recognise(src *format.Source) format.Match {
	head, _ := src.In.Peek(256)
	isText := !bytes.ContainsFunc(head, func(r rune) bool { return r > '~' || r < '\t' })
	if unpack.Ending(src.In.Name) != ".graph" || isText && len(head) > 4 {
		return format.No
	}
	properties, err := src.In.Sibling(".properties")
	if err == nil {
		properties.Close()
	}
	return format.SureIf(err == nil)
}

func (Format) Read(src *format.Source, sink *format.Sink) error {
	in, err := src.In.Sibling(".properties")
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("a WebGraph file needs its .properties file beside it, in the same folder or archive")
	} else if err != nil {
		return err
	}
	defer in.Close()
	properties, err := ReadProperties(in)
	if err != nil {
		return format.InFile(in.Path, err)
	}
	var b assemble.Batch
	err = Decode(src.In.Reader, properties, func(v uint32, successors []uint32) error {
		if len(successors) == 0 {
			b.Add(v, assemble.None)
		}
		for _, u := range successors {
			b.Add(v, u)
		}
		return sink.Spill(&b)
	})
	if err != nil {
		return err
	}
	// Padding may follow, and a container verifies its checksum only at its end.
	if _, err := io.Copy(io.Discard, src.In); err != nil {
		return err
	}
	return sink.Flush(&b)
}
