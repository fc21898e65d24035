// Package codec turns a program's values into bytes and back, for checkpoints
// and for other ranks, with no code from the program.
//
// A value without pointers is its own memory. Strings, slices, maps and
// pointers are followed, through unexported fields too; two pointers to one
// thing come back as two things. Both ends must agree on the [Layout].
//
// Errors are sticky: after the first, reads and writes do nothing.
package codec

import (
	"bytes"
	"encoding/binary"
	"io"
)

// A Writer is where values are written.
type Writer struct {
	to     io.Writer
	buffer *bytes.Buffer
	depth  int
	err    error
}

// NewWriter writes to w, in small pieces.
func NewWriter(w io.Writer) *Writer { return &Writer{to: w} }

// NewBuffer writes to memory.
func NewBuffer() *Writer {
	b := new(bytes.Buffer)
	return &Writer{to: b, buffer: b}
}

// Bytes returns what a buffer holds, until the next Reset.
func (w *Writer) Bytes() []byte { return w.buffer.Bytes() }

// Reset empties a buffer.
func (w *Writer) Reset() { w.buffer.Reset() }

// Err returns the first error.
func (w *Writer) Err() error { return w.err }

func (w *Writer) raw(b []byte) {
	if w.err == nil && len(b) > 0 {
		_, w.err = w.to.Write(b)
	}
}

func (w *Writer) length(n int) { w.raw(binary.AppendUvarint(nil, uint64(n))) }

// A Source is what a Reader reads from.
type Source interface {
	io.Reader
	io.ByteReader
}

// A Reader is where values are read from. It trusts the lengths in its input,
// which must have been checked against damage.
type Reader struct {
	from Source
	err  error
}

// NewReader reads from r.
func NewReader(r Source) *Reader { return &Reader{from: r} }

// FromBytes reads from memory.
func FromBytes(b []byte) *Reader { return NewReader(bytes.NewReader(b)) }

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

func (r *Reader) raw(b []byte) {
	if r.err == nil {
		_, r.err = io.ReadFull(r.from, b)
	}
}

func (r *Reader) length() int {
	var n uint64
	if r.err == nil {
		n, r.err = binary.ReadUvarint(r.from)
	}
	if r.err != nil {
		return 0
	}
	return int(n)
}

// Rest returns all that has not been read.
func (r *Reader) Rest() (rest []byte) {
	if r.err == nil {
		rest, r.err = io.ReadAll(r.from)
	}
	return rest
}
