//go:build mpi

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>

// Handles are macros, which cgo cannot name.
static int start(int *rank, int *size) {
	int provided;
	if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) return 0;
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
	return provided >= MPI_THREAD_FUNNELED;
}
static void swap_lengths(void *out, void *in) {
	MPI_Alltoall(out, 1, MPI_INT64_T, in, 1, MPI_INT64_T, MPI_COMM_WORLD);
}
static MPI_Request start_transfer(int sending, void *data, int count, int rank) {
	MPI_Request request;
	if (sending) MPI_Isend(data, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &request);
	else MPI_Irecv(data, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &request);
	return request;
}
static void wait_all(int count, MPI_Request *requests) {
	MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
}
*/
import "C"

import (
	"errors"
	"runtime"
	"slices"
	"unsafe"
)

const linked = true

// maxPiece keeps a count within MPI's 32 bits. Pieces between two ranks arrive
// in the order they were sent.
var maxPiece = 1 << 30

// openMPI makes every call from one OS thread. A call that fails ends the whole
// job with MPI's own message, which is its default error handler.
type openMPI struct {
	rank  int
	calls chan func()
	done  chan struct{}
}

func initialize() (*World, error) {
	t := &openMPI{calls: make(chan func()), done: make(chan struct{})}
	go func() {
		runtime.LockOSThread()
		for call := range t.calls {
			call()
			t.done <- struct{}{}
		}
	}()
	var rank, size, ok C.int
	if t.do(func() { ok = C.start(&rank, &size) }); ok == 0 {
		return nil, errors.New("MPI did not start, or was built without support for threads")
	}
	t.rank = int(rank)
	return &World{rank: t.rank, size: int(size), transport: t}, nil
}

func (t *openMPI) do(call func()) {
	t.calls <- call
	<-t.done
}

func (t *openMPI) swapLengths(out []int64) []int64 {
	in := make([]int64, len(out))
	t.do(func() { C.swap_lengths(unsafe.Pointer(&out[0]), unsafe.Pointer(&in[0])) })
	return in
}

func (t *openMPI) swap(out, in [][]byte) {
	t.do(func() {
		var pins runtime.Pinner // MPI holds the buffers between calls.
		defer pins.Unpin()
		var requests []C.MPI_Request
		for sending, buffers := range [][][]byte{in, out} {
			for rank, buffer := range buffers {
				if rank == t.rank {
					continue
				}
				for piece := range slices.Chunk(buffer, maxPiece) {
					pins.Pin(&piece[0])
					requests = append(requests, C.start_transfer(C.int(sending), unsafe.Pointer(&piece[0]), C.int(len(piece)), C.int(rank)))
				}
			}
		}
		if len(requests) > 0 {
			C.wait_all(C.int(len(requests)), &requests[0])
		}
	})
}

func (t *openMPI) finalize() { t.do(func() { C.MPI_Finalize() }) }
