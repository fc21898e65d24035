package pregel

import (
	"fmt"

	"github.com/superstep/superstep/pregel/graph"
)

// A Program is what each vertex does in a superstep. S is a vertex's state,
// which starts as the zero value. M is what it tells others, by message or by
// publishing.
//
// Compute runs on many goroutines at once, so it may read the program's fields
// but not write them. A program may also have the method
//
//	Setup(*Setup[M])
//
// which is called once, before superstep 0, and for speed the method
//
//	ComputeBlock(*Block[S, M])
//
// which is described with [Block].
type Program[S, M any] interface {
	Compute(v *Vertex[S, M])
}

// Setup is where a program says what it needs, by setting fields and making
// aggregators.
type Setup[M any] struct {
	// Read picks the neighbours whose published values a vertex reads. A
	// program that publishes must set it.
	Read graph.Direction
	// Send picks the neighbours that [Vertex.SendAll] reaches. It starts as
	// [graph.Out].
	Send graph.Direction
	// Combiner, if set, folds a vertex's messages into one.
	Combiner Combiner[M]
	// EdgeOp is what each edge does to a message of [Vertex.SendAll]. It needs
	// one of the built-in combiners.
	EdgeOp EdgeOp
	// Priority, if set, says which messages go first. It needs a Combiner.
	Priority Priority[M]
	// Master, if set, runs alone after each superstep. It may write the
	// program's fields; see [Keep].
	Master func(*Master)
	// Flush, if set, is called for each worker at the end of a superstep, one
	// call at a time, before the aggregators are added up. A program that keeps
	// sums of its own for each worker adds them to its aggregators here.
	Flush func(Worker)
	// Name tells this program's checkpoints from another's. It starts as the
	// name of the program's type.
	Name string

	graph      *graph.Graph
	mode       Mode
	workers    int
	aggregates []aggregate
	kept       []keeper
	settings   map[string]string
}

// Graph returns the graph of the run.
func (s *Setup[M]) Graph() *graph.Graph { return s.graph }

// Mode returns the mode of the run.
func (s *Setup[M]) Mode() Mode { return s.mode }

// Workers returns the number of workers, for a program that keeps scratch
// space for each [Worker].
func (s *Setup[M]) Workers() int { return s.workers }

// Setting records an option that the result depends on, so that a checkpoint
// made with another value is refused. The program's exported fields that are
// numbers, strings or booleans are recorded without it.
func (s *Setup[M]) Setting(name string, value any) { s.settings[name] = fmt.Sprint(value) }

// Keep puts a variable that the master writes into checkpoints.
func Keep[T, M any](s *Setup[M], variable *T) { s.kept = append(s.kept, kept[T]{variable}) }

// A Worker numbers the goroutine that computes a vertex, from 0.
type Worker int

// A Master steers a run between two supersteps. On a cluster it runs on every
// rank, and must decide alike on each.
type Master struct {
	step, phase int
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

// Active returns how many vertices computed in that superstep.
func (m *Master) Active() int64 { return m.active }

// NextPhase makes the next superstep the first of a new phase, and delivers
// what was sent with [Vertex.SendNextPhase].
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
