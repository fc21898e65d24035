package bench_test

import (
	"context"
	"encoding/csv"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/bench/generate"
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/catalog"
	"github.com/superstep/superstep/programs/partition"
)

func plantedInput(name string, seed uint64) bench.Graph {
	return bench.Graph{Name: name, Load: func(context.Context) (*graph.Graph, error) {
		source, err := generate.Planted(generate.PlantedOptions{Vertices: 200, Communities: 4, Degree: 6, Mixing: 0.2, Seed: seed})
		if err != nil {
			return nil, err
		}
		return source.Graph()
	}}
}

// stripes is a partitioner of two steps that counts its runs.
type stripes struct {
	calls  int
	before func(call int) error
}

func (s *stripes) Partition(_ context.Context, p *partition.Problem, o partition.Options) (partition.Result, error) {
	if s.calls++; s.before != nil {
		if err := s.before(s.calls); err != nil {
			return partition.Result{}, err
		}
	}
	labels := make([]uint32, p.Graph().Len())
	o.Observer(1, func() []uint32 { return labels })
	for v := range labels {
		labels[v] = uint32(v / int(o.Engine.Seed) % p.K())
	}
	o.Observer(2, func() []uint32 { return labels })
	return partition.Result{Labels: labels, Steps: 2}, nil
}

// smallExperiment has eight runs.
func smallExperiment(t *testing.T, s *stripes) bench.Experiment {
	return bench.Experiment{
		Graphs:     []bench.Graph{plantedInput("a", 1), plantedInput("b", 2)},
		Contenders: []bench.Contender{{Algorithm: "stripes", Partitioner: s, Settings: map[string]string{"width": "1"}}},
		K:          []int{4, 2}, Runs: 2, Seed: 1, Epsilon: 0.05, Dir: filepath.Join(t.TempDir(), "out"),
	}
}

