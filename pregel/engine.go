package pregel

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/plain"
	"github.com/superstep/superstep/pregel/internal/pool"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// An engine is the state of one run.
type engine[S, M any] struct {
	graph   *graph.Graph
	program Program[S, M]
	options Options
	setup   *Setup[M]

	step, phase int
	states      []S
	awake       []uint64 // a bit for each vertex that has not halted
	board       board[M]
	box         *mailbox[M]
	held        []envelope[M] // for the next phase
	master      Master

	agenda       *blockSet // holds every block with an active vertex
	blocks       []uint32  // those of this step
	deal         deal
	chunks       []chunk
	costs        []uint32
	minParallel  int64
	orders       []blockOrder // nil while blocks run in order of index
	inIndexOrder bool         // they always will

	pool         *pool.Pool
	vertices     []*Vertex[S, M] // one a worker
	computeChunk func(worker, chunk int)
	outboxes     []outbox[M] // one a chunk
	latecomers   sender[M]   // files messages of earlier steps and other ranks
	speakers     []marked
	failure      atomic.Pointer[PanicError]

	turns      []uint32 // without barriers, each vertex's steps after step 0
	outOfTurns atomic.Bool

	link      *link // nil unless on a cluster
	transit   []M   // scratch for published values that cross it
	positions []uint32

	saver *saver
}

// prepare asks the program what it needs, and makes room for that.
func (e *engine[S, M]) prepare() error {
	g, o := e.graph, e.options
	if err := o.check(g); err != nil {
		return err
	}
	s := &Setup[M]{Send: graph.Out, graph: g, mode: o.Mode, workers: o.Workers}
	if s.workers == 0 {
		s.workers = min(runtime.GOMAXPROCS(0), MaxWorkers)
	}
	s.Name, s.settings = describe(e.program)
	if p, ok := e.program.(interface{ Setup(*Setup[M]) }); ok {
		p.Setup(s)
	} else if hasSetup(e.program) {
		return fmt.Errorf("the Setup method of %s must take a %T and return nothing, and a program with pointer methods must be passed as a pointer", s.Name, s)
	}
	if err := s.check(); err != nil {
		return err
	}

	e.setup = s
	e.states = make([]S, g.Len())
	e.awake = make([]uint64, blocksFor(g.Len()))
	e.agenda = newBlockSet(blocksFor(g.NumSlots()))
	e.box = newMailbox(s, e.agenda)
	if s.Read != 0 {
		e.board = board[M]{values: newCells[M](g.NumSlots()), atOnce: o.Mode != Sync && fitsAtomically[M]()}
		if !e.board.atOnce {
			e.board.pending = newCells[M](g.NumSlots())
		}
	}
	e.estimateCosts()
	e.hireWorkers()
	return nil
}

func (e *engine[S, M]) hireWorkers() {
	g, s := e.graph, e.setup
	e.pool, e.computeChunk = pool.New(s.workers), e.runChunk
	e.outboxes = make([]outbox[M], s.workers*chunksPerWorker+2)
	buckets := min(64, 1<<bits.Len(uint(s.workers-1)))
	for i := range e.outboxes {
		e.outboxes[i].buckets = padded[[]envelope[M]](buckets)
	}
	post := sender[M]{box: e.box, graph: g, phased: s.Master != nil}
	e.latecomers = post
	e.latecomers.out = &e.outboxes[len(e.outboxes)-1]
	var read graph.View
	if s.Read != 0 {
		read = *g.View(s.Read)
	}
	cold := coldBytes[M](&read, g.NumSlots())
	for w := range s.workers {
		v := &Vertex[S, M]{
			states: e.states,
			inbox:  padded[M](1),
			read:   read,
			send:   *e.box.view,
			out:    g.View(graph.Out).Offsets,
			total:  g.NumVertices(),
			worker: Worker(w),
			post:   post,
		}
		if v.pendingMask, v.atOnce = math.MaxUint32, e.board.atOnce; v.atOnce {
			v.pending, v.pendingMask = newCells[M](64), 63
		}
		if cold > 0 {
			v.cold, v.coldSums = everyone, cold >= minColdSumBytes
		}
		if share := portion.Of(g); share != nil {
			v.index = share.Index
		}
		e.vertices = append(e.vertices, v)
	}
}

// padded returns a slice that shares no cache line with the next one made.
func padded[T any](n int) []T {
	return make([]T, n, n+cacheLine/max(1, int(unsafe.Sizeof(*new(T))))+1)
}

func fitsAtomically[M any]() bool { return unsafe.Sizeof(*new(M)) <= 8 && plain.Is[M]() }

func (o Options) check(g *graph.Graph) error {
	c := o.Checkpoints
	switch {
	case g == nil:
		return errors.New("there is no graph to run on")
	case binary.NativeEndian.Uint16([]byte{1, 0}) != 1:
		return errors.New("big-endian processors are not supported")
	case o.Mode > Barrierless:
		return fmt.Errorf("unknown mode %d", o.Mode)
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return fmt.Errorf("%d workers are outside the limit of 1 to %d", o.Workers, MaxWorkers)
	case o.MaxSupersteps < 0 || c.Every < 0 || c.Interval < 0:
		return errors.New("a step limit or checkpoint interval is negative")
	case c.Resume && c.Dir == "":
		return errors.New("resuming needs a checkpoint folder")
	case o.Mode == Barrierless && c.Dir != "":
		return &ModeError{Reason: "a checkpoint is taken at a barrier"}
	case o.Mode == Barrierless && g.Cluster() != nil:
		return &ModeError{Reason: "ranks exchange their messages at a barrier"}
	}
	return nil
}

func (s *Setup[M]) check() error {
	switch {
	case s.Send < graph.Out || s.Send > graph.Both || s.Read > graph.Both:
		return errors.New("the Setup names a direction that does not exist")
	case s.EdgeOp > MultiplyWeight || s.EdgeOp != 0 && s.Combiner.loops == nil:
		return errors.New("an EdgeOp must be AddWeight or MultiplyWeight, and needs a built-in combiner")
	case s.mode != Barrierless:
		return nil
	case s.Master != nil:
		return &ModeError{Reason: "the program has a master, which runs between barriers"}
	case s.Read != 0 && !fitsAtomically[M]():
		return &ModeError{Reason: fmt.Sprintf("a published %T is seen only at a barrier, as it has a pointer or over 8 bytes", *new(M))}
	}
	for _, a := range s.aggregates {
		if a.scope() == PerSuperstep {
			return &ModeError{Reason: fmt.Sprintf("the aggregator %q starts again at each barrier", a.name())}
		}
	}
	return nil
}

// A ModeError says why a program or an option cannot work in [Barrierless].
type ModeError struct {
	Reason string

	_ struct{}
}

func (m *ModeError) Error() string {
	return "barrierless mode cannot be used, because " + m.Reason + "; use sync or async"
}
