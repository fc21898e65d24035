// Package pregeltest tests a vertex program in one call.
package pregeltest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
)

// Options adjusts [Check]. The zero value suits a program that ends with the
// same states in every mode.
type Options[S any] struct {
	// Graphs are tried before the random ones.
	Graphs []*graph.Graph
	// RandomGraphs is how many random graphs to try: 12 if 0, none if negative.
	// They have from 1 to some hundreds of vertices. Some are undirected, and
	// some have positive weights.
	RandomGraphs int
	// Modes are those whose result must equal that of Sync. If nil, they are
	// all that accept the program. Give just Sync where the mode may change it.
	Modes []pregel.Mode
	// Workers lists the numbers of workers to try; if nil, 1, 2 and 5.
	Workers []int
	// Ranks lists, for [CheckJob], numbers of ranks to try, which it plays in this process.
	Ranks []int
	// Equal compares two final states from different modes. If nil, floats may
	// differ by a millionth part, and all else must be equal. Within Sync,
	// states must always be exactly equal.
	Equal func(a, b S) bool
	// Verify, if not nil, checks the final states of every run.
	Verify func(g *graph.Graph, states []S) error
	// MaxSupersteps is when a run counts as endless; if 0, at 10,000, and for a job
	// at a thousand times that.
	MaxSupersteps int
	// Seed seeds the random graphs and the runs.
	Seed uint64

	_ struct{}
}

// Check runs fresh programs from newProgram on each graph, and returns an error
// that describes the first fault it finds:
//
//   - a vertex whose state in some superstep of Sync depends on the number of workers;
//   - a vertex whose final state depends on the mode;
//   - a combiner that is not commutative or not associative;
//   - a run that panics, does not end, or fails Options.Verify;
//   - a run that goes on differently from a checkpoint;
//   - a Compute that writes the program's fields, or memory behind them that
//     another worker writes too, unless the program has a mutex.
//
// It runs only the modes that the program allows. If Sync is not among them, the
// runs are not compared with each other.
func Check[S, M any, P pregel.Program[S, M]](newProgram func() P, o Options[S]) error {
	return o.eachGraph(func(g *graph.Graph) error {
		c := checker[S, M]{Options: o, graph: g, newProgram: func() pregel.Program[S, M] { return newProgram() }}
		return c.check()
	})
}

// eachGraph fills in the defaults, and checks each graph.
func (o *Options[S]) eachGraph(check func(*graph.Graph) error) error {
	if o.Workers == nil {
		o.Workers = []int{1, 2, 5}
	}
	if o.MaxSupersteps == 0 {
		o.MaxSupersteps = 10000
	}
	if o.Equal == nil {
		o.Equal = func(a, b S) bool { return equal(a, b, 1e-6) }
	}
	if o.RandomGraphs == 0 {
		o.RandomGraphs = 12
	}
	graphs := slices.Clone(o.Graphs)
	for i := range max(0, o.RandomGraphs) {
		graphs = append(graphs, randomGraph(o.Seed, i))
	}
	for i, g := range graphs {
		if err := check(g); err != nil {
			name := fmt.Sprintf("given graph %d", i)
			if i >= len(o.Graphs) {
				name = fmt.Sprintf("random graph %d of seed %d", i-len(o.Graphs), o.Seed)
			}
			return fmt.Errorf("on %s (%s): %w", name, sketch(g), err)
		}
	}
	return nil
}

// A checker tests a program on one graph.
type checker[S, M any] struct {
	Options[S]
	graph      *graph.Graph
	newProgram func() pregel.Program[S, M]
	history    [][]S // the states after each step of Sync with one worker
}

