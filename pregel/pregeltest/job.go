package pregeltest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/codec"
	"github.com/superstep/superstep/pregel/internal/localcluster"
	"github.com/superstep/superstep/pregel/internal/piece"
)

// CheckJob is [Check] for a job, which newJob makes afresh for a graph or for one
// rank's share of it. It compares the results, and not each superstep: for each
// number of workers and ranks, in each mode, and after an interruption at several points.
func CheckJob[R any, J pregel.Job[R]](newJob func(g *graph.Graph) J, o Options[R]) error {
	o.MaxSupersteps = cmp.Or(o.MaxSupersteps, 10_000_000)
	return o.eachGraph(func(g *graph.Graph) error {
		c := jobChecker[R]{Options: o, graph: g, newJob: func(g *graph.Graph) pregel.Job[R] { return newJob(g) }}
		return c.check()
	})
}

type jobChecker[R any] struct {
	Options[R]
	graph  *graph.Graph
	newJob func(*graph.Graph) pregel.Job[R]
	want   pregel.Result[R] // of Sync with one worker
}

func (c *jobChecker[R]) check() (err error) {
	if c.want, err = c.run(context.Background(), 1, pregel.Options{Workers: 1}); err != nil {
		return fmt.Errorf("in sync with 1 worker: %w", err)
	}
	modes := slices.Concat([]pregel.Mode{pregel.Sync}, c.Modes)
	if c.Modes == nil {
		modes = append(modes, pregel.Async, pregel.Barrierless)
	}
	for _, mode := range slices.Compact(modes) {
		for _, workers := range c.Workers {
			err := c.compare(1, pregel.Options{Mode: mode, Workers: workers}, "")
			if err != nil && (c.Modes != nil || !errors.As(err, new(*pregel.ModeError))) {
				return err
			}
		}
	}
	for _, ranks := range c.Ranks {
		if err := cmp.Or(c.compare(ranks, pregel.Options{Workers: 2}, ""), c.checkResume(1, ranks)); err != nil {
			return err
		} else if err := c.checkResume(3, ranks, 1, ranks+1); err != nil && !errors.Is(err, piece.ErrTied) {
			return err
		}
	}
	return c.checkResume(3, 1)
}

// checkResume interrupts the job at some points, and has a fresh one go on each time,
// on each number of ranks in turn.
func (c *jobChecker[R]) checkResume(points int, sizes ...int) error {
	if codec.Check[R]() != nil {
		return nil
	}
	dir, err := os.MkdirTemp("", "pregeltest")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	o := pregel.Options{Workers: 1, Checkpoints: pregel.Checkpoints{Dir: dir, Resume: true}}
	ranks := func() int {
		sizes = append(sizes[1:], sizes[0])
		return sizes[len(sizes)-1]
	}
	for point := range points {
		ctx, cancel := context.WithCancel(context.Background())
		interrupted := o
		interrupted.Observer = func(s pregel.Superstep) {
			if s.Number >= c.want.Supersteps*(point+1)/(points+1) {
				cancel()
			}
		}
		_, err := c.run(ctx, ranks(), interrupted)
		if cancel(); err != nil && !errors.Is(err, context.Canceled) {
			return fmt.Errorf("with checkpoints: %w", err)
		}
	}
	// One of a few limits in a row is likely to fall between two stages.
	for limit := c.want.Supersteps * points / (points + 1); limit < c.want.Supersteps && limit < c.want.Supersteps*points/(points+1)+3*points/len(sizes); limit++ {
		limited := o
		limited.MaxSupersteps = limit + 1
		c.run(context.Background(), ranks(), limited) // The next run meets any error but the limit's again.
	}
	return c.compare(ranks(), o, ", after resuming from a checkpoint (does Loop or Keep lack a variable?)")
}

func (c *jobChecker[R]) compare(ranks int, o pregel.Options, how string) error {
	how = fmt.Sprintf("in %s with %d workers on %d ranks%s", o.Mode, o.Workers, ranks, how)
	got, err := c.run(context.Background(), ranks, o)
	same := c.Equal
	if o.Mode == pregel.Sync {
		same = identical
	}
	if err != nil {
		return fmt.Errorf("%s: %w", how, err)
	} else if len(got.States) != len(c.want.States) {
		return fmt.Errorf("%s there are %d results, but %d in a plain run", how, len(got.States), len(c.want.States))
	} else if at := firstDifference(c.want.States, got.States, same); at >= 0 {
		return fmt.Errorf("%s result %d is %+v, but %+v in a plain run", how, at, got.States[at], c.want.States[at])
	}
	return nil
}

// run puts the ranks' results together, in the order of their vertices or arcs.
func (c *jobChecker[R]) run(ctx context.Context, ranks int, o pregel.Options) (all pregel.Result[R], err error) {
	type keyed struct {
		key    uint64
		result R
	}
	var results []keyed
	var mu sync.Mutex
	o.Seed, o.MaxSupersteps = c.Seed, cmp.Or(o.MaxSupersteps, c.MaxSupersteps)
	err = localcluster.RunOn(c.graph, ranks, func(g *graph.Graph) error {
		r, err := pregel.RunJob(ctx, g, c.newJob(g), o)
		mu.Lock()
		defer mu.Unlock()
		for slot, result := range r.States {
			if v := reflect.ValueOf(result); v.IsValid() && strings.HasPrefix(v.Type().String(), "pregel.Arc[") {
				results = append(results, keyed{v.Field(0).Uint()<<32 | v.Field(1).Uint(), result})
			} else {
				results = append(results, keyed{uint64(r.Graph.Index(uint32(slot))), result})
			}
		}
		all.Stats = r.Stats
		return err
	})
	slices.SortStableFunc(results, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
	for _, r := range results {
		all.States = append(all.States, r.result)
	}
	if err == nil && c.Verify != nil {
		err = c.Verify(c.graph, all.States)
	}
	return all, err
}
