package speed

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/programs/partition"
)

// midway returns the labels half-way through a run, which is what the baseline
// sweeps: neither random nor settled, like those of the run's mean step.
func midway(a partition.Partitioner, p *partition.Problem, at int) (labels []uint8) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r, _ := a.Partition(ctx, p, partition.Options{Observer: func(step int, _ func() []uint32) {
		if step == at {
			cancel()
		}
	}})
	for _, label := range r.Labels {
		labels = append(labels, uint8(label))
	}
	return labels
}

// BenchmarkSteps times the mean step of whole tuned runs, each in its default mode.
func BenchmarkSteps(b *testing.B) {
	graphs := map[string]func(*testing.B) *graph.Graph{
		"email-Enron":      func(b *testing.B) *graph.Graph { return realGraph(b, "email-Enron") },
		"soc-Slashdot0902": func(b *testing.B) *graph.Graph { return realGraph(b, "soc-Slashdot0902") },
		"R-MAT 16":         func(*testing.B) *graph.Graph { return rmat(16) },
	}
	for _, name := range []string{"email-Enron", "soc-Slashdot0902", "R-MAT 16"} {
		for i, a := range tuned {
			b.Run(name+"/"+a.name, func(b *testing.B) {
				g, mode := graphs[name](b), barrierModes[i]
				const sweepsTimed = 50
				labels := midway(a, problem(g, 32), 145)
				steps := map[[2]int]float64{}
				run := func(k, workers int) func() {
					p := problem(g, k)
					return func() {
						steps[[2]int{k, workers}] = float64(solve(a, p, pregel.Options{Mode: mode, Workers: workers}).Steps)
					}
				}
				sweep := func(workers int) func() { return func() { sweeps(g.View(graph.Both), labels, workers, sweepsTimed) } }
				contenders := []func(){sweep(1), run(32, 1), sweep(2), run(32, 2)}
				if a.name == "revolver" {
					contenders = append(contenders, run(8, 2), run(256, 2))
				}
				t := race(3, contenders...)
				one, two := t[1]/steps[[2]int{32, 1}], t[3]/steps[[2]int{32, 2}]
				b.Logf("a sweep takes %.3f ms with one worker and %.3f with two; a step %.3f and %.3f", 1e3*t[0]/sweepsTimed, 1e3*t[2]/sweepsTimed, 1e3*one, 1e3*two)
				row := fmt.Sprintf("%s, %s: ", a.name, name)
				record(b, row+"sweeps a step, one worker", one/(t[0]/sweepsTimed), atMost([]float64{2, 6}[i]))
				record(b, row+"sweeps a step, two workers", two/(t[2]/sweepsTimed), atMost([]float64{2, 6}[i]))
				record(b, row+"speed of two workers over one", one/two, atLeast(1.6))
				if a.name == "revolver" {
					record(b, row+"a step at k=256 over k=8", t[5]/steps[[2]int{256, 2}]/(t[4]/steps[[2]int{8, 2}]), atMost(2.5))
				}
			})
		}
	}
}

func BenchmarkAllocations(b *testing.B) {
	p := problem(rmat(16), 32)
	for i, a := range tuned {
		var before, after runtime.MemStats
		must(a.Partition(context.Background(), p, partition.Options{Engine: pregel.Options{Mode: barrierModes[i]}, Observer: func(step int, _ func() []uint32) {
			if stats := map[int]*runtime.MemStats{50: &before, 150: &after}[step]; stats != nil {
				runtime.ReadMemStats(stats)
			}
		}}))
		record(b, fmt.Sprintf("%s: allocations a step, on %d vertices", a.name, p.Graph().Len()), float64(after.Mallocs-before.Mallocs)/100, target{})
	}
}
