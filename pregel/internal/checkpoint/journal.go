package checkpoint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
)

// A Journal is how far a job has come. A job is plain code, which cannot be saved,
// so it resumes by running again from its start, while its finished stages take
// their results from the journal.
type Journal struct {
	records []Record
	// Next is the position of the record that is to be replayed or added.
	Next int
}

// A Record is a stage, or the start of a round of a loop.
type Record struct {
	Kind Kind
	// Label tells it from any that the job might meet in its place by mistake.
	Label string
	// Position is the job's after a finished stage, and else before the record.
	Position
	// Count is a stage's supersteps so far, or the number of a round.
	Count int
	Data  []byte
}

// A Position is what a job has done.
type Position struct {
	Stages, Supersteps int
	ExchangedBytes     int64
}

// A Kind says what a Record's Data is.
type Kind uint8

const (
	Finished Kind = iota // the results of a stage
	Running              // the state of a stage at a barrier
	Round                // the variables of a loop
)

// Replay returns the next record, or nil if the job has caught up.
func (j *Journal) Replay(label string) (*Record, error) {
	if j.Next == len(j.records) {
		return nil, nil
	}
	r := j.records[j.Next]
	if r.Label != label {
		return nil, fmt.Errorf("the job has come to %s, where its checkpoint has %s; it must take the same path each time, and give Loop all that one round leaves for the next", label, r.Label)
	}
	if r.Kind == Running {
		j.records = j.records[:j.Next]
	} else {
		j.Next++
	}
	return &r, nil
}

// Add puts a record at a position, in place of all from there on.
func (j *Journal) Add(at int, r Record) {
	j.records, j.Next = append(slices.Delete(j.records, at, len(j.records)), r), at+1
}

// Save writes the journal, followed by the stage that is running, if any is.
func (j *Journal) Save(w *codec.Writer, running ...Record) {
	codec.WriteList(w, slices.Concat(j.records, running))
}

// Start is the function of that name for a job, and reads what Save wrote.
//
// It also reads the checkpoint of a program whose vertices had neither state nor
// messages, which is how the first release drove multilevel. What its master kept
// becomes the variables of the job's first loop.
func (j *Journal) Start(p Policy, g *graph.Graph, id Identity) (*Saver, error) {
	migrated := false
	s, step, err := Start(p, g, id, func(r *codec.Reader, saved Identity) {
		if migrated = !saved.IsJob(); !migrated {
			j.records = codec.ReadList[Record](r, nil)
			return
		}
		layout, _ := saved.Value(Layout)
		codec.ReadSlice(r, make([]uint64, 1+2*block.Count(g.Len()))) // the phase, and who is awake or has mail
		codec.ReadList[byte](r, nil)                                 // no held message
		j.records = []Record{{Kind: Round, Label: LoopLabel(strings.TrimPrefix(layout, "{}; {}; ")), Data: r.Rest()}}
	})
	if migrated {
		j.records[0].Supersteps = step
	}
	return s, err
}

// LoopLabel returns the label of a loop whose variables have a layout.
func LoopLabel(layout string) string { return "a loop over " + layout }
