package pregelcli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/idtable"
)

func (s *Session) allModes() bool { return s.Flags.String("mode") == "all" }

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
	first = first.copied(g)
	row := func(v Values) modeRun {
		return modeRun{Mode: o.Mode.String(), Steps: v.Stats.Supersteps - 1, Reason: v.Stats.Reason, Computations: o.Work.Computations, Messages: o.Work.Messages, Seconds: s.computeTime.Seconds()}
	}
	runs, refusals := []modeRun{row(first)}, ""
	o.MaxSupersteps = cmp.Or(o.MaxSupersteps, patience*first.Stats.Supersteps+extraPatience)
	for _, o.Mode = range []pregel.Mode{pregel.Async, pregel.Barrierless}[o.Mode:] {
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

// copied returns values that share no memory with a run, which a later one may reuse.
func (v Values) copied(g *graph.Graph) Values {
	v.Columns = slices.Clone(v.columns())
	for i, c := range v.Columns {
		var cells idtable.List
		var text []byte
		for slot := range uint32(v.rows(g)) {
			text = c.Append(text[:0], slot)
			cells.Add(text)
		}
		v.Columns[i].Append = func(dst []byte, slot uint32) []byte { return append(dst, cells.At(int(slot))...) }
	}
	return v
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
	rows := min(want.rows(g), got.rows(g))
	own.count = int64(max(want.rows(g), got.rows(g)) - rows)
	wanted, found := want.columns(), got.columns()
	for slot := range uint32(rows) {
		differs := want.edges != nil && want.edges[slot] != got.edges[slot]
		for i, column := range wanted {
			if a, b = column.Append(a[:0], slot), found[i].Append(b[:0], slot); bytes.Equal(a, b) {
				continue
			}
			x, badX := strconv.ParseFloat(string(a), 64)
			y, badY := strconv.ParseFloat(string(b), 64)
			if differs = true; badX == nil && badY == nil && column.Type != graphio.VertexIDs && math.Abs(x-y) <= math.MaxFloat64 {
				own.largest = max(own.largest, math.Abs(x-y))
			}
		}
		if differs {
			own.count++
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
	fmt.Fprintln(w, "mode\tsteps\tcomputations\tmessages\tseconds\tended\tbeside "+runs[0].Mode)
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
