package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/superstep/superstep/bench/internal/record"
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/partition"
)

// An Experiment runs each contender on each graph, at each k, with each seed.
type Experiment struct {
	Graphs     []Graph
	Contenders []Contender
	// K lists the numbers of parts. One above a graph's vertex count is left out
	// for that graph, with a notice; it is an error if that leaves none.
	K []int
	// Runs is the number of seeds, which count up from Seed. Verdicts need two.
	Runs int
	Seed uint64
	// Epsilon and Balance are as in [partition.Spec].
	Epsilon float64
	Balance partition.Balance
	// Workers is as in [pregel.Options].
	Workers int

	// Dir is the folder for the results, which is made if need be.
	Dir string
	// Command and Version are recorded in the report. If Version is empty, that
	// of the running program's module is.
	Command, Version string
	// Progress, if not nil, is called after each step and each run.
	Progress func(Progress)
	// Notice, if not nil, is warned of what is left out.
	Notice func(text string)

	_ struct{}
}

// A Graph is an input of an experiment.
type Graph struct {
	// Name stands for the graph in all results, and must be its alone.
	Name string
	// Load is called once, before the first run of any graph.
	Load func(context.Context) (*graph.Graph, error)
	// LoadLegacy, if not nil, is called in its place for a folder that the first
	// release began, and reads the graph as that did.
	LoadLegacy func(context.Context) (*graph.Graph, error)
	// Source, if given, tells a reader how to load the graph again.
	Source string
	// Kind, if given, says what the graph is of. One of the paper's claims is
	// about those with the word "road" or "web" in it.
	Kind string

	_ struct{}
}

// A Contender is a partitioner and what the results call it. The verdicts and
// the colours go by the names of the built-in algorithms.
type Contender struct {
	Algorithm string
	// Variant may be empty.
	Variant     string
	Partitioner partition.Partitioner
	// Modes lists the modes to run in, and Figure 3 shows the first. Leave it
	// empty for a partitioner that has none.
	Modes []pregel.Mode
	// Deterministic says that the seed changes nothing, so one run is enough.
	Deterministic bool
	// Settings become columns of runs.csv. A folder of results is resumed only
	// with the same ones.
	Settings map[string]string

	// standIn, if not nil, takes the contender's place in a folder that was
	// begun without the annealed variant. The zero Contender leaves it empty.
	standIn *Contender

	_ struct{}
}

// maxRuns is far beyond any use, and keeps a slip from filling the memory.
const maxRuns = 10_000

// Check reports what is wrong with the experiment, as far as can be told
// without its graphs and its folder. [Run] calls it.
func (e Experiment) Check() error {
	_, _, err := e.plan()
	return err
}

// A solver is what stands behind a method's name.
type solver struct {
	partition.Partitioner
	mode pregel.Mode
}

// plan returns the experiment as it is recorded, but for the graphs' figures.
func (e Experiment) plan() (record.Plan, map[record.Method]solver, error) {
	plan := record.Plan{
		K: slices.Compact(slices.Sorted(slices.Values(e.K))), FirstSeed: e.Seed, Runs: e.Runs,
		Epsilon: e.Epsilon, Balance: string(e.Balance), Workers: e.Workers,
	}
	if err := e.checkNumbers(); err != nil {
		return plan, nil, err
	}
	for i, g := range e.Graphs {
		name := recordable(g.Name)
		if name == "" || g.Load == nil {
			return plan, nil, fmt.Errorf("graph %d needs a name and a way to load it", i+1)
		}
		if slices.ContainsFunc(plan.Graphs, func(other record.Graph) bool { return other.Name == name }) {
			return plan, nil, fmt.Errorf("the graph %q is given twice", name)
		}
		plan.Graphs = append(plan.Graphs, record.Graph{Name: name, Source: g.Source, Kind: g.Kind})
	}
	solvers := map[record.Method]solver{}
	for i, c := range e.Contenders {
		if c.Algorithm == "" || c.Partitioner == nil {
			return plan, nil, fmt.Errorf("contender %d needs a name and a partitioner", i+1)
		}
		for j := range max(1, len(c.Modes)) {
			m, s := record.Method{Algorithm: recordable(c.Algorithm), Variant: recordable(c.Variant)}, solver{Partitioner: c.Partitioner}
			if len(c.Modes) > 0 {
				m.Mode, s.mode = c.Modes[j].String(), c.Modes[j]
			}
			if _, twice := solvers[m]; twice {
				return plan, nil, fmt.Errorf("the contender %q is given twice", m)
			}
			solvers[m] = s
			plan.Entries = append(plan.Entries, record.Entry{Method: m, Seeded: !c.Deterministic, Settings: c.Settings})
		}
	}
	return plan, solvers, nil
}

// recordable returns a name as JSON would give it back: a file's need not be UTF-8.
func recordable(name string) string { return string([]rune(name)) }

func (e Experiment) checkNumbers() error {
	switch {
	case len(e.Graphs) == 0 || len(e.Contenders) == 0 || len(e.K) == 0 || e.Dir == "":
		return errors.New("an experiment needs a graph, a contender, a k and a folder")
	case e.Runs < 1 || e.Runs > maxRuns:
		return fmt.Errorf("the number of runs must be from 1 to %d, got %d", maxRuns, e.Runs)
	case e.Workers < 0 || e.Workers > pregel.MaxWorkers:
		return fmt.Errorf("the number of workers must be from 0 to %d, got %d", pregel.MaxWorkers, e.Workers)
	}
	return e.spec(slices.Min(e.K)).Check()
}

func (e Experiment) spec(k int) partition.Spec {
	return partition.Spec{K: k, Epsilon: e.Epsilon, Balance: e.Balance}
}
