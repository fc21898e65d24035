package pregel

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// A blockQueue hands out the blocks that have work, first in, first out.
//
// A block is claimed from when it gains work until a worker has run it, so one
// worker at a time holds it. Whoever gives work to an unclaimed block claims
// it, and queues it before ceasing to count as busy. So the run is over
// exactly when the queue is empty and no worker is busy.
type blockQueue struct {
	claimed []atomic.Bool

	mu      sync.Mutex
	changed sync.Cond
	waiting []uint32
	busy    int
	workers int
	closed  bool
}

func (q *blockQueue) claim(block uint32) bool {
	return !q.claimed[block].Load() && q.claimed[block].CompareAndSwap(false, true)
}

// trade queues the blocks that a busy worker has claimed, and waits for its
// next batch. It returns none when the run is over, or stop has been true.
func (q *blockQueue) trade(found, batch []uint32, stop bool) []uint32 {
	const maxBatch = 64
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, found...)
	q.busy--
	q.closed = q.closed || stop || q.busy == 0 && len(q.waiting) == 0
	if q.closed || len(q.waiting) > 1 {
		q.changed.Broadcast()
	}
	for len(q.waiting) == 0 && !q.closed {
		q.changed.Wait()
	}
	if q.closed {
		return nil
	}
	n := min(maxBatch, (len(q.waiting)+q.workers-1)/q.workers)
	batch = append(batch[:0], q.waiting[:n]...)
	q.waiting = q.waiting[n:]
	q.busy++
	return batch
}

// runWithoutBarriers takes over after step 0.
func (e *engine[S, M]) runWithoutBarriers(ctx context.Context) (StopReason, error) {
	workers := len(e.vertices)
	q := &blockQueue{claimed: make([]atomic.Bool, len(e.awake)), waiting: slices.Clone(e.blocks), busy: workers, workers: workers}
	q.changed.L = &q.mu
	for _, block := range q.waiting {
		q.claim(block)
	}
	e.turns = make([]uint32, len(e.states))
	e.prepareVertices()
	var (
		wg        sync.WaitGroup
		cancelled atomic.Bool
	)
	for _, v := range e.vertices {
		v.post.queue = q
		wg.Go(func() {
			for batch := q.trade(nil, nil, false); batch != nil; {
				e.runBatch(v, batch)
				if ctx.Err() != nil {
					cancelled.Store(true)
				}
				batch = q.trade(v.post.found, batch, cancelled.Load() || e.outOfTurns.Load() || e.failure.Load() != nil)
				v.post.found = v.post.found[:0]
			}
		})
	}
	wg.Wait()

	e.step = 1 + int(slices.Max(e.turns))
	if err := e.failure.Load(); err != nil {
		return "", err
	}
	if _, err := e.aggregate(); err != nil {
		return "", err
	}
	switch {
	case cancelled.Load():
		return Cancelled, nil
	case e.outOfTurns.Load():
		return StepLimit, nil
	}
	return Quiet, nil
}

func (e *engine[S, M]) runBatch(v *Vertex[S, M], batch []uint32) {
	defer e.catch(v)
	q := v.post.queue
	for _, block := range batch {
		e.runBlockAtOnce(v, block)
		awake := e.awake[block]
		// The claim goes before the mail is read, so that a sender either sees
		// the block unclaimed or has its message seen here.
		q.claimed[block].Store(false)
		if awake|atomic.LoadUint64(&e.box.has[block]) != 0 && q.claim(block) {
			v.post.found = append(v.post.found, block)
		}
	}
}

// takeTurn moves a vertex to its own next step, if the limit allows one.
func (e *engine[S, M]) takeTurn(v *Vertex[S, M]) bool {
	step := int(e.turns[v.slot]) + 1
	if step == e.options.MaxSupersteps {
		e.outOfTurns.Store(true)
		return false
	}
	e.turns[v.slot]++
	v.step, v.key = step, stepKey(e.options.Seed, step)
	return true
}
