package pregel

import "fmt"

// A Master steers a run between two supersteps. On a cluster it runs on every
// rank, and must decide alike on each.
type Master struct {
	step, phase int
	phaseStart  int
	quiet       func() bool
	active      int64
	advance     bool
	wakeAll     bool
	wake        [][]uint32
	turns       []turn
	reason      StopReason
}

// Superstep returns the number of the superstep that has just ended, from 0.
func (m *Master) Superstep() int { return m.step }

// Phase returns the phase of the superstep that has just ended, from 0.
func (m *Master) Phase() int { return m.phase }

// PhaseStep returns the number of that superstep within its phase, from 0.
func (m *Master) PhaseStep() int { return m.step - m.phaseStart }

// Quiet reports whether the phase has run out: no vertex is awake, and no message
// waits but those for the next phase. Unless the master then wakes a vertex or
// starts a phase that does, the run ends, or skips to the phase that a vertex
// sleeps for. On a cluster, every rank's master must ask if one does.
func (m *Master) Quiet() bool { return !m.wakeAll && len(m.wake)+len(m.turns) == 0 && m.quiet() }

// Active returns how many vertices computed in that superstep.
func (m *Master) Active() int64 { return m.active }

// NextPhase makes the next superstep the first of a new phase, and delivers
// what was sent with [Vertex.SendNextPhase]. It wakes only those who get such a
// message or sleep until that phase; see [Master.WakeAll].
func (m *Master) NextPhase() { m.advance = true }

// WakeAll makes every vertex active in the next superstep.
func (m *Master) WakeAll() { m.wakeAll = true }

// Wake makes the vertices with the given indexes active in the next superstep.
func (m *Master) Wake(indexes ...uint32) { m.wake = append(m.wake, indexes) }

// A turn is one of several groups of vertices.
type turn struct{ number, of int }

// WakeTurn deals the vertices at random into the given number of turns, and
// makes those of one turn, counted from 0, active in the next superstep. A
// vertex's turn follows from the seed, its index and the number of turns, so
// waking each turn in order computes every vertex once.
func (m *Master) WakeTurn(number, turns int) {
	if number < 0 || number >= turns {
		panic(fmt.Sprintf("WakeTurn was given turn %d of %d, and turns count from 0", number, turns))
	}
	m.turns = append(m.turns, turn{number, turns})
}

// Stop ends the run, for a reason such as [Converged] or [Stopped].
func (m *Master) Stop(reason StopReason) {
	m.reason = reason
	if reason == "" {
		m.reason = Stopped
	}
}
