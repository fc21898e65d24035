package pregeltest

import (
	"bytes"
	"context"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"unsafe"

	"github.com/superstep/superstep/pregel"
)

// A guard runs a program's vertices one at a time, and looks at its memory after
// them. It tells them itself which of two workers they are on, by their block, so
// that what it finds does not depend on how threads happen to run.
type guard[S, M any] struct {
	pregel.Program[S, M]
	mu      sync.Mutex
	regions []region // the program's own fields first; nil between supersteps
	worker  int      // of the vertices since they were copied
	writers map[unsafe.Pointer]int
	fault   error
}

// A region is memory that the program reaches, with a copy of it.
type region struct {
	name   string
	own    bool // it is one of the program's fields
	memory []byte
	copy   []byte
	// table is set instead for a map, whose copy is its text.
	table reflect.Value
}

func (c *checker[S, M]) checkWrites(mode pregel.Mode) error {
	g := &guard[S, M]{Program: c.newProgram(), writers: map[unsafe.Pointer]int{}}
	o := pregel.Options{Mode: mode, Workers: 2, Seed: c.Seed, MaxSupersteps: c.MaxSupersteps, Warn: func(string) {}}
	pregel.Run(context.Background(), c.graph, g, o) // Other runs report its errors.
	return g.fault
}

func (g *guard[S, M]) Setup(s *pregel.Setup[M]) {
	if inner, ok := g.Program.(interface{ Setup(*pregel.Setup[M]) }); ok {
		inner.Setup(s)
	}
	flush := s.Flush
	s.Flush = func(w pregel.Worker) {
		g.compare(len(g.regions))
		g.regions = nil
		if clear(g.writers); flush != nil {
			flush(w)
		}
	}
}

func (g *guard[S, M]) Compute(v *pregel.Vertex[S, M]) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if worker := int(v.Slot() / 64 % 2); g.regions == nil || worker != g.worker {
		g.compare(len(g.regions))
		g.regions, g.worker = regionsOf(g.Program), worker
	}
	field := (*int)(unsafe.Pointer(reflect.ValueOf(v).Elem().FieldByName("worker").UnsafeAddr()))
	defer func(real int) { *field = real }(*field)
	*field = g.worker
	g.Program.Compute(v)
	own := 0
	for own < len(g.regions) && g.regions[own].own {
		own++
	}
	g.compare(own)
}

// compare looks for writes to the first n regions.
func (g *guard[S, M]) compare(n int) {
	for _, r := range g.regions[:n] {
		switch {
		case g.fault != nil:
		case r.table.IsValid() && fmt.Sprint(r.table) != string(r.copy):
			g.written(r, r.table.UnsafePointer())
		case !r.table.IsValid() && !bytes.Equal(r.memory, r.copy):
			for i := range r.memory {
				if r.memory[i] != r.copy[i] {
					g.written(r, unsafe.Pointer(&r.memory[i]))
				}
			}
		}
	}
}

func (g *guard[S, M]) written(r region, at unsafe.Pointer) {
	const advice = "and runs on many goroutines at once: use the vertex's state, an aggregator, or a slice with an element for each v.Worker()"
	if earlier, ok := g.writers[at]; r.own {
		g.fault = fmt.Errorf("the program's Compute writes its field %s, %s", r.name, advice)
	} else if ok && earlier != g.worker {
		g.fault = fmt.Errorf("the program's Compute writes the same memory behind its field %s from two workers, %s", r.name, advice)
	}
	g.writers[at] = g.worker
}

// regionsOf copies a program's fields, and then all that they lead to.
func regionsOf(program any) []region {
	w := walker{seen: map[unsafe.Pointer]bool{}, own: []region{}}
	w.walk(reflect.ValueOf(program), "", reflect.TypeOf(program).Kind() == reflect.Pointer)
	return append(w.own, w.others...)
}

type walker struct {
	own, others []region
	seen        map[unsafe.Pointer]bool
}

// guarded reports whether a type looks after its own writes.
func guarded(t reflect.Type) bool {
	engine := reflect.TypeFor[pregel.Options]().PkgPath()
	if path := t.PkgPath(); path == "sync" || path == "sync/atomic" || path == engine && !strings.HasPrefix(t.Name(), "EdgeStates") || strings.HasPrefix(path, engine+"/graph") {
		return true
	}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if name := strings.TrimPrefix(t.Field(i).Type.String(), "*"); name == "sync.Mutex" || name == "sync.RWMutex" || name == "sync.Once" {
			return true
		}
	}
	return false
}

func (w *walker) add(v reflect.Value, at unsafe.Pointer, size uintptr, name string, own bool) {
	r := region{name: name, own: own, memory: unsafe.Slice((*byte)(at), size)}
	if r.copy = bytes.Clone(r.memory); v.Kind() == reflect.Map {
		w.others = append(w.others, region{name: name, table: v, copy: []byte(fmt.Sprint(v))})
	}
	if own {
		w.own = append(w.own, r)
	} else {
		w.others = append(w.others, r)
	}
}

// walk adds a value. own says that it is the program, or lies within it.
func (w *walker) walk(v reflect.Value, name string, own bool) {
	if !v.IsValid() || guarded(v.Type()) {
		return
	}
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			w.walk(v.Field(i), strings.TrimPrefix(name+"."+v.Type().Field(i).Name, "."), own)
		}
		return
	case kind == reflect.Array: // It may have an element for each worker.
		w.elements(v, name)
		return
	case v.CanAddr():
		w.add(v, unsafe.Pointer(v.UnsafeAddr()), v.Type().Size(), name, own)
	case kind == reflect.Map:
		w.add(v, nil, 0, name, false)
	}
	switch v.Kind() {
	case reflect.Slice:
		if v.Cap() > 0 && !w.seen[v.UnsafePointer()] {
			w.seen[v.UnsafePointer()] = true
			w.elements(v, name)
		}
	case reflect.Pointer:
		if !v.IsNil() && !w.seen[v.UnsafePointer()] {
			w.seen[v.UnsafePointer()] = true
			w.walk(v.Elem(), name, own && name == "")
		}
	}
}

func (w *walker) elements(v reflect.Value, name string) {
	if t := v.Type().Elem(); t.Kind() <= reflect.Complex128 && v.Len() > 0 && v.Index(0).CanAddr() {
		w.add(v, unsafe.Pointer(v.Index(0).UnsafeAddr()), uintptr(v.Len())*t.Size(), name, false)
		return
	}
	for i := range v.Len() {
		w.walk(v.Index(i), name, false)
	}
}
