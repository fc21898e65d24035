package pregel

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/mail"
	"github.com/superstep/superstep/pregel/internal/schedule"
)

// tradeEvery is the number of vertices that a worker computes before it hands its
// mail over.
const tradeEvery = 1 << 10

// runWithoutBarriers takes over after step 0. Each worker goes round its own
// range of the vertices, and trades mail with the others as it goes. It gives no
// reason if they have all run out of work.
func (e *engine[S, M]) runWithoutBarriers(ctx context.Context) (StopReason, error) {
	e.prepareVertices()
	ranges := e.frontier.Ranges(len(e.vertices))
	var starts []uint32
	for _, r := range ranges {
		starts = append(starts, r.Lo*64)
	}
	relay := e.box.NewRelay(starts)
	var cancelled atomic.Bool
	var wg sync.WaitGroup
	for w, r := range ranges {
		wg.Go(func() {
			defer relay.Close()
			if e.runRange(ctx, e.vertices[w], r, relay) {
				cancelled.Store(true)
			}
		})
	}
	wg.Wait()
	if err := e.failure.Load(); err != nil {
		return "", err.explain()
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
	return "", nil
}

func (e *engine[S, M]) runRange(ctx context.Context, v *Vertex[S, M], r schedule.Chunk, relay *mail.Relay[M]) (cancelled bool) {
	defer e.catch(v)
	active := block.NewSet(len(e.frontier.Awake))
	active.AddAlone(r.Blocks)
	crowded := len(e.vertices) > runtime.GOMAXPROCS(0)
	for at, traded := r.Lo, v.active; !e.outOfTurns.Load(); at++ {
		active.AddAlone(v.post.Woken)
		v.post.Woken = v.post.Woken[:0]
		if at = active.Next(at, r.Hi); at == r.Hi {
			if at = active.Next(r.Lo, r.Hi); crowded {
				runtime.Gosched() // Going round again is of little use before the others have.
			}
		}
		idle := at == r.Hi
		if !idle {
			if e.runBlockAtOnce(v, at); e.frontier.Awake[at]|e.box.Has[at] == 0 {
				active.Remove(at)
			}
		}
		if idle || v.active-traded >= tradeEvery {
			if traded = v.active; ctx.Err() != nil {
				return true
			} else if !relay.Trade(int(v.worker), idle) {
				break
			}
		}
	}
	return false
}

// takeTurn moves a vertex to its own next step, if the limit allows one.
func (e *engine[S, M]) takeTurn(v *Vertex[S, M]) bool {
	step := int(e.turns[v.slot]) + 1
	if step == e.options.MaxSupersteps {
		e.outOfTurns.Store(true)
		return false
	}
	if e.turns[v.slot]++; step == endlessTurns && e.options.MaxSupersteps == 0 {
		e.warnOfNoEnd(step)
	}
	v.step, v.key = step, stepKey(e.options.Seed, step)
	return true
}

// takeTurns is takeTurn for a whole block.
func (e *engine[S, M]) takeTurns(at uint32) bool {
	turns := e.turns[at*64 : min(int(at*64+64), len(e.turns))]
	if limit := e.options.MaxSupersteps; limit > 0 && int(slices.Max(turns))+1 == limit {
		e.outOfTurns.Store(true)
		return false
	}
	for i := range turns {
		turns[i]++
	}
	return true
}
