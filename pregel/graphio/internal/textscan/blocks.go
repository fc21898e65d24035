// Package textscan cuts text files into blocks, lines, fields and numbers.
package textscan

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sync"
)

const (
	// BlockSize is how much text is parsed as one piece of work.
	BlockSize = 1 << 20
	// MaxRow is the limit on the length of a row of a table, in bytes.
	MaxRow = 1 << 20
	// MaxLine is the limit on the length of a line that lists neighbours.
	MaxLine = 256 << 20
)

// A LineError is a fault in one line, counted from 1.
type LineError struct {
	Line int64
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

// NextLine returns the first line of data and what follows its end, which is
// LF, CRLF, CR, or the CRCRLF of text that was converted twice.
func NextLine(data []byte) (line, rest []byte) {
	// The window keeps a file without any LF from being searched again for each line.
	for at := 0; at < len(data); at += 256 {
		window := data[at:min(at+256, len(data))]
		end := bytes.IndexByte(window, '\n')
		if end >= 0 {
			window = window[:end]
		}
		if cr := bytes.IndexByte(window, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return data[:at+end], skipLineEnd(data[at+end:])
		}
	}
	return data, nil
}

func skipLineEnd(data []byte) []byte {
	switch {
	case len(data) == 0:
		return nil
	case data[0] == '\r' && len(data) > 1 && data[1] == '\n':
		return data[2:]
	case len(data) > 2 && string(data[:3]) == "\r\r\n":
		return data[3:]
	}
	return data[1:]
}

// CutAtLine returns the length of the lines in data that are surely whole.
func CutAtLine(data []byte) int {
	if i := bytes.LastIndexByte(data, '\n'); i >= 0 {
		return i + 1
	}
	return bytes.LastIndexByte(bytes.TrimRight(data, "\r"), '\r') + 1
}

// Blocks reads a stream in pieces that end where a row does.
type Blocks struct {
	Reader io.Reader
	// Cut returns the length of the whole rows at the start of its argument.
	Cut func([]byte) int
	// Limit is the length of the longest row, a multiple of BlockSize.
	Limit int
	// Unterminated says, after the last block, that the last line had no end.
	Unterminated bool

	tail []byte
	done bool
}

// next reads a block into buf. An empty block is the end of the stream.
func (b *Blocks) next(buf []byte) ([]byte, error) {
	buf = append(buf[:0], b.tail...)
	b.tail = b.tail[:0]
	for size := BlockSize; !b.done; size *= 2 {
		if size > b.Limit {
			return nil, &LineError{1, fmt.Errorf("the line, or a quotation in it, is over the limit of %d MiB", b.Limit>>20)}
		}
		for !b.done && len(buf) < size {
			if len(buf) == cap(buf) {
				buf = slices.Grow(buf, min(size-len(buf), max(4096, 16*len(buf))))
			}
			n, err := b.Reader.Read(buf[len(buf):min(size, cap(buf))])
			if buf, b.done = buf[:len(buf)+n], err == io.EOF; err != nil && !b.done {
				return nil, err
			}
		}
		if end := b.Cut(buf); end > 0 && !b.done {
			b.tail = append(b.tail, buf[end:]...)
			return buf[:end], nil
		}
	}
	if n := len(buf); n > 0 {
		b.Unterminated = buf[n-1] != '\n' && buf[n-1] != '\r'
	}
	return buf, nil
}

// A Parser takes block number seq and returns how many lines it has read. If
// it fails, the fault is in the line after those.
type Parser func(seq int, block []byte) (lines int64, err error)

// Parse gives each block to one of the parsers, which run at the same time.
// It returns the number of lines, or the first fault in the order of the
// text, which is a *LineError unless reading failed.
func (b *Blocks) Parse(parsers ...Parser) (lines int64, err error) {
	type result struct {
		lines int64
		err   error
	}
	var (
		mu      sync.Mutex
		results []result
		failed  bool
		wg      sync.WaitGroup
	)
	for _, parse := range parsers {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for buf := []byte(nil); !failed; {
				var r result
				if buf, r.err = b.next(buf); r.err == nil && len(buf) == 0 {
					return
				}
				seq := len(results)
				results = append(results, r)
				if r.err == nil {
					mu.Unlock()
					if r.lines, r.err = parse(seq, buf); r.err != nil {
						r.err = &LineError{r.lines + 1, r.err}
					}
					mu.Lock()
				}
				results[seq], failed = r, failed || r.err != nil
			}
		})
	}
	wg.Wait()
	for _, r := range results {
		if r.err != nil {
			return lines, Shift(r.err, lines)
		}
		lines += r.lines
	}
	return lines, nil
}

// Shift moves a *LineError down by some lines. It returns any other error as it is.
func Shift(err error, lines int64) error {
	if e, ok := err.(*LineError); ok {
		return &LineError{e.Line + lines, e.Err}
	}
	return err
}

// EachLine calls f for the lines of a block, as a [Parser] does.
func EachLine(block []byte, f func(line []byte) error) (lines int64, err error) {
	for ; len(block) > 0; lines++ {
		var line []byte
		line, block = NextLine(block)
		if err := f(line); err != nil {
			return lines, err
		}
	}
	return lines, nil
}
