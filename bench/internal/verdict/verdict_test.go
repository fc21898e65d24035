package verdict

import (
	"strings"
	"testing"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/bench/internal/stats"
)

// A level is what a method scores, and what it scored at step 100. Its seeds
// lie a spread below, at and above that.
type level struct{ local, load, early, spread float64 }

// A world is an experiment in which, until it is changed, every claim holds.
type world struct {
	graph  record.Graph
	levels map[record.Method]*level
	runs   int
	edit   func(*record.Run)
}

var syncRevolver = record.Method{Algorithm: record.Revolver, Variant: record.Paper, Mode: record.Sync}

func newWorld() *world {
	return &world{
		graph: record.Graph{Name: "g", Kind: "Web (crawl)", Vertices: 100, Skew: 0.4},
		levels: map[record.Method]*level{
			revolver:     {0.63, 1.01, 0.58, 0.0005},
			syncRevolver: {0.63, 1.08, 0.58, 0.0005},
			spinner:      {0.60, 1.10, 0.60, 0.0005},
			hash:         {local: 0.1, load: 1.03},
			byRange:      {local: 0.9, load: 3},
		},
		runs: 3,
		edit: func(*record.Run) {},
	}
}

func (w *world) judge() []Verdict {
	plan := record.Plan{Graphs: []record.Graph{w.graph}, K: []int{1, 4, 32}, Runs: w.runs}
	for m := range w.levels {
		plan.Entries = append(plan.Entries, record.Entry{Method: m, Seeded: m.Mode != ""})
	}
	var runs []*record.Run
	for _, key := range plan.Keys() {
		l := w.levels[key.Method]
		off := l.spread * (float64(key.Seed) - 1)
		run := &record.Run{
			Key: key, LocalEdges: l.local + off, Load: l.load + off, Cap: 1.05, Steps: 290,
			Trace: []record.Point{{Step: 99, LocalEdges: 0.01}, {Step: 100, LocalEdges: l.early}, {Step: 101, LocalEdges: 0.99}},
		}
		if key.K == 1 {
			run.LocalEdges, run.Load = 1, 1
		}
		w.edit(run)
		runs = append(runs, run)
	}
	return Judge(record.Collect(plan, runs))
}

func TestEveryClaimCanHold(t *testing.T) {
	for _, v := range newWorld().judge() {
		if v.Outcome != Holds {
			t.Errorf("claim %d: %s: %s", v.Number, v.Outcome, v.Evidence)
		}
	}
}

