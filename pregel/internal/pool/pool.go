// Package pool runs batches of tasks on a fixed set of goroutines.
//
// A superstep may last only microseconds, less than it takes to wake a thread,
// so an idle worker spins for a moment before it sleeps.
package pool

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

const spinTime = 200 * time.Microsecond

// A Pool has a number of workers, of which the caller of Run is the first.
type Pool struct {
	workers int
	started bool
	spins   bool // there is a processor for each worker

	current atomic.Pointer[batch]
	closed  atomic.Bool

	mu       sync.Mutex
	woken    sync.Cond
	sleepers atomic.Int32
}

// A batch deals its tasks out in one run for each worker, so that a worker
// finds its data in its own cache again. One that is done helps the others.
type batch struct {
	do       func(worker, task int)
	runs     []run
	left     atomic.Int64
	panicked atomic.Pointer[any]
}

type run struct {
	next atomic.Int64
	end  int64
	_    [48]byte
}

// New returns a pool, which starts its goroutines when it first needs them.
func New(workers int) *Pool {
	p := &Pool{workers: workers, spins: workers <= runtime.GOMAXPROCS(0)}
	p.woken.L = &p.mu
	return p
}

// Run calls do for each task in [0, tasks) and waits for them all. Unless
// parallel is set, the caller does them itself, in order. A task's panic is
// raised again in the caller.
func (p *Pool) Run(tasks int, parallel bool, do func(worker, task int)) {
	if !parallel || tasks <= 1 || p.workers == 1 {
		for t := range tasks {
			do(0, t)
		}
		return
	}
	if !p.started {
		p.started = true
		for w := 1; w < p.workers; w++ {
			go p.serve(w)
		}
	}
	b := &batch{do: do, runs: make([]run, p.workers)}
	for w := range b.runs {
		b.runs[w].next.Store(int64((w*tasks + p.workers - 1) / p.workers))
		b.runs[w].end = int64(((w+1)*tasks + p.workers - 1) / p.workers)
	}
	b.left.Store(int64(tasks))
	p.current.Store(b)
	p.wake()
	p.work(b, 0)
	p.await(func() bool { return b.left.Load() == 0 })
	if value := b.panicked.Load(); value != nil {
		panic(*value)
	}
}

// Close ends the goroutines.
func (p *Pool) Close() {
	p.closed.Store(true)
	p.wake()
}

func (p *Pool) serve(worker int) {
	debug.SetPanicOnFault(true) // A mapped file may be cut short.
	var last *batch
	for {
		p.await(func() bool { return p.current.Load() != last || p.closed.Load() })
		if p.closed.Load() {
			return
		}
		last = p.current.Load()
		p.work(last, worker)
	}
}

func (p *Pool) work(b *batch, worker int) {
	done := int64(0)
	for i := range b.runs {
		r := &b.runs[(worker+i)%len(b.runs)]
		for r.next.Load() < r.end {
			if t := r.next.Add(1) - 1; t < r.end {
				b.try(worker, int(t))
				done++
			}
		}
	}
	if done > 0 && b.left.Add(-done) == 0 && worker != 0 {
		p.wake()
	}
}

func (b *batch) try(worker, task int) {
	defer func() {
		if value := recover(); value != nil {
			escaped := value
			b.panicked.CompareAndSwap(nil, &escaped)
		}
	}()
	b.do(worker, task)
}

// await returns once ready is true. Whoever makes it so must then call wake.
func (p *Pool) await(ready func() bool) {
	for start := time.Now(); p.spins && time.Since(start) < spinTime; runtime.Gosched() {
		for range 4096 {
			if ready() {
				return
			}
		}
	}
	p.mu.Lock()
	p.sleepers.Add(1)
	for !ready() {
		p.woken.Wait()
	}
	p.sleepers.Add(-1)
	p.mu.Unlock()
}

func (p *Pool) wake() {
	if p.sleepers.Load() > 0 {
		p.mu.Lock()
		p.woken.Broadcast()
		p.mu.Unlock()
	}
}
