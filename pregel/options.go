package pregel

import (
	"time"
)

// MaxWorkers is the most workers a run can have.
const MaxWorkers = 1024

// Options says how to run a program. The zero value runs it in [Sync] on all
// processors until it ends.
type Options struct {
	Mode Mode
	// Workers is the number of goroutines that compute; 0 means GOMAXPROCS.
	Workers int
	// Seed is the source of all that [Vertex.Rand] returns.
	Seed uint64
	// MaxSupersteps ends the run after that many; 0 means no limit. In
	// [Barrierless] it counts the turns of each vertex.
	MaxSupersteps int
	// Observer, if not nil, is called after each superstep and its master.
	Observer func(Superstep)
	// Work, if not nil, has what the run does added to it.
	Work *Work
	// Checkpoints says whether and where to save the run's progress.
	Checkpoints Checkpoints
	// Warn is told of what looks like a mistake in the program. If it is nil,
	// package log is, once for each text.
	Warn func(text string)

	driver *Driver // of the job, if the run is a stage
}

// Work counts what runs have done on all ranks together.
type Work struct {
	// Computations counts how often a vertex computed, and Messages those that were
	// sent, before any combining.
	Computations, Messages int64

	_ struct{}
}

// Checkpoints makes a run save itself at barriers, so that it can be resumed.
type Checkpoints struct {
	// Dir is the folder to save in, which is made if need be. Empty means no
	// checkpoints.
	Dir string
	// Every is the number of supersteps between checkpoints. If it is 0,
	// Interval is the time between them; if both are, that is a minute.
	Every    int
	Interval time.Duration
	// Resume starts from the latest whole checkpoint in Dir, or from the
	// beginning if there is none. Without it, Dir must hold no checkpoint.
	Resume bool
	// Facts describes, by name, what else the run depends on, such as how its
	// input was read. A checkpoint that has a fact with another value is refused,
	// and one that lacks it is not.
	Facts map[string]string
	// Notice, if not nil, is told where a run resumes, and of a damaged
	// checkpoint that was passed over.
	Notice func(text string)

	_ struct{}
}

// A Superstep describes one finished superstep to an observer.
type Superstep struct {
	Number   int   // from 0
	Active   int64 // vertices that computed
	Messages int64 // messages sent, before any combining
	Duration time.Duration
	// Stage is the name of the program, if it is a stage of a job.
	Stage string
	// Aggregators returns each aggregator's value by name. It may be called
	// only until the observer returns.
	Aggregators func() map[string]any

	_ struct{}
}

// A StopReason says why a run ended. Its text is the summary's stop_reason.
type StopReason string

const (
	Converged StopReason = "converged"  // the master found the result good enough
	Quiet     StopReason = "quiet"      // no vertex is active and no message waits
	StepLimit StopReason = "step_limit" // a limit on supersteps or steps was reached
	Stopped   StopReason = "stopped"    // the master ended the run for a reason of its own
	Cancelled StopReason = "cancelled"  // the context was cancelled
)

// Stats describes a finished run.
type Stats struct {
	// Supersteps counts the supersteps, those before a resume too. In
	// [Barrierless] it is the most turns that any vertex took.
	Supersteps int
	Reason     StopReason
	// ExchangedBytes is what all ranks sent each other during the supersteps.
	ExchangedBytes int64

	_ struct{}
}
