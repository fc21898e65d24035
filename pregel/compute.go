package pregel

import (
	"math/bits"
	"unsafe"

	"github.com/superstep/superstep/pregel/internal/prefetch"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/mail"
	"github.com/superstep/superstep/pregel/internal/schedule"
)

// superstep computes every active vertex once, or outside Sync perhaps more often.
func (e *engine[S, M]) superstep() error {
	if e.orders == nil && !e.inIndexOrder && e.setup.Read != 0 && e.computeBlock == nil && schedule.OrderPays(&e.vertices[0].read, e.step) {
		e.orders = make([]schedule.Order, len(e.frontier.Awake))
	}
	e.prepareVertices()
	e.pool.Run(len(e.frontier.Chunks), true, e.computeChunk)
	if err := e.failure.Load(); err != nil {
		return err.explain()
	}
	e.board.Commit(e.pool)
	return nil
}

// busyStep is the work from which a step is worth a barrier that may pull.
const busyStep = 1 << 16

func (e *engine[S, M]) prepareVertices() {
	key := stepKey(e.options.Seed, e.step)
	for _, v := range e.vertices {
		v.step, v.phase, v.phaseStart, v.key = e.step, e.phase, e.phaseStart, key
		if v.values = e.board.Values; !v.atOnce {
			v.pending = e.board.Pending
		}
	}
	switch eager := e.options.Mode != Sync && e.step > 0; {
	case eager && e.buckets == nil && e.frontier.Cost >= busyStep:
		e.timing = mail.MostlyAtOnce
	case eager && e.buckets == nil:
		e.timing = mail.AtOnce
	// A running combiner needs no order, so a chunk that has computed can take its own mail.
	case eager || e.box.Running():
		e.timing = mail.AtFlush
	default:
		e.timing = mail.AtBarrier
	}
}

func (e *engine[S, M]) runChunk(worker, task int) {
	v, c := e.vertices[worker], e.frontier.Chunks[task]
	defer e.catch(v)
	v.post.Open(task, c.Lo*64, c.Hi*64, e.timing)
	if e.timing <= mail.AtFlush && e.box.Combine != nil && e.frontier.Cost >= busyStep {
		v.post.Expect(e.frontier.Count(c.Blocks))
	}
	switch e.timing {
	case mail.AtBarrier:
		e.runBlocks(v, c.Blocks, block.All)
	case mail.AtFlush:
		earlier := len(v.post.Woken)
		e.runBlocks(v, c.Blocks, block.All)
		if v.post.Flush(); e.options.Mode != Sync && e.step > 0 {
			e.goOn(v, earlier)
		}
	default: // The frontier grows meanwhile, as messages wake vertices further on.
		for b := e.frontier.Next(c.Lo, c.Hi); b < c.Hi; b = e.frontier.Next(b+1, c.Hi) {
			if e.runBlockAtOnce(v, b); len(v.post.Woken) > 0 {
				e.frontier.AddNow(v.post.Woken)
				v.post.Woken = v.post.Woken[:0]
			}
		}
	}
	v.post.Close()
}

// maxGoingOn is the most work with which a worker goes on before the barrier
// looks at the waste and at the other workers' shares.
const maxGoingOn = 1 << 17

// goOn computes the vertices of a chunk to which it has itself brought mail of the
// current bucket, again and again. Their blocks are in the port's list, after
// those of earlier chunks.
func (e *engine[S, M]) goOn(v *Vertex[S, M], earlier int) {
	alone := len(e.frontier.Chunks) < min(2, len(e.vertices))
	for done := int64(0); len(v.post.Woken) > earlier; {
		v.due, v.held = e.buckets.Sift(v.post.Woken[earlier:], v.due[:0], v.held)
		cost := e.frontier.CostOf(v.due)
		if done += cost; done > maxGoingOn || alone && cost >= e.minShared() || e.outOfTurns.Load() {
			return
		}
		v.post.Woken, v.key = v.post.Woken[:earlier], mix(v.key)
		e.runBlocks(v, v.due, 0)
		for _, b := range v.due {
			if e.frontier.Awake[b] != 0 {
				v.restless = append(v.restless, b)
			}
		}
		v.post.Flush()
	}
}

