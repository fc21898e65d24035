package pregel

import (
	"math/bits"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/board"
	"github.com/superstep/superstep/pregel/internal/mail"
	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/schedule"

	"github.com/superstep/superstep/pregel/graph"
)

// A Vertex is a program's view of the vertex it is computing. It is valid only
// until Compute returns, as is every slice that its methods return.
type Vertex[S, M any] struct {
	// One Vertex serves a worker for the whole run. The engine moves it by
	// setting these few fields, and its methods are small enough to inline.
	slot  uint32
	draws uint32 // random numbers taken by this vertex
	mail  int    // how much of inbox is this vertex's
	step  int

	// Vertices are run in blocks of 64, and these hold a bit for each.
	halted, published uint64

	states      []S
	inbox       []M
	index       []uint32 // of each slot; nil if they are equal
	read        graph.View
	send        graph.View
	out         []int64 // offsets of the out rows
	outWeights  []float64
	values      board.Cells[M] // what is published
	pending     board.Cells[M] // where Publish writes
	pendingMask uint32         // 63 where pending holds just this block
	atOnce      bool           // what is published goes on to values at once
	prefetch    uint64         // all ones if values are worth prefetching
	prefetchSum bool           // even for SumNeighbors
	unrolled    bool           // see maxUnrolled
	unfetched   uint64         // the vertices of this block to prefetch for
	key         uint64         // of this step's random numbers
	total       int
	phase       int
	phaseStart  int
	weighed     bool // the program has looked at a weight
	worker      Worker
	post        mail.Port[M]
	alarms      []schedule.Alarm
	asked       []uint32
	requests    *board.Requests[M] // nil unless the program asks
	edits       *editLog           // nil unless it changes the graph
	direction   graph.Direction    // of send
	arena       memory.Arena       // has no budget while lists fit on the heap

	// These serve the engine's loops. The lists are of blocks: those with mail that is
	// due, with mail that is held back, and with a vertex that has not halted.
	active, waste       int64
	due, held, restless []uint32
	_                   [block.CacheLine]byte
}

// State returns the vertex's state, for reading and writing.
func (v *Vertex[S, M]) State() *S { return &v.states[v.slot] }

// Superstep returns the number of the superstep, from 0. In [Barrierless] it is how
// often this vertex has computed before.
func (v *Vertex[S, M]) Superstep() int { return v.step }

// Index returns the vertex's index in the graph, from 0.
func (v *Vertex[S, M]) Index() uint32 { return v.indexOf(v.slot) }

func (v *Vertex[S, M]) indexOf(slot uint32) uint32 {
	if v.index != nil {
		return v.index[slot]
	}
	return slot
}

// Slot returns the vertex's position in slices that have an entry for each
// vertex held here. It differs from Index only on a cluster.
func (v *Vertex[S, M]) Slot() uint32 { return v.slot }

// NumVertices returns the number of vertices in the whole graph.
func (v *Vertex[S, M]) NumVertices() int { return v.total }

// OutDegree returns the number of arcs that leave the vertex.
func (v *Vertex[S, M]) OutDegree() int { return int(v.out[int(v.slot)+1] - v.out[v.slot]) }

// Worker returns the worker that is computing the vertex.
func (v *Vertex[S, M]) Worker() Worker { return v.worker }

// VoteToHalt stops calls for this vertex until a message or the master wakes it.
func (v *Vertex[S, M]) VoteToHalt() { v.halted |= 1 << (v.slot % 64) }

// Messages returns the messages that have arrived since the vertex last
// computed: at most one if there is a combiner, and otherwise, in [Sync], in
// the order of their senders' indexes.
func (v *Vertex[S, M]) Messages() []M { return v.inbox[:v.mail] }

// Send sends a message to the vertex with the given index. What is sent in
// superstep 0 arrives in superstep 1 in every mode.
func (v *Vertex[S, M]) Send(to uint32, m M) {
	v.show()
	if from := v.Index(); from == to {
		v.post.SendSelf(v.slot, to, m)
	} else {
		v.post.Send(from, to, m)
	}
}

// SendAll sends a message to each neighbour in the direction [Setup.Send].
// With a combiner it is much cheaper than a Send for each.
func (v *Vertex[S, M]) SendAll(m M) {
	if !v.post.Broadcast(v.slot, v.send.Offsets[v.slot+1]-v.send.Offsets[v.slot], m) {
		v.show()
		v.post.SendRow(v.slot, v.Index(), m)
	}
}

// Rand returns a random number in [0, 1). The numbers that a vertex draws are
// a function of the seed, its index and the superstep.
func (v *Vertex[S, M]) Rand() float64 { return float64(int64(v.random()>>11)) * 0x1p-53 }

// RandN returns a random number in [0, n), from the same source as Rand.
func (v *Vertex[S, M]) RandN(n int) int {
	hi, _ := bits.Mul64(v.random(), uint64(n))
	return int(hi)
}

// random reads a SplitMix64 stream at the position (index, draws).
func (v *Vertex[S, M]) random() uint64 {
	v.draws++
	return mix(v.key + (uint64(v.indexOf(v.slot))<<32|uint64(v.draws))*golden)
}

const golden = 0x9e3779b97f4a7c15

func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// stepKey starts the random stream of one step.
func stepKey(seed uint64, step int) uint64 { return mix(mix(seed+golden) + uint64(step)*golden) }