func TestOutcomes(t *testing.T) {
	set := func(m record.Method, l level) func(*world) { return func(w *world) { w.levels[m] = &l } }
	drop := func(m record.Method) func(*world) { return func(w *world) { delete(w.levels, m) } }
	edit := func(f func(*record.Run)) func(*world) { return func(w *world) { w.edit = f } }
	oversized := edit(func(r *record.Run) { r.Oversized = true })
	for _, c := range []struct {
		claim  int
		want   Outcome
		when   string
		change func(*world)
	}{
		{1, Fails, "the lead is a sure 1%", set(revolver, level{0.606, 1.01, 0.58, 0.0005})},
		{1, Noise, "seeds differ by more than the lead", set(revolver, level{0.63, 1.01, 0.58, 0.05})},
		{1, NotTested, "the graph is not skewed", func(w *world) { w.graph.Skew = 0.08 }},
		{1, NotTested, "there is one seed", func(w *world) { w.runs = 1 }},
		{2, Fails, "Revolver is heavier", set(revolver, level{0.63, 1.2, 0.58, 0.0005})},
		{2, Fails, "Spinner keeps the cap", set(spinner, level{0.6, 1.04, 0.6, 0.0005})},
		{2, Fails, "Spinner is just at the cap", set(spinner, level{0.6, 1.05, 0.6, 0})},
		{2, Noise, "Spinner is around the cap", set(spinner, level{0.6, 1.052, 0.6, 0.005})},
		{2, NotTested, "a vertex outweighs the cap", oversized},
		{3, Fails, "Revolver uses 4%", set(revolver, level{0.63, 1.04, 0.58, 0.0005})},
		{3, Noise, "Revolver uses about 2%", set(revolver, level{0.63, 1.021, 0.58, 0.005})},
		{3, Holds, "only an oversized k is heavy", edit(func(r *record.Run) {
			if r.K == 32 {
				r.Load, r.Oversized = 2, true
			}
		})},
		{4, Fails, "sync is lighter", set(syncRevolver, level{0.63, 1.002, 0.58, 0.0005})},
		{4, Noise, "the modes are level", set(syncRevolver, level{0.63, 1.012, 0.58, 0.005})},
		{4, NotTested, "one mode ran", drop(syncRevolver)},
		{4, NotTested, "a vertex outweighs the cap", oversized},
		{5, Fails, "Spinner rises", set(spinner, level{0.6, 1.1, 0.5, 0.0005})},
		{5, Fails, "Revolver is flat", set(revolver, level{0.63, 1.01, 0.63, 0.0005})},
		{5, Fails, "both converge early", edit(func(r *record.Run) { r.Trace, r.Steps, r.Reason = r.Trace[:1], 99, "converged" })},
		{5, Noise, "Revolver's rise varies", set(revolver, level{0.63, 1.01, 0.62, 0.02})},
		{5, NotTested, "the limit is low", edit(func(r *record.Run) { r.Trace, r.Steps, r.Reason = r.Trace[:1], 99, "step_limit" })},
		{6, Fails, "range is worse", set(byRange, level{local: 0.05, load: 3})},
		{6, Noise, "Revolver collapses", set(revolver, level{0.101, 1.01, 0.1, 0.005})},
		{6, NotTested, "one seed leaves only range to compare with", func(w *world) { w.runs = 1 }},
		{6, NotTested, "hash did not run", drop(hash)},
		{7, Fails, "range is less local on the web", set(byRange, level{local: 0.5, load: 3})},
		{7, Fails, "range is balanced on the web", set(byRange, level{local: 0.9, load: 1.02})},
		{7, NotTested, "range is balanced, but on roads", func(w *world) { w.graph.Kind, w.levels[byRange].load = "roads", 1.02 }},
		{7, Fails, "range is less local on roads", func(w *world) { w.graph.Kind, w.levels[byRange].local = "roads", 0.5 }},
		{7, Noise, "Revolver is about as local", set(revolver, level{0.899, 1.01, 0.58, 0.005})},
		{7, NotTested, "the graph may be of roads", func(w *world) { w.graph.Kind, w.graph.Skew = "", -0.5 }},
		{8, Fails, "the lead is lost at the large k", edit(func(r *record.Run) {
			if r.K == 32 && r.Method == revolver {
				r.LocalEdges -= 0.1
			}
		})},
		{8, Noise, "the two are level", set(revolver, level{0.601, 1.01, 0.58, 0.005})},
		{8, NotTested, "one k fits", func(w *world) { w.graph.Vertices = 10 }},
	} {
		w := newWorld()
		c.change(w)
		if v := w.judge()[c.claim-1]; v.Outcome != c.want {
			t.Errorf("claim %d when %s: %s, want %s: %s", c.claim, c.when, v.Outcome, c.want, v.Evidence)
		}
	}
}

func TestTunedRowsDecideNothing(t *testing.T) {
	w, tuned := newWorld(), map[record.Method]*level{}
	for m, l := range w.levels {
		if m.Variant != "" {
			m.Variant = "tuned"
		}
		tuned[m] = l
	}
	w.levels = tuned
	for _, v := range w.judge() {
		if v.Outcome != NotTested || !strings.HasPrefix(v.Evidence, "It needs") {
			t.Errorf("claim %d: %s: %s", v.Number, v.Outcome, v.Evidence)
		}
	}
}

func TestOneMarginalCaseAmongManyIsNoise(t *testing.T) {
	marginal := Case{Value: stats.Sample([]float64{-4, -3, -2}), Relation: Above}
	if got, _ := weigh([]Case{marginal}); got != Fails {
		t.Errorf("alone: %s", got)
	}
	cases := []Case{marginal}
	for range 20 {
		cases = append(cases, Case{Value: stats.Exact(1), Relation: Above})
	}
	if got, _ := weigh(cases); got != Noise {
		t.Errorf("among many: %s", got)
	}
	if got, _ := weigh(append(cases, marginal, marginal, marginal)); got != Fails {
		t.Errorf("with three more like it: %s", got)
	}
}