func (c *checker[S, M]) check() error {
	// A plain start lets the engine name what it can see in the program's own type.
	if _, err := pregel.Run(context.Background(), c.graph, c.newProgram(), pregel.Options{Seed: c.Seed, Workers: 1, MaxSupersteps: 1}); err != nil && !errors.As(err, new(*pregel.ModeError)) {
		return fmt.Errorf("in sync with 1 workers: %w", err)
	}
	spy := &spy[S, M]{Program: c.newProgram()}
	final, err := c.run(spy, pregel.Options{Workers: 1}, func(_ int, states []S) { c.history = append(c.history, snapshot(states)) })
	if lawErr := spy.checkCombiner(); lawErr != nil {
		return lawErr
	}
	if refusal, ok := errors.AsType[*pregel.ModeError](err); ok && !slices.Contains(c.Modes, pregel.Sync) {
		return c.checkWithoutSync(refusal.Allowed())
	} else if err != nil {
		return err
	}
	if err := c.checkWrites(pregel.Sync); err != nil {
		return err
	}
	for _, workers := range c.Workers {
		if err := c.checkSteps(pregel.Options{Workers: workers}, fmt.Sprintf("with %d workers", workers)); err != nil {
			return err
		}
	}
	if err := c.checkResume(); err != nil {
		return err
	}
	modes := c.Modes
	if modes == nil {
		modes = []pregel.Mode{pregel.Async, pregel.Barrierless}
	}
	for _, mode := range modes {
		for _, workers := range c.Workers {
			states, err := c.run(c.newProgram(), pregel.Options{Mode: mode, Workers: workers}, nil)
			if c.Modes == nil && errors.As(err, new(*pregel.ModeError)) {
				break
			}
			if err != nil {
				return err
			}
			if v := firstDifference(final, states, c.Equal); v >= 0 {
				return fmt.Errorf("vertex %s ends as %+v in %s with %d workers, but as %+v in sync, where it last changes in step %d",
					c.id(v), states[v], mode, workers, final[v], c.lastChange(v))
			}
		}
	}
	return nil
}

func (c *checker[S, M]) checkWithoutSync(modes []pregel.Mode) error {
	err := c.checkWrites(modes[0])
	for _, mode := range modes {
		for _, workers := range c.Workers {
			if err == nil {
				_, err = c.run(c.newProgram(), pregel.Options{Mode: mode, Workers: workers}, nil)
			}
		}
	}
	return err
}

func (c *checker[S, M]) run(p pregel.Program[S, M], o pregel.Options, watch func(int, []S)) ([]S, error) {
	o.Seed, o.MaxSupersteps = c.Seed, c.MaxSupersteps
	if _, wrapped := p.(interface{ wraps() }); wrapped {
		o.Warn = func(string) {}
	}
	r, err := pregel.Watch(context.Background(), c.graph, p, o, watch)
	if err == nil && r.Supersteps >= c.MaxSupersteps {
		err = fmt.Errorf("the run has not ended after %d supersteps: it ends only when every vertex calls VoteToHalt and sends nothing, or the master stops it", r.Supersteps)
	}
	if err == nil && c.Verify != nil {
		err = c.Verify(c.graph, r.States)
	}
	if err != nil {
		return nil, fmt.Errorf("in %s with %d workers: %w", o.Mode, o.Workers, err)
	}
	return r.States, nil
}

// checkSteps compares every step of a run in Sync with the history.
func (c *checker[S, M]) checkSteps(o pregel.Options, how string) (fault error) {
	steps := len(c.history)
	_, err := c.run(c.newProgram(), o, func(step int, states []S) {
		if steps = step + 1; fault != nil || step >= len(c.history) {
			return
		}
		if v := firstDifference(c.history[step], states, identical); v >= 0 {
			fault = fmt.Errorf("in sync, vertex %s differs in step %d: it is %+v %s, but %+v in a plain run with 1 worker", c.id(v), step, states[v], how, c.history[step][v])
		}
	})
	switch {
	case fault != nil:
		return fault
	case err == nil && steps != len(c.history):
		return fmt.Errorf("in sync, the run takes %d supersteps %s, but %d in a plain run with 1 worker", steps, how, len(c.history))
	}
	return err
}

func (c *checker[S, M]) id(v int) string { return c.graph.IDs().Text(uint32(v)) }

func (c *checker[S, M]) lastChange(v int) int {
	step := len(c.history) - 1
	for step > 0 && identical(c.history[step][v], c.history[step-1][v]) {
		step--
	}
	return step
}
