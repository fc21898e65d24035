package pregel

import (
	"fmt"
	"math"

	"github.com/superstep/superstep/pregel/internal/schedule"
)

// Phase returns the number of the phase, from 0. See [Master.NextPhase] and
// [Vertex.SleepUntil] for how one starts.
func (v *Vertex[S, M]) Phase() int { return v.phase }

// PhaseStep returns the number of the superstep within its phase, from 0. It has
// no meaning in [Barrierless].
func (v *Vertex[S, M]) PhaseStep() int { return v.step - v.phaseStart }

// SendNextPhase is Send, but the message is held until the next phase starts.
func (v *Vertex[S, M]) SendNextPhase(to uint32, m M) { v.post.SendNextPhase(v.Index(), to, m) }

// SleepUntil votes to halt, and has the vertex woken when a phase starts, in place
// of any phase that it named before. If that phase has come, it stays awake.
//
// When a run goes quiet, it skips to the first phase that a vertex sleeps for. So a
// program needs no master to take its vertices in an exact order, each phase
// running to its end before the next.
func (v *Vertex[S, M]) SleepUntil(phase int) {
	if int64(phase) > math.MaxUint32 {
		panic(fmt.Sprintf("phase %d is over the limit of %d", phase, uint32(math.MaxUint32)))
	} else if phase > v.phase {
		v.alarms = append(v.alarms, schedule.Alarm{Slot: v.slot, Phase: uint32(phase)})
		v.VoteToHalt()
	}
}

// startPhase makes a superstep the first of a phase.
func (e *engine[S, M]) startPhase(phase, step int) {
	e.phase, e.phaseStart = phase, step
	if e.alarms.Ring(phase, e.frontier); e.buckets != nil {
		e.buckets.Restart()
	}
}

// skipTo starts a phase in a run that has gone quiet.
func (e *engine[S, M]) skipTo(phase int) (err error) {
	if e.setup.Master != nil {
		err = e.deliver(true)
	}
	e.startPhase(phase, e.step)
	return err
}

// isQuiet answers [Master.Quiet]. Only delivery shows whether messages wake anyone,
// unless they are sure to.
func (e *engine[S, M]) isQuiet() bool {
	if e.undelivered.messages > e.undelivered.held && e.options.Mode == Sync && !e.box.Running() {
		return false
	}
	if e.undelivered.messages > 0 {
		e.undelivered, e.fault = counts{}, e.deliver(false)
	}
	own := status{busy: len(e.gather()) > 0}
	if !own.busy && e.buckets != nil {
		_, own.busy = e.buckets.Least()
	}
	if e.fault == nil {
		own, e.fault = e.agree(own)
	}
	return !own.busy
}
