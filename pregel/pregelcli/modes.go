package pregelcli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

func (s *Session) allModes() bool { return s.Flags.String("mode") == "all" }

// copyOf returns a shallow copy of a program that is a pointer, and any other as it is.
func copyOf[P any](program P) P {
	v := reflect.ValueOf(program)
	if v.Kind() != reflect.Pointer || v.IsNil() {
		return program
	}
	fresh := reflect.New(v.Type().Elem())
	fresh.Elem().Set(v.Elem())
	return fresh.Interface().(P)
}

// A modeRun is one row of "--mode all".
type modeRun struct {
	Mode         string            `json:"mode"`
	Steps        int               `json:"steps"`
	Reason       pregel.StopReason `json:"stop_reason"`
	Computations int64             `json:"computations"`
	Messages     int64             `json:"messages"`
	Seconds      float64           `json:"compute_seconds"`
	// Differing counts the values that are not sync's, and Difference is the
	// largest by which two finite numbers among them differ.
	Differing  int64   `json:"differing_vertices"`
	Difference float64 `json:"max_difference"`
}

// A mode that takes this many times sync's supersteps, and some more, may never
// end, as when a program that sums its messages runs in async.
const (
	patience      = 100
	extraPatience = 1000
)

// compareModes runs the other modes after sync, whose values it returns. Only
// sync's run adds to the rest of the summary.
func (c Command) compareModes(s *Session, g *graph.Graph, o pregel.Options, first Values) (Values, error) {
	var want idtable.List // A later run may reuse the memory of the first.
	var text []byte
	for slot := range uint32(g.Len()) {
		text = first.Append(text[:0], slot)
		want.Add(text)
	}
	first.Append = func(dst []byte, slot uint32) []byte { return append(dst, want.At(int(slot))...) }
	row := func(v Values) modeRun {
		return modeRun{Mode: o.Mode.String(), Steps: v.Stats.Supersteps - 1, Reason: v.Stats.Reason, Computations: o.Work.Computations, Messages: o.Work.Messages, Seconds: s.computeTime.Seconds()}
	}
	runs, refusals := []modeRun{row(first)}, ""
	o.MaxSupersteps = cmp.Or(o.MaxSupersteps, patience*first.Stats.Supersteps+extraPatience)
	for _, o.Mode = range []pregel.Mode{pregel.Async, pregel.Barrierless} {
		kept := s.summary
		s.summary.fields, s.summary.lines, *o.Work = nil, nil, pregel.Work{}
		values, refusal, err := c.tryMode(s, g, o)
		if s.summary = kept; err != nil {
			return first, fmt.Errorf("in %s: %w", o.Mode, err)
		} else if refusal != "" {
			refusals += fmt.Sprintf("%s was not run: %s\n", o.Mode, refusal)
			continue
		}
		run := row(values)
		if err := run.compare(g, first, values); err != nil {
			return first, err
		}
		runs = append(runs, run)
	}
	s.Record("modes", runs)
	s.Say("", "\n%s%s\n", modeTable(runs), refusals)
	return first, nil
}

// tryMode runs a mode, or says why the program does not allow it.
func (c Command) tryMode(s *Session, g *graph.Graph, o pregel.Options) (values Values, refusal string, err error) {
	if c.Check != nil {
		err = c.Check(s, o.Mode)
	}
	refused := err != nil
	if !refused {
		values, err = c.compute(s, g, o)
	}
	if mode, ok := errors.AsType[*pregel.ModeError](err); ok {
		return values, mode.Reason, nil
	} else if refused {
		return values, err.Error(), nil
	}
	return values, "", err
}

func (r *modeRun) compare(g *graph.Graph, want, got Values) error {
	type distance struct {
		count   int64
		largest float64
	}
	var own distance
	var a, b []byte
	for slot := range uint32(g.Len()) {
		if a, b = want.Append(a[:0], slot), got.Append(b[:0], slot); bytes.Equal(a, b) {
			continue
		}
		x, badX := strconv.ParseFloat(string(a), 64)
		y, badY := strconv.ParseFloat(string(b), 64)
		if own.count++; badX == nil && badY == nil && want.Type != graphio.VertexIDs && math.Abs(x-y) <= math.MaxFloat64 {
			own.largest = max(own.largest, math.Abs(x-y))
		}
	}
	ranks, err := graph.Gather(g, []distance{own})
	for _, d := range ranks {
		r.Differing, r.Difference = r.Differing+d.count, max(r.Difference, d.largest)
	}
	return err
}

func modeTable(runs []modeRun) string {
	var table strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "mode\tsteps\tcomputations\tmessages\tseconds\tended\tbeside sync")
	for i, r := range runs {
		distance := "the same"
		if i == 0 {
			distance = ""
		} else if r.Difference > 0 {
			distance = fmt.Sprintf("%d differ, by at most %.2g", r.Differing, r.Difference)
		} else if r.Differing > 0 {
			distance = fmt.Sprintf("%d differ", r.Differing)
		}
		fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%.3f\t%s\t%s\n", r.Mode, r.Steps, r.Computations, r.Messages, r.Seconds, r.Reason, distance)
	}
	w.Flush()
	return table.String()
}
