package pregel

import (
	"fmt"
	"math/bits"
	"runtime/debug"
	"sync/atomic"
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

// A tally is what one worker did in a step.
type tally struct {
	active         int64
	published      []marked
	publishedCount int
	speakerCount   int
}

// superstep computes every active vertex once.
func (e *engine[S, M]) superstep() error {
	e.considerOrder()
	e.prepareVertices()
	e.pool.Run(len(e.chunks), true, e.computeChunk)
	if err := e.failure.Load(); err != nil {
		return err
	}
	e.commitPublished()
	return nil
}

func (e *engine[S, M]) prepareVertices() {
	key := stepKey(e.options.Seed, e.step)
	for _, v := range e.vertices {
		v.step, v.phase, v.key = e.step, e.phase, key
		if v.values = e.board.values; !v.atOnce {
			v.pending = e.board.pending
		}
		v.tally = tally{published: v.tally.published[:0]}
		v.post.sent, v.post.saidArcs = 0, 0
		v.post.said, v.post.atOnce = e.box.said, false
		if e.options.Mode != Sync && e.step > 0 {
			v.post.said, v.post.atOnce = nil, true
		}
	}
}

func (e *engine[S, M]) runChunk(worker, task int) {
	v, c := e.vertices[worker], e.chunks[task]
	defer e.catch(v)
	v.post.out = &e.outboxes[task]
	if !v.post.atOnce {
		e.runBlocks(v, c.blocks)
		return
	}
	// The agenda grows meanwhile, as messages wake vertices further on.
	for b := e.agenda.next(c.lo, c.hi); b < c.hi; b = e.agenda.next(b+1, c.hi) {
		e.runBlockAtOnce(v, b)
	}
}

// runBlocks computes blocks in a step that holds messages back.
func (e *engine[S, M]) runBlocks(v *Vertex[S, M], blocks []uint32) {
	program, box := e.program, e.box
	for _, block := range blocks {
		mail := box.has[block]
		active := e.awake[block] | mail
		v.unfetched = active & v.cold
		if mail == 0 && active == everyone && e.orders != nil {
			e.runByDegree(v, block)
		} else if mail == 0 && !v.atOnce {
			v.mail = 0
			for rest := active; rest != 0; rest &= rest - 1 {
				v.slot, v.draws = block*64+uint32(bits.TrailingZeros64(rest)), 0
				program.Compute(v)
			}
		} else {
			box.has[block] = 0
			for rest := active; rest != 0; rest &= rest - 1 {
				v.slot, v.draws, v.mail = block*64+uint32(bits.TrailingZeros64(rest)), 0, 0
				if mail&rest&-rest != 0 {
					v.mail = box.take(v.slot, &v.inbox)
				}
				if program.Compute(v); v.atOnce {
					v.show()
				}
			}
		}
		e.finishBlock(v, block, active)
	}
}

// runBlockAtOnce computes a block while messages arrive, looking at the mail
// again before each vertex.
func (e *engine[S, M]) runBlockAtOnce(v *Vertex[S, M], block uint32) {
	program, awake, has := e.program, e.awake[block], &e.box.has[block]
	v.unfetched = awake & v.cold
	if awake == everyone && e.orders != nil {
		e.runByDegree(v, block)
		e.finishBlock(v, block, everyone)
		return
	}
	var ran uint64
	for ahead := e.owned(block); ; {
		mail := atomic.LoadUint64(has)
		rest := (awake | mail) & ahead
		if rest == 0 {
			break
		}
		bit := rest & -rest
		ran, ahead = ran|bit, ahead&-(bit<<1)
		v.slot, v.draws, v.mail = block*64+uint32(bits.TrailingZeros64(rest)), 0, 0
		if mail&bit != 0 {
			v.mail = e.box.takeNow(v.slot, &v.inbox)
		}
		if e.turns != nil && !e.takeTurn(v) {
			break
		}
		if program.Compute(v); v.published&bit != 0 {
			v.show()
		}
	}
	e.finishBlock(v, block, ran)
}

func (e *engine[S, M]) finishBlock(v *Vertex[S, M], block uint32, ran uint64) {
	t := &v.tally
	t.active += int64(bits.OnesCount64(ran))
	e.awake[block] = ran &^ v.halted
	if v.published != 0 && (!v.atOnce || e.link != nil) {
		t.published = append(t.published, marked{block, v.published})
		t.publishedCount += bits.OnesCount64(v.published)
	}
	if v.broadcast != 0 {
		e.box.speakers[block] = v.broadcast
		t.speakerCount += bits.OnesCount64(v.broadcast)
	}
	v.halted, v.published, v.broadcast = 0, 0, 0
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
