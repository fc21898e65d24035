package pregel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/superstep/superstep/pregel/internal/memory"
)

// A PanicError reports that a program panicked.
type PanicError struct {
	// Vertex is the id of the vertex being computed. It is empty if the panic
	// came from elsewhere, such as the master.
	Vertex    string
	Superstep int
	Value     any
	Stack     []byte

	hint string // what may have caused it
}

func (p *PanicError) Error() string {
	text := fmt.Sprintf("the program panicked at step %d: %v", p.Superstep, p.Value)
	if p.Vertex != "" {
		text = fmt.Sprintf("the program panicked at vertex %s in step %d: %v", p.Vertex, p.Superstep, p.Value)
	}
	if p.hint != "" {
		text += "; " + p.hint
	}
	return text
}

// Unwrap returns the value of the panic, if that is an error.
func (p *PanicError) Unwrap() error {
	err, _ := p.Value.(error)
	return err
}

// explain returns a panic as it is, unless it only carries the error of a temporary file.
func (p *PanicError) explain() error {
	if fault, ok := p.Value.(memory.Fault); ok {
		return fault.Err
	}
	return p
}

// catch, when deferred, records a panic of Compute.
func (e *engine[S, M]) catch(v *Vertex[S, M]) {
	value := recover()
	if value == nil {
		return
	}
	if e.setup.Read == 0 && readsNeighbors() {
		value = "reading the neighbours needs Setup.Read to say which they are"
	} else if e.setup.Read == 0 && !e.setup.Asks && v.published != 0 {
		value = "Publish needs Setup.Read to say who reads the value"
	}
	e.failure.CompareAndSwap(nil, &PanicError{Vertex: e.graph.IDs().Text(v.slot), Superstep: v.step, Value: value, Stack: debug.Stack(), hint: e.lookout.hint})
}

// readsNeighbors reports whether the panic under way came from a call that looks
// at the neighbours which a vertex reads.
func readsNeighbors() bool {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		if _, name, ours := strings.Cut(frame.Function, "/pregel."); ours && (strings.HasSuffix(name, ").row") || strings.Contains(name, "Neighbor") && !strings.Contains(name, "reads")) {
			return true
		}
	}
	return false
}
