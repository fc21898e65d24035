// Package mpi joins the processes that mpirun has started into a
// [graph.Cluster]. It needs Open MPI and the build tag mpi; without the tag it
// is pure Go, and only refuses to run as one of several ranks.
//
// A command built on pregelcli needs nothing from here.
package mpi

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/plain"
)

// A World is all the ranks of a job. It is not safe for concurrent use.
type World struct {
	rank, size int
	hosts      []string
	transport  transport
	failure    *RankError // once all ranks know of it, or can no longer be told
	silent     *silence
}

var _ graph.Cluster = (*World)(nil)

// A transport is what MPI does for a World.
type transport interface {
	// swap sends out[r] to each other rank r and fills in[r] from it, unless a rank goes silent.
	swap(out, in [][]byte) *silence
	setTimeout(time.Duration)
	finalize()
}

// A RankError is the failure that ended a job, as all its ranks see it.
type RankError struct {
	Rank    int // the first that failed
	Message string

	_ struct{}
}

func (e *RankError) Error() string { return e.Message }

// Start joins the job that this process was launched in. It returns nil if
// there is none, or it has only one rank. Otherwise the process must call
// [World.Finish] before it exits.
//
// It is an error to be one of several copies that cannot reach each other,
// since they would overwrite each other's output.
func Start() (*World, error) {
	l, ok := launcher()
	switch {
	case !ok:
		return nil, nil
	case !linked:
		return nil, fmt.Errorf("%s started %d copies of a program built without MPI, which would overwrite each other's output: build it with -tags mpi%s", l.name, l.size, l.wayOut())
	case !l.supported:
		return nil, fmt.Errorf("%s started %d copies that Open MPI cannot join, which would overwrite each other's output: use Open MPI's mpirun, or srun --mpi=pmix%s", l.name, l.size, l.wayOut())
	}
	w, err := initialize()
	if err != nil {
		return nil, err
	} else if w.size == 1 {
		w.transport.finalize()
		return nil, fmt.Errorf("%s started %d copies, but MPI sees each alone: use the mpirun of the Open MPI that this program was built with", l.name, l.size)
	}
	w.hosts = slices.Repeat([]string{"its machine"}, w.size)
	host, _ := os.Hostname()
	hosts, err := w.Exchange(slices.Repeat([][]byte{[]byte(host)}, w.size))
	for rank, host := range hosts {
		w.hosts[rank] = string(host)
	}
	return w, err
}

// SetTimeout says for how long a rank may be silent before the others give up on it,
// with a [*RankError]. A rank that is busy is not silent. All must set the same, which
// must be positive.
func (w *World) SetTimeout(timeout time.Duration) { w.transport.setTimeout(timeout) }

// Rank implements [graph.Cluster].
func (w *World) Rank() int { return w.rank }

// Size implements [graph.Cluster].
func (w *World) Size() int { return w.size }

// In place of a length, a rank that has reached Finish says how it ended.
const (
	finished = -1
	failed   = -2
)

// Exchange implements [graph.Cluster]. If another rank has failed, it returns
// that failure as a [*RankError].
func (w *World) Exchange(out [][]byte) ([][]byte, error) {
	if w.failure != nil {
		return nil, w.failure
	}
	lengths := make([]int64, w.size)
	for r := range lengths {
		lengths[r] = int64(len(out[r]))
	}
	lengths = w.swapLengths(lengths)
	if w.learnFailure(lengths, nil); w.failure == nil {
		if in := w.receive(out, lengths); w.failure == nil {
			return in, nil
		}
	}
	return nil, w.failure
}

// swapLengths sends out[r] to each rank r. After a silence, all that it returns are 0.
func (w *World) swapLengths(out []int64) []int64 {
	bytes := make([][]byte, w.size)
	for r := range bytes {
		bytes[r] = plain.Bytes(out[r : r+1])
	}
	in := make([]int64, w.size)
	for r, length := range w.receive(bytes, slices.Repeat([]int64{8}, w.size)) {
		if w.silent == nil {
			in[r] = int64(binary.NativeEndian.Uint64(length))
		}
	}
	return in
}

func (w *World) receive(out [][]byte, lengths []int64) [][]byte {
	in := make([][]byte, w.size)
	for r, n := range lengths {
		if r != w.rank {
			in[r] = make([]byte, n)
		}
	}
	in[w.rank] = out[w.rank]
	if w.silent = w.transport.swap(out, in); w.silent != nil && w.failure == nil {
		w.failure = &RankError{Rank: w.silent.ranks[0], Message: w.silent.describe(w.hosts)}
	}
	return in
}

// learnFailure looks at a round of lengths, which every rank sees alike as to
// who has ended. If one has failed, all then fetch the first one's message.
func (w *World) learnFailure(lengths []int64, own error) {
	first, ended := -1, 0
	for r, n := range lengths {
		if n == failed && first < 0 {
			first = r
		}
		if n < 0 {
			ended++
		}
	}
	if first < 0 {
		if ended > 0 && ended < w.size {
			w.failure = &RankError{Message: "the ranks fell out of step: one finished while another had more to exchange"}
		}
		return
	}
	out, sizes := make([][]byte, w.size), make([]int64, w.size)
	if first == w.rank {
		for r := range out {
			out[r] = []byte(own.Error())
			sizes[r] = int64(len(out[r]))
		}
	}
	if messages := w.receive(out, w.swapLengths(sizes)); w.silent == nil {
		w.failure = &RankError{Rank: first, Message: string(messages[first])}
	}
}

// Finish leaves the job, with this rank's error or nil. A failure reaches the
// other ranks at their next Exchange or Finish, so none is left waiting. Finish
// calls report, if not nil, with the job's failure on just one rank, while the
// others wait. It returns that failure on all.
func (w *World) Finish(own error, report func(error)) error {
	if w.failure == nil {
		state := make([]int64, w.size)
		for r := range state {
			if state[r] = finished; own != nil {
				state[r] = failed
			}
		}
		w.learnFailure(w.swapLengths(state), own)
	}
	if w.silent != nil {
		return w.abandon(report)
	}
	var err error
	if w.failure != nil {
		err = w.failure
		if w.failure.Rank == w.rank && own != nil && !errors.Is(own, w.failure) {
			err = own
		}
		if w.failure.Rank == w.rank && report != nil {
			report(err)
		}
	}
	if w.swapLengths(make([]int64, w.size)); w.silent != nil {
		return w.abandon(report)
	}
	w.transport.finalize()
	return err
}

// speakerLead is the time that the first rank has to report a silence and exit, upon
// which the launcher ends the others.
const speakerLead = 5 * time.Second

// abandon leaves without MPI's farewell, which would wait for the silent ranks.
func (w *World) abandon(report func(error)) error {
	if w.silent.speaker() != w.rank {
		time.Sleep(speakerLead + min(w.silent.timeout/4, speakerLead))
	}
	if report != nil {
		report(w.failure)
	}
	stopMpirun()
	return w.failure
}
