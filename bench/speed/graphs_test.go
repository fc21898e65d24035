package speed

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/superstep/superstep/bench/generate"
	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/partition"
)

var (
	social    = []string{"wiki-Vote", "facebook_combined", "musae_facebook_edges", "email-Enron", "cit-HepPh", "soc-Slashdot0902"}
	allGraphs = append(social[:6:6], "copter2", "USA-road-NY", "cnr-2000")
	loaded    = map[string]*graph.Graph{}
)

// rows returns the rows of a table in the data folder, without its header.
func rows(b *testing.B, name string) (table [][]string) {
	dir := os.Getenv("SUPERSTEP_DATA")
	if dir == "" {
		b.Skip("SUPERSTEP_DATA is not set")
	}
	for line := range strings.Lines(string(must(os.ReadFile(filepath.Join(dir, name))))) {
		table = append(table, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return table[1:]
}

func realGraph(b *testing.B, name string) *graph.Graph {
	for _, row := range rows(b, "graphs/index.tsv") {
		if loaded[name] == nil && strings.HasPrefix(row[0], name+".") {
			path := filepath.Join(os.Getenv("SUPERSTEP_DATA"), "graphs", row[0])
			g, _, err := graphio.ReadFile(context.Background(), path, graphio.Options{Undirected: row[1] == "--undirected"})
			loaded[name] = must(g, err)
		}
	}
	return loaded[name]
}

// peer returns another partitioner's recorded local edges, if there are any.
func peer(b *testing.B, graph string, k int, name string) (float64, bool) {
	for _, row := range rows(b, "peers.tsv") {
		if row[0] == graph && row[1] == strconv.Itoa(k) && row[2] == name {
			return must(strconv.ParseFloat(row[3], 64)), true
		}
	}
	return 0, false
}

func rmat(scale int) *graph.Graph {
	return must(must(generate.RMAT(generate.RMATOptions{Scale: scale, Degree: 16, Seed: 1})).Graph())
}

var rmat20 = sync.OnceValue(func() *graph.Graph { return rmat(20) })

func problem(g *graph.Graph, k int) *partition.Problem {
	g.View(graph.Both)
	return must(partition.NewProblem(g, partition.Spec{K: k, Epsilon: partition.DefaultEpsilon}))
}

func solve(a partition.Partitioner, p *partition.Problem, o pregel.Options) partition.Result {
	return must(a.Partition(context.Background(), p, partition.Options{Engine: o}))
}

// overSeeds returns the mean local edges of several runs.
func overSeeds(a partition.Partitioner, p *partition.Problem, mode pregel.Mode, seeds uint64) (mean float64) {
	for seed := range seeds {
		mean += must(p.Evaluate(solve(a, p, pregel.Options{Mode: mode, Seed: seed + 1}).Labels)).LocalEdges / float64(seeds)
	}
	return mean
}
