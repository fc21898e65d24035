package unpack

import (
	"context"
	"errors"
	"fmt"
	"io"
)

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
