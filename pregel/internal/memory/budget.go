// Package memory keeps a process within a limit on the memory that no file backs.
// Arrays that would pass it go into temporary files, which the system pages.
package memory

import (
	"fmt"
	"runtime"
	"runtime/metrics"
)

// A Budget is a limit, and the folder for what exceeds it. The nil Budget has no limit.
type Budget struct {
	Limit int64
	Dir   string
}

// Least is the smallest limit in which anything can be done.
const Least = 32e6

// Holds reports whether arcs that take so many bytes should be on the heap. The other
// half of the limit is for the vertices. Where the limit is one on addresses, a mapping would gain nothing.
func (b *Budget) Holds(bytes int64) bool {
	return b == nil || bytes <= b.Limit/2 || b.Limit >= addressRoom()
}

// The heap gets this share of a limit, less what the runtime and the program take.
const heapShare, overhead = 0.9, 10e6

// HeapLimit returns how much of the limit is left for the Go heap.
func (b *Budget) HeapLimit() int64 { return int64(heapShare*float64(b.Limit) - overhead) }

// Check refuses work that will take more bytes of heap, beside what is in use, than the limit has.
func (b *Budget) Check(work string, more int64) error {
	const objects = "/memory/classes/heap/objects:bytes"
	const trifle = 1 << 20
	if b == nil || more < trifle || read(objects)+more <= b.HeapLimit() {
		return nil
	}
	runtime.GC()
	need := read(objects) + more
	if need <= b.HeapLimit() {
		return nil
	}
	limit := int64((float64(need) + overhead) / heapShare)
	return fmt.Errorf("%s needs about %s of memory, and may use %s: it would fit with --memory %s, on more machines, or on a graph %.0f%% of this size",
		work, Size(limit), Size(b.Limit), Size(limit+limit/4), max(1, 80*float64(b.HeapLimit())/float64(need)))
}

// Exceeded reports whether the process has outgrown the limit, with data that is in use.
func (b *Budget) Exceeded() bool {
	return read("/gc/heap/live:bytes") > b.HeapLimit() && Resident() > b.Limit-b.Limit/32
}

func read(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// A Fault is the panic of code that has no error to return, and whose temporary file has failed.
type Fault struct{ Err error }

func (f Fault) Error() string { return f.Err.Error() }
func (f Fault) Unwrap() error { return f.Err }
