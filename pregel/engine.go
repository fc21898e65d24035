package pregel

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"sync/atomic"

	"github.com/superstep/superstep/pregel/internal/block"
	"github.com/superstep/superstep/pregel/internal/board"
	"github.com/superstep/superstep/pregel/internal/checkpoint"
	"github.com/superstep/superstep/pregel/internal/link"
	"github.com/superstep/superstep/pregel/internal/mail"
	"github.com/superstep/superstep/pregel/internal/schedule"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/pool"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// An engine is the state of one run. Each of its parts keeps its own.
type engine[S, M any] struct {
	graph   *graph.Graph
	program Program[S, M]
	// computeBlock is nil unless the program has that method.
	computeBlock func(*Block[S, M])
	numeric      bool // M is one number, and so is stored at one go
	options      Options
	setup        *Setup[M]

	step, phase int
	states      []S
	master      Master

	board    board.Board[M]
	box      *mail.Box[M]
	frontier *schedule.Frontier
	buckets  *schedule.Buckets // nil without a priority
	link     *link.Link[M]     // nil unless on a cluster
	saver    *checkpoint.Saver // nil without checkpoints

	pool         *pool.Pool
	vertices     []*Vertex[S, M] // one a worker
	computeChunk func(worker, chunk int)
	timing       mail.Timing // of this step's messages
	failure      atomic.Pointer[PanicError]

	orders       []schedule.Order // nil while blocks run in order of index
	inIndexOrder bool             // they always will

	turns      []uint32 // without barriers, each vertex's steps after step 0
	outOfTurns atomic.Bool
}

// prepare asks the program what it needs, and makes room for that.
func (e *engine[S, M]) prepare() (err error) {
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

	if s.Priority.sieve == nil && o.Mode != Sync && s.Master == nil && len(s.aggregates) == 0 {
		s.Priority = s.Combiner.bestFirst
	}
	if p, ok := e.program.(interface{ ComputeBlock(*Block[S, M]) }); ok {
		e.computeBlock, e.numeric = p.ComputeBlock, reflect.TypeFor[M]().Kind() <= reflect.Float64
	}

	e.setup, e.states, e.pool, e.computeChunk = s, make([]S, g.Len()), pool.New(s.workers), e.runChunk
	e.box = mail.New(mail.Config[M]{
		Graph: g, Send: s.Send, Combiner: s.Combiner.inner, Op: mail.Op(s.EdgeOp), Pool: e.pool,
		Workers: s.workers, Chunks: s.workers * schedule.ChunksPerWorker, Phased: s.Master != nil, Prioritized: s.Priority.sieve != nil,
	})
	read, work := &graph.View{}, g.View(s.Send)
	if s.Read != 0 {
		read, work, e.board = g.View(s.Read), g.View(s.Read), board.New[M](g, s.workers, o.Mode != Sync)
	}
	if e.frontier = schedule.New(g, work, e.box.Has); s.Priority.sieve != nil {
		e.buckets = schedule.NewBuckets(s.Priority.sieve(e.box.Combined()), e.box.Has, e.box.Later, g.View(s.Send), g.NumVertices())
	}
	e.makeVertices(read)
	e.link, err = link.Connect[M](g, read)
	return err
}

// makeVertices makes each worker's Vertex.
func (e *engine[S, M]) makeVertices(read *graph.View) {
	g := e.graph
	prefetch, prefetchSum := board.PrefetchPays[M](read, g.NumSlots())
	for w := range e.setup.workers {
		v := &Vertex[S, M]{
			unrolled:    g.NumVertices() <= maxUnrolled,
			states:      e.states,
			inbox:       block.Padded[M](1),
			read:        *read,
			send:        *g.View(e.setup.Send),
			out:         g.View(graph.Out).Offsets,
			total:       g.NumVertices(),
			worker:      Worker(w),
			prefetch:    -uint64(block.One(prefetch)),
			prefetchSum: prefetchSum,
		}
		if v.pendingMask, v.atOnce = math.MaxUint32, e.board.AtOnce; v.atOnce {
			v.pending, v.pendingMask = board.NewCells[M](64), 63
		}
		if share := portion.Of(g); share != nil {
			v.index = share.Index
		}
		e.box.Attach(&v.post)
		e.vertices = append(e.vertices, v)
	}
}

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
	case s.EdgeOp > MultiplyWeight || s.EdgeOp != 0 && !s.Combiner.inner.IsBuiltin():
		return errors.New("an EdgeOp must be AddWeight or MultiplyWeight, and needs a built-in combiner")
	case s.Priority.sieve != nil && s.Combiner.inner.Combine == nil:
		return errors.New("a Priority needs a Combiner, so that a vertex has one message to judge by")
	case s.mode != Barrierless:
		return nil
	case s.Master != nil:
		return &ModeError{Reason: "the program has a master, which runs between barriers"}
	case s.Read != 0 && !board.FitsAtomically[M]():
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
