package pregel

import (
	"fmt"
	"runtime/debug"
)

// A PanicError reports that a program panicked.
type PanicError struct {
	// Vertex is the id of the vertex being computed. It is empty if the panic
	// came from elsewhere, such as the master.
	Vertex    string
	Superstep int
	Value     any
	Stack     []byte

	_ struct{}
}

func (p *PanicError) Error() string {
	if p.Vertex == "" {
		return fmt.Sprintf("the program panicked at step %d: %v", p.Superstep, p.Value)
	}
	return fmt.Sprintf("the program panicked at vertex %s in step %d: %v", p.Vertex, p.Superstep, p.Value)
}

// Unwrap returns the value of the panic, if that is an error.
func (p *PanicError) Unwrap() error {
	err, _ := p.Value.(error)
	return err
}

// catch, when deferred, records a panic of Compute.
func (e *engine[S, M]) catch(v *Vertex[S, M]) {
	value := recover()
	if value == nil {
		return
	}
	if e.setup.Read == 0 && v.published != 0 {
		value = "Publish needs Setup.Read to say who reads the value"
	}
	e.failure.CompareAndSwap(nil, &PanicError{Vertex: e.graph.IDs().Text(v.slot), Superstep: v.step, Value: value, Stack: debug.Stack()})
}
