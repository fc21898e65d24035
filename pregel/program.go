package pregel

import (
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/reshape"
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
	// program that publishes must set it, or Asks.
	Read graph.Direction
	// WakeReaders makes [Vertex.Publish] wake, at the barrier, the vertices that read it.
	WakeReaders bool
	// Asks says that the program calls [Vertex.Ask].
	Asks bool
	// Send picks the neighbours that [Vertex.SendAll] reaches. It starts as
	// [graph.Out].
	Send graph.Direction
	// Combiner, if set, folds a vertex's messages into one.
	Combiner Combiner[M]
	// EdgeOp is what each edge does to a message of [Vertex.SendAll]. It needs
	// one of the built-in combiners.
	EdgeOp EdgeOp
	// WeightsOptional spares a program that looks at weights the warning that the
	// graph's were left out when it was read or built.
	WeightsOptional bool
	// Priority, if set, says which messages go first. It needs a Combiner.
	Priority Priority[M]
	// Master, if set, runs alone after each superstep. It may write the
	// program's fields; see [Keep].
	Master func(*Master)
	// Flush, if set, is called for each worker at the end of a superstep, one
	// call at a time, before the aggregators are added up. A program that keeps
	// sums of its own for each worker adds them to its aggregators here.
	Flush func(Worker)
	// Changes, if not nil, lets the vertices change the graph, as by [Vertex.Drop].
	// What they ask for is added to this edit, which is applied when the run ends;
	// see [Result.Change].
	Changes *reshape.Edit
	// Name tells this program's checkpoints from another's. It starts as the
	// name of the program's type.
	Name string

	graph      *graph.Graph
	mode       Mode
	workers    int
	aggregates []aggregate
	kept       []keptVariable
	settings   map[string]setting
	allowed    modeSet
	finish     []func() error // once Setup has returned
}

// Allow says that the program is right only in these modes. Any other is refused
// with a [*ModeError], or in a job gives way to the nearest that is allowed.
func (s *Setup[M]) Allow(modes ...Mode) { s.allowed = setOf(modes) }

// Graph returns the graph of the run.
func (s *Setup[M]) Graph() *graph.Graph { return s.graph }

// Mode returns the mode of the run.
func (s *Setup[M]) Mode() Mode { return s.mode }

// Workers returns the number of workers, for a program that keeps scratch
// space for each [Worker].
func (s *Setup[M]) Workers() int { return s.workers }

// Setting records an option that the result depends on, so that a checkpoint
// made with another value is refused. The program's exported fields that are
// numbers, strings or booleans, or slices, maps and structs of those, are
// recorded without it.
func (s *Setup[M]) Setting(name string, value any) { s.settings[name] = settingOf(value) }

// Keep puts a variable that the run writes, as the master may, into checkpoints.
//
// To resume on other ranks, it must be the same on all of them, or be a slice with an
// entry for each vertex held here. A struct with a slice as long as the whole graph is
// refused there, unless it has a method SameOnAllRanks().
func Keep[T, M any](s *Setup[M], variable *T) { s.kept = append(s.kept, kept[T]{variable}) }

// A Worker numbers the goroutine that computes a vertex, from 0.
type Worker int
