package checkpoint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// A Journal is how far a job has come. A job is plain code, which cannot be saved,
// so it resumes by running again from its start, while its finished stages take
// their results from the journal.
type Journal struct {
	records []Entry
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

// An Entry is a record in a journal.
type Entry struct {
	Record
	moved [][]byte // if not nil, the Data of all the ranks that made it, in place of this one's
}

// Source returns the data, which is of a graph.
func (e *Entry) Source(g *graph.Graph) *piece.Source {
	pieces := e.moved
	if pieces == nil {
		pieces = [][]byte{e.Data}
	}
	var readers []*codec.Reader
	for _, data := range pieces {
		readers = append(readers, codec.FromBytes(data))
	}
	return piece.Open(g, readers, e.moved != nil)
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
func (j *Journal) Replay(label string) (*Entry, error) {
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

// Settle ends the replay of a record. One that other ranks made is written anew as this rank's.
func (j *Journal) Settle(from *piece.Source, write func(*codec.Writer)) error {
	if err := from.Err(); err != nil || !from.Moved {
		return err
	}
	w, e := codec.NewBuffer(), &j.records[j.Next-1]
	write(w)
	e.Data, e.moved = w.Bytes(), nil
	return w.Err()
}

// Add puts a record at a position, in place of all from there on.
func (j *Journal) Add(at int, r Record) {
	j.records, j.Next = append(slices.Delete(j.records, at, len(j.records)), Entry{Record: r}), at+1
}

// Save writes the journal, followed by the stage that is running, if any is.
func (j *Journal) Save(w *codec.Writer, running ...Record) {
	var all []Record
	for _, e := range j.records {
		all = append(all, e.Record)
	}
	codec.WriteList(w, append(all, running...))
}

// Start is the function of that name for a job, and reads what Save wrote.
//
// It also reads the checkpoint of a program whose vertices had neither state nor
// messages, which is how the first release drove multilevel. What its master kept
// becomes the variables of the job's first loop.
func (j *Journal) Start(p Policy, g *graph.Graph, run *Run) (*Saver, error) {
	run.Add(JobFact)
	s, _, err := Start(p, g, run, func(saved Saved) error {
		if saved.First {
			j.migrate(g, saved)
			return nil
		}
		for _, r := range saved.Readers {
			for i, record := range codec.ReadList[Record](r, nil) {
				if i == len(j.records) {
					j.records = append(j.records, Entry{Record: record})
				}
				if saved.Moved {
					j.records[i].moved = append(j.records[i].moved, record.Data)
				}
			}
		}
		return nil
	})
	return s, err
}

func (j *Journal) migrate(g *graph.Graph, saved Saved) {
	r, w := saved.Readers[0], codec.NewBuffer()
	layout, _ := saved.Identity.Value(Layout)
	codec.ReadSlice(r, make([]uint64, 1+2*block.Count(g.Len()))) // the phase, and who is awake or has mail
	codec.ReadList[byte](r, nil)                                 // no held message
	piece.Begin(w, g)
	codec.WriteSlice(w, r.Rest())
	j.Add(0, Record{Kind: Round, Label: LoopLabel(strings.TrimPrefix(layout, "{}; {}; ")), Position: Position{Supersteps: saved.Step}, Data: w.Bytes()})
	j.Next = 0
}

// LoopLabel returns the label of a loop whose variables have a layout.
func LoopLabel(layout string) string { return "a loop over " + layout }
