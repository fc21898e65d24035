package pregel

import (
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/mail"
	"github.com/superstep/superstep/pregel/internal/schedule"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// counts is how much happened in a superstep. waste is the cost of the vertices
// that a priority had let compute before, and held the messages for the next phase.
type counts struct {
	active, messages, waste, held int64
}

func (c *counts) add(d counts) {
	*c = counts{c.active + d.active, c.messages + d.messages, c.waste + d.waste, c.held + d.held}
}

// aggregate brings the workers' and the ranks' sums together.
func (e *engine[S, M]) aggregate() (total counts, err error) {
	for _, v := range e.vertices {
		total.add(counts{v.active, v.post.Sent, v.waste, v.post.Held()})
		e.alarms.Set(v.alarms, len(e.states))
		if v.active, v.post.Sent, v.waste, v.alarms = 0, 0, 0, v.alarms[:0]; e.setup.Flush != nil {
			e.setup.Flush(v.worker)
		}
	}
	for _, a := range e.setup.aggregates {
		a.collect()
	}
	if e.link != nil {
		if total, err = e.exchangeValues(total); err != nil {
			return total, err
		}
	}
	for _, a := range e.setup.aggregates {
		a.commit()
	}
	if e.board.EndStep(); e.buckets != nil {
		e.buckets.Record(total.messages+total.active*schedule.VertexCost, total.waste)
	}
	e.lookAt(total)
	if w := e.options.Work; w != nil {
		w.Computations, w.Messages = w.Computations+total.active, w.Messages+total.messages
	}
	return total, e.serve()
}

// serve wakes the step's readers, and answers its requests.
func (e *engine[S, M]) serve() error {
	if e.readers != nil {
		ghosts := e.readers.Wake(e.frontier)
		slots, _, err := spread.Deliver(e.graph, ghosts, make([]struct{}, len(ghosts)))
		if err != nil {
			return err
		}
		for _, slot := range slots {
			e.frontier.WakeSlot(slot)
		}
	}
	if e.requests == nil {
		return nil
	}
	e.requests.Clear()
	for _, v := range e.vertices {
		e.requests.Add(v.asked)
		v.asked = v.asked[:0]
	}
	return e.requests.Fetch(e.board.Values)
}

// exchangeValues swaps the step's counts, aggregators and published values.
func (e *engine[S, M]) exchangeValues(own counts) (total counts, err error) {
	err = e.link.Exchange(func(rank int, w *codec.Writer) {
		codec.Write(w, own)
		for _, a := range e.setup.aggregates {
			a.encode(w)
		}
		e.link.WriteValues(w, rank, &e.board)
	}, func(ranks []*codec.Reader) {
		for _, r := range ranks {
			total.add(codec.Read[counts](r))
		}
		for _, a := range e.setup.aggregates {
			a.mergeRanks(ranks)
		}
		for rank, r := range ranks {
			e.link.ReadValues(r, rank, &e.board)
		}
	})
	return total, err
}

func (e *engine[S, M]) aggregatorValues() map[string]any {
	values := make(map[string]any, len(e.setup.aggregates))
	for _, a := range e.setup.aggregates {
		values[a.name()] = a.report()
	}
	return values
}

func (e *engine[S, M]) deliver(newPhase bool) error {
	var exchange func() error
	if e.link != nil {
		exchange = func() error { return e.link.ExchangeMail(e.box) }
	}
	shuffled := e.orders != nil && e.options.Mode == Sync
	sorted, err := e.box.Deliver(mail.Step{Chunks: len(e.frontier.Chunks), NewPhase: newPhase, Shuffled: shuffled}, exchange)
	if sorted { // Running by degree would cost this program a sort in every step.
		e.orders, e.inIndexOrder = nil, true
	}
	return err
}

// obey wakes whom the master has asked for, and starts its next phase.
func (e *engine[S, M]) obey(m *Master) {
	if m.wakeAll {
		e.frontier.WakeAll()
	}
	for _, indexes := range m.wake {
		e.frontier.Wake(indexes)
	}
	for _, t := range m.turns {
		key := stepKey(e.options.Seed, -1)
		e.frontier.WakeTurn(t.number, t.of, func(index uint32) uint64 { return mix(key + uint64(index)*golden) })
	}
	if m.advance {
		e.startPhase(e.phase+1, e.step+1)
	}
}

// A status is what decides, at a barrier, whether and how the run goes on.
type status struct {
	busy, cancelled, saveDue bool
	// due says that the current bucket has mail, and waits that later ones have,
	// from the priority least on.
	due, waits bool
	least      float64
	// Where nothing is busy, alarm is the first phase that a vertex sleeps for, or 0,
	// and holds says that messages wait for the next one.
	alarm uint32
	holds bool
}

func (s *status) add(t status) {
	if t.waits && (!s.waits || t.least < s.least) {
		s.waits, s.least = true, t.least
	}
	if s.holds = s.holds || t.holds; t.alarm != 0 && (s.alarm == 0 || t.alarm < s.alarm) {
		s.alarm = t.alarm
	}
	s.busy, s.cancelled, s.saveDue, s.due = s.busy || t.busy, s.cancelled || t.cancelled, s.saveDue || t.saveDue, s.due || t.due
}

// gather returns the active blocks.
func (e *engine[S, M]) gather() []uint32 {
	for _, v := range e.vertices {
		e.frontier.Add(v.post.Woken)
		e.frontier.Add(v.restless)
		v.post.Woken, v.restless = v.post.Woken[:0], v.restless[:0]
	}
	return e.frontier.Gather()
}

// plan lays out the next step, and returns the status of all ranks together.
func (e *engine[S, M]) plan(own status) (all status, err error) {
	if blocks := e.gather(); e.buckets != nil {
		if own.due = e.sift(blocks); !own.due {
			own.least, own.waits = e.buckets.Least()
		}
	}
	if own.busy = e.cut(); !own.busy {
		own.alarm, own.holds = e.alarms.Next(), e.box.Holds()
	}
	if all, err = e.agree(own); all.waits && !all.due {
		released := e.buckets.Advance(all.least)
		e.sift(released)
		e.frontier.Add(released)
		e.frontier.Gather()
		e.cut()
		all.busy = true
	}
	return all, err
}

// siftSpan is the number of blocks that are worth a worker of their own.
const siftSpan = 1 << 10

// sift holds back the mail that is not due, and reports whether any is.
func (e *engine[S, M]) sift(blocks []uint32) (due bool) {
	for _, v := range e.vertices {
		v.due = v.due[:0]
	}
	if v := e.vertices[0]; len(blocks) < 2*siftSpan {
		v.due, v.held = e.buckets.Sift(blocks, v.due, v.held)
	} else {
		e.pool.Run((len(blocks)+siftSpan-1)/siftSpan, true, func(worker, task int) {
			v := e.vertices[worker]
			v.due, v.held = e.buckets.Sift(blocks[task*siftSpan:min((task+1)*siftSpan, len(blocks))], v.due, v.held)
		})
	}
	for _, v := range e.vertices {
		e.buckets.Hold(v.held)
		v.held, due = v.held[:0], due || len(v.due) > 0
	}
	return due
}

// cut cuts the step into chunks, and reports whether it has any work. Where chunks
// take their own mail, each worker gets one, so that little has to cross.
func (e *engine[S, M]) cut() (busy bool) {
	chunks := len(e.vertices)
	if chunks > 1 && !(e.box.Nearby() && e.buckets != nil) {
		chunks *= schedule.ChunksPerWorker
	}
	return e.frontier.Plan(chunks, e.minShared())
}

// minShared is the least work that is shared out. Less is enough if each worker
// can go on by itself.
func (e *engine[S, M]) minShared() int64 {
	if e.box.Nearby() && e.buckets != nil && e.options.Mode != Sync {
		return e.frontier.MinParallel / 16
	}
	return e.frontier.MinParallel
}

func (e *engine[S, M]) agree(own status) (status, error) {
	if e.link == nil {
		return own, nil
	}
	var all status
	err := e.link.Exchange(func(_ int, w *codec.Writer) { codec.Write(w, own) }, func(ranks []*codec.Reader) {
		for _, r := range ranks {
			all.add(codec.Read[status](r))
		}
	})
	return all, err
}
