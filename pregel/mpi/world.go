// Package mpi joins the processes that mpirun has started into a
// [graph.Cluster]. It needs Open MPI and the build tag mpi; without the tag it
// is pure Go, and only refuses to run as one of several ranks.
//
// A command built on pregelcli needs nothing from here.
package mpi

import (
	"errors"
	"fmt"

	"github.com/superstep/superstep/pregel/graph"
)

// A World is all the ranks of a job. It is not safe for concurrent use.
type World struct {
	rank, size int
	transport  transport
	failure    *RankError // once all ranks know of it
}

var _ graph.Cluster = (*World)(nil)

// A transport is what MPI does for a World.
type transport interface {
	// swapLengths sends out[r] to each rank r.
	swapLengths(out []int64) []int64
	// swap sends out[r] to each rank r and fills in[r] from it.
	swap(out, in [][]byte)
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
	if err == nil && w.size == 1 {
		w.transport.finalize()
		return nil, fmt.Errorf("%s started %d copies, but MPI sees each alone: use the mpirun of the Open MPI that this program was built with", l.name, l.size)
	}
	return w, err
}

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
	lengths = w.transport.swapLengths(lengths)
	if w.learnFailure(lengths, nil); w.failure != nil {
		return nil, w.failure
	}
	return w.receive(out, lengths), nil
}

func (w *World) receive(out [][]byte, lengths []int64) [][]byte {
	in := make([][]byte, w.size)
	for r, n := range lengths {
		if r != w.rank {
			in[r] = make([]byte, n)
		}
	}
	in[w.rank] = out[w.rank]
	w.transport.swap(out, in)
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
	w.failure = &RankError{Rank: first, Message: string(w.receive(out, w.transport.swapLengths(sizes))[first])}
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
		w.learnFailure(w.transport.swapLengths(state), own)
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
	w.transport.swapLengths(make([]int64, w.size))
	w.transport.finalize()
	return err
}