func mustRun(t *testing.T, e bench.Experiment) *bench.Summary {
	t.Helper()
	summary, err := bench.Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func readRows(t *testing.T, dir, name string) (rows []map[string]string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	table, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, fields := range table[1:] {
		row := map[string]string{}
		for i, title := range table[0] {
			row[title] = fields[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestSyncRowsAreReproducedWithoutTracing(t *testing.T) {
	e := smallExperiment(t, nil)
	var err error
	e.Contenders, err = bench.Builtin(bench.Selection{Modes: []pregel.Mode{pregel.Sync}, Settings: map[string]string{"max-steps": "12"}})
	if err != nil {
		t.Fatal(err)
	}
	e.Graphs, e.K = e.Graphs[:1], []int{4}
	mustRun(t, e)
	g, _ := e.Graphs[0].Load(t.Context())
	problem, _ := partition.NewProblem(g, partition.Spec{K: 4, Epsilon: 0.05})
	rows := readRows(t, e.Dir, "runs.csv")
	if len(rows) < 10 {
		t.Fatalf("%d rows", len(rows))
	}
	for _, row := range rows {
		given := map[string]string{}
		for _, s := range catalog.Settings() {
			if value := row[strings.ReplaceAll(s.Name, "-", "_")]; value != "" {
				given[s.Name] = value
			}
		}
		algorithm, _ := catalog.Find(row["algorithm"])
		partitioner, _, err := algorithm.Configure(given)
		if err != nil {
			t.Fatal(err)
		}
		seed, _ := strconv.ParseUint(row["seed"], 10, 64)
		result, err := partitioner.Partition(t.Context(), problem, partition.Options{Engine: pregel.Options{Seed: seed, Workers: 1}})
		if err != nil {
			t.Fatal(err)
		}
		m, _ := problem.Evaluate(result.Labels)
		local, _ := strconv.ParseFloat(row["local_edges"], 64)
		load, _ := strconv.ParseFloat(row["max_normalized_load"], 64)
		if m.LocalEdges != local || m.MaxNormalizedLoad != load || strconv.Itoa(result.Steps) != row["steps"] {
			t.Errorf("%v came out as %v and %v in %d steps", row, m.LocalEdges, m.MaxNormalizedLoad, result.Steps)
		}
	}
}

func TestAnInterruptedExperimentGoesOn(t *testing.T) {
	s := &stripes{before: func(call int) error {
		if call == 6 {
			return context.Canceled
		}
		return nil
	}}
	e := smallExperiment(t, s)
	summary, err := bench.Run(t.Context(), e)
	if !errors.Is(err, context.Canceled) || summary.Runs != 5 || summary.Planned != 8 {
		t.Fatalf("got %+v, %v", summary, err)
	}
	var last bench.Progress
	e.Progress = func(p bench.Progress) { last = p }
	if summary = mustRun(t, e); summary.Runs != 8 || summary.Resumed != 5 || s.calls != 9 || last.Done != 8 || last.Left != 0 {
		t.Errorf("%d runs from %d calls, and at last %+v", summary.Runs, s.calls, last)
	}
	unbroken := smallExperiment(t, &stripes{})
	mustRun(t, unbroken)
	got, want := readRows(t, e.Dir, "convergence.csv"), readRows(t, unbroken.Dir, "convergence.csv")
	if len(got) != 16 || !slices.EqualFunc(got, want, maps.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnotherExperimentIsRefused(t *testing.T) {
	s := &stripes{}
	first := smallExperiment(t, s)
	mustRun(t, first)
	for want, change := range map[string]func(*bench.Experiment){
		"k: [2 4] there, [2] here": func(e *bench.Experiment) { e.K = []int{2} },
		"runs: 2 there, 3 here":    func(e *bench.Experiment) { e.Runs = 3 },
		"epsilon":                  func(e *bench.Experiment) { e.Epsilon = 0.1 },
		"graphs":                   func(e *bench.Experiment) { e.Graphs = e.Graphs[:1] },
		"b has changed":            func(e *bench.Experiment) { e.Graphs[1] = plantedInput("b", 3) },
		"algorithms":               func(e *bench.Experiment) { e.Contenders[0].Variant = "new" },
		"width of stripes":         func(e *bench.Experiment) { e.Contenders[0].Settings = nil },
		"but no experiment.json": func(e *bench.Experiment) {
			e.Dir = t.TempDir()
			os.WriteFile(filepath.Join(e.Dir, "runs.csv"), nil, 0o666)
		},
	} {
		e := smallExperiment(t, s)
		e.Dir = first.Dir
		change(&e)
		if _, err := bench.Run(t.Context(), e); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if mustRun(t, first); s.calls != 8 {
		t.Errorf("%d runs were made", s.calls)
	}
}

func TestAFaultInTheLastGraphShowsBeforeAnyRun(t *testing.T) {
	s := &stripes{}
	e := smallExperiment(t, s)
	e.Graphs[1].Load = func(context.Context) (*graph.Graph, error) { return nil, os.ErrPermission }
	if _, err := bench.Run(t.Context(), e); !errors.Is(err, os.ErrPermission) || s.calls != 0 {
		t.Errorf("got %v after %d runs", err, s.calls)
	}
	if _, err := os.Stat(e.Dir); err == nil {
		t.Error("the folder was made")
	}
}

func TestTracingIsNotTimed(t *testing.T) {
	const pause = 200 * time.Millisecond
	e := smallExperiment(t, &stripes{})
	e.Graphs, e.K, e.Runs = e.Graphs[:1], []int{2}, 1
	e.Progress = func(p bench.Progress) {
		if p.Step == 1 {
			time.Sleep(pause)
		}
	}
	if seconds := mustRun(t, e).Rows[0].Seconds; seconds <= 0 || seconds >= pause.Seconds() {
		t.Errorf("the run took %g s", seconds)
	}
}

func TestAVersion1FolderOpens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/version1")); err != nil {
		t.Fatal(err)
	}
	summary, err := bench.Report(dir)
	if err != nil {
		t.Fatal(err)
	}
	want, _ := os.ReadFile("testdata/version1/runs.csv")
	if got, _ := os.ReadFile(filepath.Join(dir, "runs.csv")); summary.Runs != 3 || string(got) != string(want) {
		t.Errorf("%d runs:\n%s\nwant:\n%s", summary.Runs, got, want)
	}

	saved, _ := filepath.Glob(filepath.Join(dir, "saved", "*"))
	os.WriteFile(saved[0], []byte(`{"graph":`), 0o666)
	if _, err := bench.Report(dir); err == nil || !strings.Contains(err.Error(), saved[0]+" is damaged") {
		t.Errorf("with a damaged run: %v", err)
	}
	os.WriteFile(filepath.Join(dir, "experiment.json"), []byte(`{"version": 2, "plan": 7}`), 0o666)
	if _, err := bench.Report(dir); err == nil || !strings.Contains(err.Error(), "newer release") {
		t.Errorf("with a newer version: %v", err)
	}
}
