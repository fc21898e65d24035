package speed

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// The likes of the paper's graphs. R-MAT leaves over half of its ids unused.
var likes = map[string]string{
	"LJ/10": "rmat --vertices 1000000 --degree 7.1",
	"LJ":    "rmat --vertices 11000000 --degree 6.35",
	"USA":   "grid --width 4950 --height 4950 --keep 0.595",
	"EU":    "rmat --vertices 21000000 --degree 18.7",
}

func like(b *testing.B, name string) string {
	if testing.Short() {
		b.Skip("-short leaves out the paper's sizes")
	}
	return generated(strings.Fields(likes[name])...)
}

var scaleSteps = flag.String("steps", "30", "the steps of each run in BenchmarkScale")

// BenchmarkScale runs each algorithm from an edge list, in a process of its own.
func BenchmarkScale(b *testing.B) {
	for _, name := range []string{"LJ", "USA", "EU"} {
		for _, job := range []string{"revolver", "spinner", "multilevel", "pagerank"} {
			b.Run(name+"/"+job, func(b *testing.B) {
				steps := *scaleSteps
				args := []string{"partition", like(b, name), "-a", job, "-k", "256", "--max-steps", steps, "--variant", "tuned"}
				limit := atMost(1)
				switch job {
				case "multilevel":
					args, limit = append(args[:4], "-k", "32", "--preset", "fast"), target{}
				case "pagerank":
					args, limit = []string{"run", job, args[1], "--iterations", steps}, target{}
				}
				p := superstep(args...)
				record(b, fmt.Sprintf("%s (%.1f M vertices, %.0f M arcs), %s: %.0f s to load, %.1f s to compute, %.1f GB; over 30 B an arc + 150 B a vertex",
					name, p.Vertices/1e6, p.Arcs/1e6, job, p.Load, p.Compute, p.bytes/1e9), p.bytes/(30*p.Arcs+150*p.Vertices), limit)
			})
		}
	}
}

// BenchmarkGrowth runs Revolver to its end on two sizes of one graph.
func BenchmarkGrowth(b *testing.B) {
	var runs [2]process
	var sweep [2]float64
	for i, name := range []string{"LJ/10", "LJ"} {
		path, parts := like(b, name), filepath.Join(scratch, "parts.tsv")
		runs[i] = spawn(command(), "partition", path, "-k", "32", "--variant", "tuned", "--json", "-o", parts)
		g, _, err := graphio.ReadFile(b.Context(), path, graphio.Options{})
		var labels []uint8
		for _, label := range must(graphio.ReadPartition(parts, must(g, err), graphio.PartitionOptions{})).Labels {
			labels = append(labels, uint8(label))
		}
		both := g.View(graph.Both)
		sweep[i] = race(3, func() { sweeps(both, labels, runtime.GOMAXPROCS(0), 5) })[0] / 5
		os.Remove(parts)
	}
	debug.FreeOSMemory()
	small, large := runs[0], runs[1]
	record(b, fmt.Sprintf("LJ, revolver, k=32: the whole run of %.0f steps and %.0f s, in sweeps", large.Steps, large.seconds), large.seconds/sweep[1], atMost(1000))
	row := fmt.Sprintf("%.1f times the arcs: ", large.Arcs/small.Arcs)
	record(b, row+"a Revolver step's growth, if the sweep's were 10", 10*(large.Compute/large.Steps/sweep[1])/(small.Compute/small.Steps/sweep[0]), atMost(13))
	record(b, row+"the memory's growth", large.bytes/small.bytes, atMost(11))
	record(b, row+"the load time's growth", large.Load/small.Load, target{})
}
