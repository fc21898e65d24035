package speed

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/metis"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
)

// metisFile writes a problem as gpmetis takes it. Both programs read this file.
func metisFile(b *testing.B, p *partition.Problem) string {
	if _, err := exec.LookPath("gpmetis"); err != nil {
		b.Skip("gpmetis is not on the PATH")
	}
	path := filepath.Join(scratch, "problem.graph")
	return must(path, metis.WriteProblem(path, p))
}

// gpmetis returns the run, and its cut by our metric.
func gpmetis(path string, p *partition.Problem, seed int, flags ...string) (seconds, cut float64) {
	run := spawn("gpmetis", append(flags, "-ufactor=50", fmt.Sprint("-seed=", seed), path, strconv.Itoa(p.K()))...)
	labels := must(graphio.ReadPartition(fmt.Sprintf("%s.part.%d", path, p.K()), p.Graph(), graphio.PartitionOptions{Format: graphio.PartitionMETIS})).Labels
	return run.seconds, 1 - must(p.Evaluate(labels)).LocalEdges
}

func ours(path string, k, seed int, preset string) (seconds, cut float64) {
	run := spawn(command(), "partition", path, "-a", "multilevel", "--preset", preset, "-k", strconv.Itoa(k), "--seed", strconv.Itoa(seed), "--json", "-o", path+".tsv")
	return run.seconds, 1 - run.Local
}

func BenchmarkMultilevel(b *testing.B) {
	for i, preset := range []string{"fast", "default", "strong"} {
		b.Run(preset, func(b *testing.B) {
			var cuts, times []float64
			for _, name := range allGraphs {
				path := metisFile(b, problem(realGraph(b, name), 2))
				for _, k := range []int{8, 32} {
					for seed := 1; seed <= 3; seed++ {
						theirTime, theirCut := gpmetis(path, problem(realGraph(b, name), k), seed)
						if local, _ := peer(b, name, k, "metis"); local < 0.99 { // Else the record has too few digits.
							theirCut = 1 - local
						}
						seconds, cut := ours(path, k, seed, preset)
						cuts, times = append(cuts, cut/theirCut), append(times, seconds/theirTime)
					}
				}
			}
			b.Logf("by graph, k and seed: cuts %.3f, times %.2f", cuts, times)
			record(b, "multilevel "+preset+": cut over METIS's", geomean(cuts), atMost([]float64{1.10, 0.925, 0.89}[i]))
			record(b, "multilevel "+preset+": time over gpmetis's", geomean(times), atMost([]float64{0.5, 1, 15}[i]))
		})
	}
}

func BenchmarkLargeMultilevel(b *testing.B) {
	p := problem(rmat20(), 32)
	path := metisFile(b, p)
	theirTime, theirCut := gpmetis(path, p, 1)
	seconds, cut := ours(path, 32, 1, "default")
	record(b, "multilevel default, R-MAT 20, k=32: cut over gpmetis's", cut/theirCut, atMost(1))
	record(b, fmt.Sprintf("multilevel default, R-MAT 20, k=32: time over gpmetis's (%.0f s)", theirTime), seconds/theirTime, atMost(0.167))
}

// rewired returns g with one edge in a hundred replaced by a random one.
func rewired(g *graph.Graph) *graph.Graph {
	r, n := rand.New(rand.NewPCG(1, 1)), uint32(g.Len())
	var edges []graph.Edge
	for v := range n {
		for _, u := range g.View(graph.Out).Row(v) {
			if e := (graph.Edge{From: v, To: u}); !g.Undirected() || v < u {
				if r.IntN(100) == 0 {
					e = graph.Edge{From: r.Uint32N(n), To: r.Uint32N(n)}
				}
				edges = append(edges, e)
			}
		}
	}
	return must(graph.FromEdges(g.Len(), edges, graph.BuildOptions{Undirected: g.Undirected()}))
}

// BenchmarkIncremental gives the worst of three graphs of different kinds.
func BenchmarkIncremental(b *testing.B) {
	for _, a := range append(annealed[:2:2], contender{"multilevel", multilevel.Multilevel{}}) {
		moved, grown, resized, kept, time := 0.0, 0.0, 0.0, 2.0, 0.0
		for _, name := range []string{"email-Enron", "cit-HepPh", "copter2"} {
			g := realGraph(b, name)
			earlier, changed := solve(a, problem(g, 32), pregel.Options{}).Labels, problem(rewired(g), 32)
			var fresh, warm []uint32
			from := func(g *graph.Graph, k int) (share float64) {
				warm = solve(a, must(partition.NewProblem(g, partition.Spec{K: k, Epsilon: partition.DefaultEpsilon, From: earlier})), pregel.Options{}).Labels
				for v := range warm {
					if warm[v] != earlier[v] {
						share += 1 / float64(len(warm))
					}
				}
				return share
			}
			grown = max(grown, from(g, 33))
			for _, k := range []int{16, 64} {
				from(g, k)
				p := problem(g, k)
				resized = max(resized, must(p.Evaluate(warm)).EdgeCut/must(p.Evaluate(solve(a, p, pregel.Options{}).Labels)).EdgeCut)
			}
			t := race(5, func() { fresh = solve(a, changed, pregel.Options{}).Labels }, func() { moved = max(moved, from(changed.Graph(), 32)) })
			kept, time = min(kept, must(changed.Evaluate(warm)).LocalEdges/must(changed.Evaluate(fresh)).LocalEdges), max(time, t[1]/t[0])
		}
		record(b, a.name+" --from, 1% of edges changed: share moved", moved, atMost(0.05))
		record(b, a.name+" --from, 1% of edges changed: local edges over a fresh run's", kept, atLeast(0.98))
		record(b, a.name+" --from, 1% of edges changed: time over a fresh run's", time, atMost(0.333))
		record(b, a.name+" --from, k=32 to 33: share moved", grown, atMost(0.1))
		record(b, a.name+" --from, k=32 to 16 or 64: cut over a fresh run's", resized, atMost(1.3))
	}
}