// runBlocks computes the vertices of some blocks that have mail, and with awake at
// all ones those that are awake too. No mail arrives meanwhile.
func (e *engine[S, M]) runBlocks(v *Vertex[S, M], blocks []uint32, awake uint64) {
	program, box := e.program, e.box
	running, best, sparse := box.Running() && e.turns == nil && !v.atOnce, box.Combined(), e.frontier.Cost < int64(len(e.states))
	for i, at := range blocks {
		if sparse && i%prefetchBlocks == 0 {
			e.prefetchFirsts(v, blocks[i:min(i+prefetchBlocks, len(blocks))])
		}
		mail := box.Has[at]
		active := e.frontier.Awake[at]&awake | mail
		v.unfetched = active & v.prefetch
		switch {
		case mail == 0 && e.runWhole(v, at, active):
		case mail == 0 && !v.atOnce && e.turns == nil:
			v.mail = 0
			for rest := active; rest != 0; rest &= rest - 1 {
				v.slot, v.draws = at*64+uint32(bits.TrailingZeros64(rest)), 0
				program.Compute(v)
			}
		case running && mail == active:
			if box.Has[at], v.mail = 0, 1; e.buckets != nil {
				v.waste += e.buckets.Visit(at, mail)
			}
			for rest := mail; rest != 0; rest &= rest - 1 {
				v.slot, v.draws = at*64+uint32(bits.TrailingZeros64(rest)), 0
				v.inbox[0] = best[v.slot]
				program.Compute(v)
			}
		default:
			if box.Has[at] = 0; e.buckets != nil {
				v.waste += e.buckets.Visit(at, mail)
			}
			for rest := active; rest != 0; rest &= rest - 1 {
				v.slot, v.draws, v.mail = at*64+uint32(bits.TrailingZeros64(rest)), 0, 0
				if mail&rest&-rest != 0 {
					v.mail = box.Take(v.slot, &v.inbox)
				}
				if e.turns != nil && !e.takeTurn(v) {
					continue
				}
				if program.Compute(v); v.atOnce {
					v.show()
				}
			}
		}
		e.finishBlock(v, at, active)
	}
}

const prefetchBlocks = 32

// prefetchFirsts asks for the state and the row of the first vertex with mail in
// each block. In a sparse step that is most of them, and each is a cache miss.
func (e *engine[S, M]) prefetchFirsts(v *Vertex[S, M], blocks []uint32) {
	var room [prefetchBlocks]uint32
	slots := room[:len(blocks)]
	for i, at := range blocks {
		slots[i] = at*64 + uint32(bits.TrailingZeros64(e.box.Has[at]))%64
	}
	prefetch.Elements(unsafe.Pointer(unsafe.SliceData(v.states)), unsafe.Sizeof(v.states[0]), slots)
	prefetch.Elements(unsafe.Pointer(unsafe.SliceData(v.send.Offsets)), 8, slots)
}

// runBlockAtOnce computes a block while its own messages arrive, looking at the
// mail again before each vertex.
func (e *engine[S, M]) runBlockAtOnce(v *Vertex[S, M], at uint32) {
	program, awake, has := e.program, e.frontier.Awake[at], &e.box.Has[at]
	v.unfetched = awake & v.prefetch
	if *has == 0 && e.runWhole(v, at, awake) {
		e.finishBlock(v, at, awake)
		return
	}
	var ran uint64
	for ahead := block.All; (awake|*has)&ahead != 0; {
		rest := (awake | *has) & ahead
		bit := rest & -rest
		v.slot, v.draws, v.mail = at*64+uint32(bits.TrailingZeros64(rest)), 0, 0
		if e.turns != nil && !e.takeTurn(v) {
			break
		}
		if ran, ahead = ran|bit, -(bit << 1); *has&bit != 0 {
			v.mail, *has = e.box.Take(v.slot, &v.inbox), *has&^bit
		}
		if program.Compute(v); v.published&bit != 0 {
			v.show()
		}
	}
	e.finishBlock(v, at, ran)
}

// runWhole computes a block without mail at one go or by degree, if all its
// vertices are active and one of these ways is open.
func (e *engine[S, M]) runWhole(v *Vertex[S, M], at uint32, active uint64) (done bool) {
	if e.computeBlock != nil && e.step > 0 && active == e.frontier.Owned(at) {
		if e.turns == nil || e.takeTurns(at) {
			e.runComputeBlock(v, at)
		}
		return true
	} else if e.orders == nil || active != block.All || e.turns != nil {
		return false
	}
	program, has := e.program, &e.box.Has[at]
	for _, lane := range e.orders[at].Of(&v.read, at) {
		v.slot, v.draws, v.mail = at*64+uint32(lane), 0, 0
		if bit := uint64(1) << (lane % 64); *has&bit != 0 {
			v.mail, *has = e.box.Take(v.slot, &v.inbox), *has&^bit
		}
		if program.Compute(v); v.atOnce {
			v.show()
		}
	}
	return true
}

func (e *engine[S, M]) finishBlock(v *Vertex[S, M], at uint32, ran uint64) {
	v.active += int64(bits.OnesCount64(ran))
	awake := &e.frontier.Awake[at]
	if *awake = (*awake | ran) &^ v.halted; v.published != 0 {
		if e.board.Note(int(v.worker), at, v.published); e.readers != nil {
			e.readers.Mark(int(v.worker), at, v.published&e.frontier.Owned(at))
		}
	}
	v.halted, v.published = 0, 0
}
