package speed

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/bfs"
	"github.com/superstep/superstep/programs/pagerank"
	"github.com/superstep/superstep/programs/sssp"
	"github.com/superstep/superstep/programs/wcc"
)

func BenchmarkPrograms(b *testing.B) {
	for _, name := range []string{"R-MAT 20", "USA-road-NY"} {
		on := func(program string, f func(b *testing.B, row string, g *graph.Graph)) {
			b.Run(name+"/"+program, func(b *testing.B) {
				if name == "R-MAT 20" {
					f(b, program+", "+name, rmat20())
				} else {
					f(b, program+", "+name, realGraph(b, name))
				}
			})
		}
		on("pagerank", racePageRank)
		on("bfs", func(b *testing.B, row string, g *graph.Graph) {
			source := hub(g)
			raceModes(b, row, g, &bfs.Program{Source: source}, func(d uint32) uint32 { return d },
				func(workers int) []uint32 { return handBFS(g, workers, source) }, func() []uint32 { return queueBFS(g, source) })
		})
		on("wcc", func(b *testing.B, row string, g *graph.Graph) {
			raceModes(b, row, g, &wcc.Program{}, func(label uint32) uint64 { return uint64(label) },
				func(workers int) []uint64 { return handWCC(g, workers) }, func() []uint32 { return unionFind(g) })
		})
		on("sssp", func(b *testing.B, row string, g *graph.Graph) {
			g, source := withLengths(g), hub(g)
			raceModes(b, row, g, &sssp.Program{Source: source}, math.Float64bits,
				func(workers int) []uint64 { return handSSSP(g, workers, source) }, func() []float64 { return dijkstra(g, source) })
		})
	}
}

// hub returns the vertex with the most arcs.
func hub(g *graph.Graph) (best uint32) {
	out := g.View(graph.Out)
	for v := range uint32(g.Len()) {
		if out.Degree(v) > out.Degree(best) {
			best = v
		}
	}
	return best
}

// withLengths gives each edge a length from 1 to 255, by a hash of its ends.
func withLengths(g *graph.Graph) *graph.Graph {
	out := *g.View(graph.Out)
	for v := range uint32(g.Len()) {
		for _, u := range out.Row(v) {
			h := (uint64(min(u, v))<<32 | uint64(max(u, v))) * 0x9e3779b97f4a7c15
			out.Weights = append(out.Weights, float64(1+(h^h>>32)*0xbf58476d1ce4e5b9>>40%255))
		}
	}
	return must(graph.FromView(out, graph.Attributes{}))
}

// raceModes times a program in each mode, beside the same algorithm by hand and
// the best sequential one. All must give the same answer.
func raceModes[S, H comparable](b *testing.B, row string, g *graph.Graph, p pregel.Program[S, S], asHand func(S) H, hand func(workers int) []H, sequential func() []S) {
	var results [3]pregel.Result[S]
	contenders := []func(){func() { hand(runtime.GOMAXPROCS(0)) }, func() { sequential() }}
	for mode := range results {
		contenders = append(contenders, func() {
			results[mode] = must(pregel.Run(context.Background(), g, p, pregel.Options{Mode: pregel.Mode(mode)}))
		})
	}
	contenders[2]() // This builds the views.
	t := race(3, append(contenders, func() { hand(1) })...)
	t[0] = min(t[0], t[5]) // Where threads only get in each other's way, the baseline does without.
	record(b, fmt.Sprintf("%s: sync over hand-written (%.1f ms)", row, 1e3*t[0]), t[2]/t[0], atMost(2))
	record(b, row+": ms, best sequential", 1e3*t[1], target{})
	want := sequential()
	for mode, r := range results {
		record(b, fmt.Sprintf("%s: ms, %s (%d steps)", row, pregel.Mode(mode), r.Supersteps), 1e3*t[2+mode], target{})
		if !slices.Equal(r.States, want) {
			b.Errorf("%s gives another answer", pregel.Mode(mode))
		}
	}
	if !slices.EqualFunc(want, hand(2), func(s S, h H) bool { return asHand(s) == h }) {
		b.Error("the baseline gives another answer")
	}
}

func racePageRank(b *testing.B, row string, g *graph.Graph) {
	const iterations = 20
	var ours, theirs []float64
	g.View(graph.In)
	// The C program times itself, and takes its turns with the others.
	var inC []float64
	var firstRank float64
	runC, err := openMP(b, g, iterations)
	t := race(7, func() { theirs = handPageRank(g, runtime.GOMAXPROCS(0), iterations) }, func() {
		ours = must(pagerank.PageRank{Damping: 0.85, Iterations: iterations}.Run(context.Background(), g, pregel.Options{})).States
	}, func() {
		if err == nil {
			inC = append(inC, 0)
			must(fmt.Sscan(spawn(runC[0], runC[1:]...).stdout, &inC[len(inC)-1], &firstRank))
		}
	})
	record(b, fmt.Sprintf("%s: over hand-written Go (%.2f ms a step)", row, 1e3*t[0]/iterations), t[1]/t[0], atMost(1.2))
	if err != nil {
		b.Log("no C baseline:", err)
	} else {
		record(b, row+": over C with OpenMP", t[1]/median(inC), atMost(1.3))
		theirs = append(theirs, firstRank)
	}
	if !slices.EqualFunc(append(ours, ours[0])[:len(theirs)], theirs, func(x, y float64) bool { return math.Abs(x/y-1) < 1e-9 }) {
		b.Error("a baseline gives other ranks")
	}
	for mode := range pregel.Barrierless + 1 {
		var r pregel.Result[float64]
		t := race(1, func() {
			r = must(pagerank.PageRank{Damping: 0.85, Tolerance: 1e-4}.Run(context.Background(), g, pregel.Options{Mode: mode}))
		})
		record(b, fmt.Sprintf("%s: ms to a tolerance of 1e-4, %s (%d steps)", row, mode, r.Supersteps), 1e3*t[0], target{})
	}
}

// openMP builds the C baseline, and returns its command line.
func openMP(b *testing.B, g *graph.Graph, iterations int) ([]string, error) {
	binaryPath, input, in := filepath.Join(b.TempDir(), "pagerank"), filepath.Join(b.TempDir(), "graph"), g.View(graph.In)
	if err := exec.Command("cc", "-O3", "-march=native", "-fopenmp", "testdata/pagerank.c", "-o", binaryPath).Run(); err != nil {
		return nil, err
	}
	var data []byte
	for _, array := range []any{g.View(graph.Out).Offsets, in.Offsets, in.Targets} {
		data = must(binary.Append(data, binary.NativeEndian, array))
	}
	return []string{binaryPath, input, fmt.Sprint(g.Len()), fmt.Sprint(len(in.Targets)), fmt.Sprint(iterations)}, os.WriteFile(input, data, 0o666)
}
