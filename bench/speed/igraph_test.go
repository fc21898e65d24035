package speed

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/betweenness"
	"github.com/superstep/superstep/programs/kcore"
	"github.com/superstep/superstep/programs/leiden"
	"github.com/superstep/superstep/programs/msf"
	"github.com/superstep/superstep/programs/scc"
	"github.com/superstep/superstep/programs/triangles"
)

// debianPython is the one that sees Debian's python3-igraph.
const debianPython = "/usr/bin/python3"

// analytics runs each program, and returns what makes of its result the number that
// igraph_times.py does.
var analytics = map[string]func(g *graph.Graph, o pregel.Options) func() float64{
	"scc": func(g *graph.Graph, o pregel.Options) func() float64 {
		r := must(pregel.RunJob(context.Background(), g, scc.Job{}, o))
		return func() float64 { return float64(len(slices.Compact(slices.Sorted(slices.Values(r.States))))) }
	},
	"kcore": func(g *graph.Graph, o pregel.Options) func() float64 {
		r := must(pregel.Run(context.Background(), g, kcore.Program{}, o))
		return func() float64 { return float64(slices.Max(r.States)) }
	},
	"triangles": func(g *graph.Graph, o pregel.Options) func() float64 {
		r := must(pregel.Run(context.Background(), g, &triangles.Program{}, o))
		return func() (corners float64) {
			for _, count := range r.States {
				corners += float64(count)
			}
			return corners / 3
		}
	},
	"msf": func(g *graph.Graph, o pregel.Options) func() float64 {
		r := must(pregel.RunJob(context.Background(), g, msf.Job{}, o))
		return func() (total float64) {
			for _, edge := range r.States {
				total += edge.Value
			}
			return total
		}
	},
	"leiden": func(g *graph.Graph, o pregel.Options) func() float64 {
		job := new(leiden.Job)
		must(pregel.RunJob(context.Background(), g, job, o))
		return job.Modularity
	},
	"betweenness": func(g *graph.Graph, o pregel.Options) func() float64 {
		r := must(pregel.RunJob(context.Background(), g, betweenness.Job{}, o))
		return func() float64 { return slices.Max(r.States) }
	},
}

type outcome struct{ Seconds, Answer float64 }

// inIgraph has igraph run some programs. It gets its undirected graph ready-made.
func inIgraph(b *testing.B, g *graph.Graph, programs ...string) (outcomes map[string]outcome) {
	var text []byte
	out := g.View(graph.Out)
	for v := range uint32(g.Len()) {
		for i, u := range out.Row(v) {
			if !g.Undirected() || v < u {
				text = fmt.Appendln(text, v, u, out.Weight(out.Offsets[v]+int64(i)))
			}
		}
	}
	path := filepath.Join(b.TempDir(), "edges")
	must(0, os.WriteFile(path, text, 0o666))
	args := []string{"testdata/igraph_times.py", path, strconv.Itoa(g.Len()), strconv.FormatBool(!g.Undirected())}
	must(0, json.Unmarshal([]byte(spawn(debianPython, append(args, programs...)...).stdout), &outcomes))
	return outcomes
}

// BenchmarkIgraph runs in sync, with the graph's views built, as igraph has its own.
func BenchmarkIgraph(b *testing.B) {
	if exec.Command(debianPython, "-c", "import igraph").Run() != nil {
		b.Skip("python3-igraph is not installed")
	}
	for _, name := range slices.Sorted(maps.Keys(analytics)) {
		b.Run(name, func(b *testing.B) {
			graphs, limit := allGraphs, 3.0
			if name == "betweenness" {
				graphs = graphs[:2]
			}
			var ratios, qualities []float64
			for _, graphName := range graphs {
				g := realGraph(b, graphName)
				if name == "msf" {
					g = withLengths(g)
				}
				g.View(graph.In)
				g.View(graph.Both)
				theirs := inIgraph(b, g, name)[name]
				var answers []func() float64
				seconds := race(3, func() { answers = append(answers, analytics[name](g, pregel.Options{Seed: uint64(len(answers) + 1)})) })[0]
				quality := (answers[0]() + answers[1]() + answers[2]()) / 3 / theirs.Answer
				if name != "leiden" && math.Abs(quality-1) > 1e-9 {
					b.Errorf("%s: got %v, and igraph %v", graphName, answers[0](), theirs.Answer)
				}
				b.Logf("%s: %.3f s, %.2f of igraph's; answer %.4f of igraph's", graphName, seconds, seconds/theirs.Seconds, quality)
				ratios, qualities = append(ratios, seconds/theirs.Seconds), append(qualities, quality)
			}
			if name == "leiden" {
				limit = 1
				record(b, "leiden: modularity over igraph's, in thousandths", 1000*geomean(qualities), target{})
				record(b, "leiden: the same on the worst graph", 1000*slices.Min(qualities), atLeast(995))
			}
			record(b, name+": time over igraph's", geomean(ratios), atMost(limit))
			record(b, name+": the same on the worst graph", slices.Max(ratios), atMost(10))
		})
	}
}
