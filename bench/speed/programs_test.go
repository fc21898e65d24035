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
	"sync"
	"testing"

	"github.com/superstep/superstep/bench/generate"
	"github.com/superstep/superstep/programs/lcc"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/bfs"
	"github.com/superstep/superstep/programs/pagerank"
	"github.com/superstep/superstep/programs/sssp"
	"github.com/superstep/superstep/programs/wcc"
)

// A testbed is a graph on which the standard programs are timed.
type testbed struct {
	name  string
	graph func(*testing.B) *graph.Graph
	// The most that the best mode's time should be over GAP's.
	bfs, sssp, wcc, lcc float64
}

var testbeds = []testbed{
	{"R-MAT 20", func(*testing.B) *graph.Graph { return rmat20() }, 1.5, 1.5, 2, 1.5},
	{"USA-road-NY", func(b *testing.B) *graph.Graph { return realGraph(b, "USA-road-NY") }, 1.5, 2.5, 8, 0},
	{"thinned grid", func(*testing.B) *graph.Graph { return thinnedGrid() }, 1.5, 2.5, 8, 0},
}

// thinnedGrid is like a road graph of a million vertices.
var thinnedGrid = sync.OnceValue(func() *graph.Graph {
	return must(must(generate.Grid(generate.GridOptions{Width: 1024, Height: 1024, Keep: 0.65, Seed: 1})).Graph())
})

func BenchmarkPrograms(b *testing.B) {
	for _, bed := range testbeds {
		on := func(program string, f func(b *testing.B, row string, g *graph.Graph)) {
			b.Run(bed.name+"/"+program, func(b *testing.B) { f(b, program+", "+bed.name, bed.graph(b)) })
		}
		on("pagerank", racePageRank)
		on("bfs", func(b *testing.B, row string, g *graph.Graph) {
			source := hub(g)
			raceModes(b, row, g, &bfs.Program{Source: source}, gapKernel(b, "bfs", g, "-r", fmt.Sprint(source)), bed.bfs, func() []uint32 { return queueBFS(g, source) })
		})
		on("wcc", func(b *testing.B, row string, g *graph.Graph) {
			raceModes(b, row, g, &wcc.Program{}, gapKernel(b, "cc", g), bed.wcc, func() []uint32 { return unionFind(g) })
		})
		on("sssp", func(b *testing.B, row string, g *graph.Graph) {
			g, source := withLengths(g), hub(g)
			raceModes(b, row, g, &sssp.Program{Source: source}, bestDelta(gapKernel(b, "sssp", g, "-r", fmt.Sprint(source))), bed.sssp, func() []float64 { return dijkstra(g, source) })
		})
		if bed.lcc > 0 {
			on("lcc", func(b *testing.B, row string, g *graph.Graph) {
				g.View(graph.Both)
				t := race(1, func() { must(pregel.Run(context.Background(), g, &lcc.Program{}, pregel.Options{})) })
				if record(b, row+": seconds", t[0], target{}); os.Getenv(gapVariable) != "" {
					theirs := gapKernel(b, "tc", g).run(1)
					record(b, fmt.Sprintf("%s: over GAP's triangle count (%.1f s)", row, theirs), t[0]/theirs, atMost(bed.lcc))
				}
			})
		}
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

// raceModes times a program in each mode, beside GAP's kernel and the best
// sequential algorithm, whose answer each mode must give.
func raceModes[S comparable](b *testing.B, row string, g *graph.Graph, p pregel.Program[S, S], gap kernel, overGAP float64, sequential func() []S) {
	var results [3]pregel.Result[S]
	var contenders []func()
	for mode := range results {
		contenders = append(contenders, func() {
			results[mode] = must(pregel.Run(context.Background(), g, p, pregel.Options{Mode: pregel.Mode(mode)}))
		})
	}
	contenders[0]() // This builds the views.
	var theirs []float64
	t := race(7, append(contenders, func() { sequential() }, func() {
		if gap != nil {
			theirs = append(theirs, gap.run(3))
		}
	})...)
	if gap != nil {
		record(b, fmt.Sprintf("%s: best mode over GAP (%.1f ms)", row, 1e3*median(theirs)), slices.Min(t[:3])/median(theirs), atMost(overGAP))
	}
	record(b, row+": ms, best sequential", 1e3*t[3], target{})
	recordModes(b, row, t, func(mode int) int { return results[mode].Supersteps })
	want := sequential()
	for mode, r := range results {
		if !slices.Equal(r.States, want) {
			b.Errorf("%s gives another answer", pregel.Mode(mode))
		}
	}
}

func recordModes(b *testing.B, row string, t []float64, supersteps func(mode int) int) {
	record(b, fmt.Sprintf("%s: ms, sync (%d supersteps)", row, supersteps(0)), 1e3*t[0], target{})
	record(b, fmt.Sprintf("%s: async (%d) over sync", row, supersteps(1)), t[1]/t[0], atMost(1.25))
	record(b, fmt.Sprintf("%s: barrierless (%d) over sync", row, supersteps(2)), t[2]/t[0], atMost(2))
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
		record(b, row+": over C with OpenMP", t[1]/median(inC), atMost(1.1))
		theirs = append(theirs, firstRank)
	}
	if !slices.EqualFunc(append(ours, ours[0])[:len(theirs)], theirs, func(x, y float64) bool { return math.Abs(x/y-1) < 1e-9 }) {
		b.Error("a baseline gives other ranks")
	}
	var results [3]pregel.Result[float64]
	var contenders []func()
	for mode := range results {
		contenders = append(contenders, func() {
			results[mode] = must(pagerank.New().Run(context.Background(), g, pregel.Options{Mode: pregel.Mode(mode)}))
		})
	}
	recordModes(b, row+", to 1e-9", race(3, contenders...), func(mode int) int { return results[mode].Supersteps })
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
