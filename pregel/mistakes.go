package pregel

import (
	"fmt"
	"log"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// A lookout watches a run for what is probably a mistake, but may be none.
type lookout struct {
	// hint goes with a panic.
	hint string
	// first is what Setup had said when the run started.
	first          fixedSetup
	droppedWeights string

	started      time.Time
	computations int64
	// least is the fewest vertices that have computed in a step since steadySince.
	least       int64
	steadySince int
	noEnd       sync.Once
}

// fixedSetup is the part of a Setup that is most often written too late.
type fixedSetup struct {
	Read, Send        graph.Direction
	EdgeOp            EdgeOp
	Combiner, Builtin bool
}

func (s *Setup[M]) fixed() fixedSetup {
	return fixedSetup{s.Read, s.Send, s.EdgeOp, s.Combiner.inner.Combine != nil, s.Combiner.inner.IsBuiltin()}
}

// warn gives a warning, once in a job.
func (o Options) warn(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if d := o.driver; d != nil && d.warned[text] {
		return
	} else if d != nil {
		d.warned[text] = true
	}
	if o.Warn != nil {
		o.Warn(text)
	} else if _, again := logged.LoadOrStore(text, true); !again {
		log.Print("pregel: warning: ", text)
	}
}

// logged holds the warnings that have gone to the log.
var logged sync.Map

// inspect looks at a program that has been set up.
func (e *engine[S, M]) inspect() {
	l, s := &e.lookout, e.setup
	l.first, l.started, l.droppedWeights = s.fixed(), time.Now(), portion.DroppedWeights(e.graph)
	e.vertices[0].weighed = s.EdgeOp != 0
	v := reflect.Indirect(reflect.ValueOf(e.program))
	if !hasSetup(e.program) {
		l.hint = s.Name + " has no method named Setup"
		if name := methodTaking(reflect.PointerTo(v.Type()), reflect.TypeOf(s)); name != "" {
			e.options.warn("the method %s of %s is never called: the engine calls one named Setup", name, s.Name)
		}
	} else if fields := lostFields(v, e.options.driver != nil); len(fields) > 0 {
		l.hint = "the Setup method of " + s.Name + " has a value receiver"
		e.options.warn("%s, so whatever it writes to %s is lost: give it a pointer receiver, and pass a pointer", l.hint, strings.Join(fields, " or "))
	}
}

// methodTaking returns the name of a method whose one argument is of a type, if any.
func methodTaking(t, argument reflect.Type) string {
	for m := range t.Methods() {
		if m.Type.NumIn() == 2 && m.Type.In(1) == argument {
			return m.Name
		}
	}
	return ""
}

// lostFields lists the fields that a Setup with a value receiver may have meant to
// fill: those that are zero, and are not the user's to set. A job often gives its
// stages a number that is 0, so in those only pointers and slices count.
func lostFields(program reflect.Value, stage bool) (names []string) {
	t := program.Type()
	if _, byValue := t.MethodByName("Setup"); !byValue || t.Kind() != reflect.Struct {
		return nil
	}
	for i := range t.NumField() {
		f := t.Field(i)
		if _, promoted := f.Type.MethodByName("Setup"); promoted && f.Anonymous {
			return nil
		}
		if kind := f.Type.Kind(); program.Field(i).IsZero() && f.Type.Size() > 0 && kind != reflect.Func && (kind == reflect.Pointer || !f.IsExported() && (!stage || kind == reflect.Slice)) {
			names = append(names, f.Name)
		}
	}
	return names
}

// lookAt looks at a superstep that has ended.
func (e *engine[S, M]) lookAt(step counts) {
	l, s := &e.lookout, e.setup
	if now := s.fixed(); now != l.first {
		l.first = now
		e.options.warn("%s has changed a direction or the combiner in its Setup after the run began, which has no effect: in a job, each stage has its own", s.Name)
	}
	if l.droppedWeights != "" && !s.WeightsOptional && slices.ContainsFunc(e.vertices, func(v *Vertex[S, M]) bool { return v.weighed }) {
		e.options.warn("the program looks at the edges' weights, but %s", l.droppedWeights)
		l.droppedWeights = ""
	}
	if l.computations += step.active; step.active < l.least || e.step <= 1 {
		l.least, l.steadySince = step.active, e.step
	}
	if s.Master != nil || e.options.MaxSupersteps > 0 || e.step-l.steadySince < steadySteps {
		return
	}
	n := int64(e.graph.NumVertices())
	if l.computations > endlessTurns*n || e.step > endlessTurns+int(10*n) && e.buckets == nil || l.computations > steadySteps*n && time.Since(l.started) > 10*time.Second {
		e.warnOfNoEnd(e.step)
	}
}

// A run looks endless once it has not calmed down for steadySteps, and its mean
// vertex has computed endlessTurns times, or fewer if that takes long.
const steadySteps, endlessTurns = 50, 2000

func (e *engine[S, M]) warnOfNoEnd(step int) {
	e.lookout.noEnd.Do(func() {
		e.options.warn("%s may never end: after %d supersteps it is not calming down, and it has no master and no limit on the steps. It ends only when every vertex calls VoteToHalt and sends nothing", e.setup.Name, step)
	})
}

// lookAtEnd looks at a run that has gone quiet.
func (e *engine[S, M]) lookAtEnd(now status) {
	e.lookAt(counts{})
	if e.master.advance {
		e.options.warn("the master of %s called NextPhase with no vertex awake, so phase %d never ran: wake some, as with WakeAll, or end the run with Stop", e.setup.Name, e.phase)
	} else if now.holds {
		e.options.warn("%s went quiet with messages held for a next phase, which its master never started: Master.Quiet tells when to", e.setup.Name)
	}
}
