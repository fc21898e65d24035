package pregel

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"sync/atomic"
	"unsafe"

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

	// inputs has a hash of each of the program's lists, if a checkpoint needs them.
	inputs []input

	step, phase int
	phaseStart  int // the first superstep of the phase
	states      []S
	master      Master
	undelivered counts // what the step that is ending has sent
	fault       error  // of an exchange that the master has caused
	lookout     lookout

	board    board.Board[M]
	box      *mail.Box[M]
	frontier *schedule.Frontier
	buckets  *schedule.Buckets // nil without a priority
	link     *link.Link[M]     // nil unless on a cluster
	saver    *checkpoint.Saver // nil without checkpoints of its own
	stage    *stage            // nil unless in a job
	alarms   schedule.Alarms
	readers  *schedule.Readers  // nil unless publishing wakes them
	requests *board.Requests[M] // nil unless the program asks
	edits    *editLog           // nil unless it changes the graph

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

// configure asks the program what it needs.
func (e *engine[S, M]) configure() error {
	o := &e.options
	if err := o.check(e.graph); err != nil {
		return err
	}
	name, settings := describe(e.program)
	if o.Checkpoints.Dir != "" && o.driver == nil {
		e.inputs = inputsOf(e.program, e.graph)
	}
	p, ok := e.program.(interface{ Setup(*Setup[M]) })
	if !ok && hasSetup(e.program) {
		return fmt.Errorf("the Setup method of %s must take a %T and return nothing, and a program with pointer methods must be passed as a pointer", name, e.setup)
	}
	var err error
	for _, o.Mode = range o.Mode.nearest() {
		e.setup = &Setup[M]{Send: graph.Out, Name: name, graph: e.graph, mode: o.Mode, workers: o.workers(), settings: settings}
		if ok {
			p.Setup(e.setup)
		}
		if err = cmp.Or(e.setup.check(), o.check(e.graph)); o.driver == nil || !errors.As(err, new(*ModeError)) {
			break
		}
	}
	for _, finish := range e.setup.finish {
		if err == nil {
			err = finish()
		}
	}
	return err
}

// prepare makes room for a run.
func (e *engine[S, M]) prepare() (err error) {
	if err := e.configure(); err != nil {
		return err
	}
	g, o, s := e.graph, e.options, e.setup
	if err := g.CheckMemory(s.Name, e.footprint()); err != nil {
		return err
	}
	if e.states == nil {
		e.states = make([]S, g.Len())
	} else if len(e.states) != g.Len() {
		return fmt.Errorf("%s was given %d states for %d vertices; reshape.Forward carries states to a changed graph", s.Name, len(e.states), g.Len())
	}
	if s.Priority.sieve == nil && o.Mode != Sync && s.Master == nil && len(s.aggregates) == 0 {
		s.Priority = s.Combiner.bestFirst
	}
	if p, ok := e.program.(interface{ ComputeBlock(*Block[S, M]) }); ok {
		e.computeBlock, e.numeric = p.ComputeBlock, reflect.TypeFor[M]().Kind() <= reflect.Float64
	}

	e.pool, e.computeChunk, e.master.quiet = o.driver.poolOf(s.workers), e.runChunk, e.isQuiet
	e.box = mail.New(mail.Config[M]{
		Graph: g, Send: s.Send, Combiner: s.Combiner.inner, Op: mail.Op(s.EdgeOp), Pool: e.pool,
		Workers: s.workers, Chunks: s.workers * schedule.ChunksPerWorker, Phased: s.Master != nil, Prioritized: s.Priority.sieve != nil,
	})
	read, work := &graph.View{}, g.View(s.Send)
	if s.Read != 0 {
		read, work = g.View(s.Read), g.View(s.Read)
	}
	if s.Read != 0 || s.Asks {
		e.board = board.New[M](g, s.workers, o.Mode != Sync)
	}
	if s.Asks {
		e.requests = board.NewRequests[M](g)
	}
	if s.WakeReaders {
		e.readers = schedule.NewReaders(g, s.Read, s.workers)
	}
	if s.Changes != nil {
		e.edits = newEditLog(s.Changes, g, s.workers)
	}
	if e.frontier = schedule.New(g, work, e.box.Has); s.Priority.sieve != nil {
		e.buckets = schedule.NewBuckets(s.Priority.sieve(e.box.Combined()), e.box.Has, e.box.Later, g.View(s.Send), g.NumVertices())
	}
	e.makeVertices(read)
	e.inspect()
	e.link, err = link.Connect[M](g, read)
	return err
}

// footprint estimates the bytes that the run is about to take.
func (e *engine[S, M]) footprint() int64 {
	s, g, message := e.setup, e.graph, int64(unsafe.Sizeof(*new(M)))
	vertex := int64(4) // for who is awake, and in what order
	if e.states == nil {
		vertex += int64(unsafe.Sizeof(*new(S)))
	}
	if s.Read != 0 || s.Asks {
		vertex += 2 * message
	}
	if s.Combiner.inner.Combine != nil { // A message waits, and one is on its way.
		vertex += 2*message + 8
	}
	return vertex * int64(g.NumSlots())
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
			outWeights:  g.View(graph.Out).Weights,
			direction:   e.setup.Send,
			requests:    e.requests,
			edits:       e.edits,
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
		if b := portion.BudgetOf(g); !b.Holds(12*int64(len(read.Targets)) + 64*int64(g.Len())) {
			v.arena.Budget = b
		}
		e.box.Attach(&v.post)
		e.vertices = append(e.vertices, v)
	}
}

func (o Options) workers() int { return cmp.Or(o.Workers, min(runtime.GOMAXPROCS(0), MaxWorkers)) }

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
	case s.WakeReaders && s.Read == 0:
		return errors.New("WakeReaders needs Setup.Read to say who the readers are")
	case s.mode != Barrierless || s.allowed.check(s.mode, s.Name) != nil:
		return s.allowed.check(s.mode, s.Name)
	case s.WakeReaders || s.Asks:
		return &ModeError{Reason: "readers are woken, and requests answered, at a barrier"}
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
