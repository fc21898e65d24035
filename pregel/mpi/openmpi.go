//go:build mpi

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>

enum { data_tag, beat_tag };

// Handles are macros, which cgo cannot name.
static int start(int *rank, int *size) {
	int provided;
	if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) return 0;
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return provided >= MPI_THREAD_FUNNELED;
}
static MPI_Request start_transfer(int sending, void *data, int count, int rank) {
	MPI_Request request;
	if (sending) MPI_Isend(data, count, MPI_BYTE, rank, data_tag, MPI_COMM_WORLD, &request);
	else MPI_Irecv(data, count, MPI_BYTE, rank, data_tag, MPI_COMM_WORLD, &request);
	return request;
}
static int wait_at_most(double seconds, int count, MPI_Request *requests) {
	int done = 0;
	for (double end = MPI_Wtime() + seconds; !done && MPI_Wtime() < end;) MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE);
	return done;
}
static void send_beat(int rank) {
	MPI_Request request;
	MPI_Isend(NULL, 0, MPI_BYTE, rank, beat_tag, MPI_COMM_WORLD, &request);
	MPI_Request_free(&request);
}
// A probe may only fetch from the network what the next one finds.
static int take_beat(void) {
	int found = 0;
	MPI_Status status;
	for (int i = 0; i < 4 && !found; i++) MPI_Iprobe(MPI_ANY_SOURCE, beat_tag, MPI_COMM_WORLD, &found, &status);
	if (!found) return -1;
	MPI_Recv(NULL, 0, MPI_BYTE, status.MPI_SOURCE, beat_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return status.MPI_SOURCE;
}
*/
import "C"

import (
	"errors"
	"runtime"
	"slices"
	"time"
	"unsafe"
)

const linked = true

// maxPiece keeps a count within MPI's 32 bits. Pieces between two ranks arrive
// in the order they were sent.
var maxPiece = 1 << 30

// openMPI makes every call from one OS thread, which keeps watch in between. A call
// that fails ends the whole job with MPI's own message, which is its default error handler.
type openMPI struct {
	calls chan func()
	done  chan struct{}

	watch  *watch // nil once the ranks are leaving
	ticker *time.Ticker
	silent *silence
	pins   runtime.Pinner // MPI holds the buffers between calls, and for good after a silence.
	rank   int
}

func initialize() (*World, error) {
	t := &openMPI{calls: make(chan func()), done: make(chan struct{}), ticker: time.NewTicker(time.Second)}
	go func() {
		runtime.LockOSThread()
		for {
			select {
			case call := <-t.calls:
				call()
				t.done <- struct{}{}
			case <-t.ticker.C:
				t.look()
			}
		}
	}()
	var rank, size, ok C.int
	t.do(func() {
		if ok = C.start(&rank, &size); ok != 0 {
			t.rank, t.watch = int(rank), newWatch(int(rank), int(size), time.Now())
		}
	})
	if ok == 0 {
		return nil, errors.New("MPI did not start, or was built without support for threads")
	}
	return &World{rank: t.rank, size: int(size), transport: t}, nil
}

func (t *openMPI) do(call func()) {
	t.calls <- call
	<-t.done
}

func (t *openMPI) setTimeout(timeout time.Duration) {
	t.do(func() {
		t.watch.timeout = timeout
		t.ticker.Reset(t.interval())
	})
}

// interval is how often to look.
func (t *openMPI) interval() time.Duration { return min(t.watch.timeout/8, 100*time.Millisecond) }

// look takes the beats that have come, and sends this rank's.
func (t *openMPI) look() {
	w, now := t.watch, time.Now()
	if w == nil {
		return
	}
	for rank := C.take_beat(); rank >= 0; rank = C.take_beat() {
		w.heard[rank] = now
	}
	beat, silent := w.look(now)
	if t.silent == nil {
		t.silent = silent
	}
	for rank := range w.heard {
		if beat && rank != t.rank && (t.silent == nil || !slices.Contains(t.silent.ranks, rank)) {
			C.send_beat(C.int(rank))
		}
	}
}

func (t *openMPI) swap(out, in [][]byte) (silent *silence) {
	t.do(func() {
		if t.silent == nil {
			t.wait(t.post(out, in))
		}
		if silent = t.silent; silent == nil {
			t.pins.Unpin()
		}
	})
	return silent
}

func (t *openMPI) post(out, in [][]byte) (requests []C.MPI_Request) {
	for sending, buffers := range [][][]byte{in, out} {
		for rank, buffer := range buffers {
			if rank == t.rank {
				continue
			}
			for piece := range slices.Chunk(buffer, maxPiece) {
				t.pins.Pin(&piece[0])
				requests = append(requests, C.start_transfer(C.int(sending), unsafe.Pointer(&piece[0]), C.int(len(piece)), C.int(rank)))
			}
		}
	}
	return requests
}

func (t *openMPI) wait(requests []C.MPI_Request) {
	for len(requests) > 0 && t.silent == nil && C.wait_at_most(C.double(t.interval().Seconds()), C.int(len(requests)), &requests[0]) == 0 {
		t.look()
	}
}

func (t *openMPI) finalize() {
	t.do(func() {
		for t.watch = nil; C.take_beat() >= 0; {
		}
		C.MPI_Finalize()
	})
}
