package bench_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/superstep/superstep/bench"
	"github.com/superstep/superstep/bench/generate"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/partition"
)

// blocks deals out the vertices ten at a time.
type blocks struct{}

func (blocks) Partition(_ context.Context, p *partition.Problem, _ partition.Options) (partition.Result, error) {
	labels := make([]uint32, p.Graph().Len())
	for v := range labels {
		labels[v] = uint32(v / 10 % p.K())
	}
	return partition.Result{Labels: labels}, nil
}

// A partitioner of one's own, beside hash and range.
func ExampleRun() {
	dir, err := os.MkdirTemp("", "compare")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	grid, err := generate.Grid(generate.GridOptions{Width: 20, Height: 20})
	if err != nil {
		log.Fatal(err)
	}
	rivals, err := bench.Builtin(bench.Selection{Algorithms: []string{"hash", "range"}})
	if err != nil {
		log.Fatal(err)
	}
	summary, err := bench.Run(context.Background(), bench.Experiment{
		Graphs:     []bench.Graph{{Name: "grid", Load: func(context.Context) (*graph.Graph, error) { return grid.Graph() }}},
		Contenders: append(rivals, bench.Contender{Algorithm: "blocks", Partitioner: blocks{}, Deterministic: true}),
		K:          []int{2},
		Runs:       1,
		Epsilon:    partition.DefaultEpsilon,
		Dir:        dir,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range summary.Rows {
		fmt.Printf("%s %.3f\n", row.Algorithm, row.LocalEdges)
	}
	// Output:
	// hash 0.500
	// range 0.974
	// blocks 0.974
}
