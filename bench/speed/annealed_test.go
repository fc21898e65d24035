package speed

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
	"github.com/superstep/superstep/programs/spinner"
)

var annealedRevolver = revolver.New(partition.Annealed)

// overMETIS returns the geometric mean of a cut over METIS's, at k = 8 and 32
// with six seeds. local makes one run.
func overMETIS(b *testing.B, graphs []string, local func(graph string, k int, seed uint64) float64) float64 {
	var ratios []float64
	for _, name := range graphs {
		for _, k := range []int{8, 32} {
			theirs, _ := peer(b, name, k, "metis")
			for seed := range uint64(6) {
				ratios = append(ratios, (1-local(name, k, seed+1))/(1-theirs))
			}
		}
	}
	return geomean(ratios)
}

// runs returns overMETIS's local for a partitioner, which also adds up the seconds.
func runs(b *testing.B, a partition.Partitioner, o pregel.Options, seconds *float64) func(string, int, uint64) float64 {
	return func(name string, k int, seed uint64) float64 {
		p := problem(realGraph(b, name), k)
		var labels []uint32
		o.Seed = seed
		if t := race(1, func() { labels = solve(a, p, o).Labels }); seconds != nil {
			*seconds += t[0]
		}
		return must(p.Evaluate(labels)).LocalEdges
	}
}

func BenchmarkAnnealedQuality(b *testing.B) {
	async := pregel.Options{Mode: pregel.Async}
	cut := func(a partition.Partitioner, o pregel.Options, graphs ...string) float64 {
		return overMETIS(b, graphs, runs(b, a, o, nil))
	}
	record(b, "annealed revolver, async: cut over METIS's", cut(annealedRevolver, async, social...), atMost(0.935))
	record(b, "annealed revolver, sync: cut over METIS's", cut(annealedRevolver, pregel.Options{}, social...), atMost(0.945))
	record(b, "annealed spinner, async: cut over METIS's", cut(spinner.New(partition.Annealed), async, social...), atMost(0.965))
	record(b, "annealed spinner, sync: cut over METIS's", cut(spinner.New(partition.Annealed), pregel.Options{}, social...), target{})
	record(b, "annealed revolver, async, copter2: cut over METIS's", cut(annealedRevolver, async, "copter2"), atMost(1.2))
	record(b, "annealed revolver, async, cnr-2000: cut over METIS's", cut(annealedRevolver, async, "cnr-2000"), atMost(1.05))
	record(b, "multilevel, refined by annealed revolver: cut over METIS's", cut(multilevel.Multilevel{Refiner: annealedRevolver}, async, social...), target{})
	record(b, "multilevel: cut over METIS's", cut(multilevel.Multilevel{}, async, social...), target{})
}

func BenchmarkAnnealedTime(b *testing.B) {
	for i, mode := range barrierModes {
		var ratios []float64
		for _, name := range social {
			for _, k := range []int{8, 32} {
				p, o := problem(realGraph(b, name), k), pregel.Options{Mode: mode}
				t := race(3, func() { solve(annealedRevolver, p, o) }, func() { solve(revolver.New(partition.Tuned), p, o) })
				ratios = append(ratios, t[0]/t[1])
			}
		}
		record(b, fmt.Sprintf("annealed revolver, %s: time over tuned's", mode), geomean(ratios), atMost([]float64{0.7, 0.6}[i]))
	}
}

func BenchmarkAnnealedWorkers(b *testing.B) {
	cut := func(workers int) float64 {
		return overMETIS(b, social, runs(b, annealedRevolver, pregel.Options{Mode: pregel.Async, Workers: workers}, nil))
	}
	one := cut(1)
	for _, workers := range []int{8, 32} {
		record(b, fmt.Sprintf("annealed revolver, async: cut with %d workers over one's", workers), cut(workers)/one, atMost(1.02))
	}
	for _, name := range social {
		must(graphio.WriteFile(b.Context(), filepath.Join(scratch, name+".txt"), realGraph(b, name), graphio.WriteOptions{}))
	}
	record(b, "annealed revolver, async: cut on 3 ranks over one worker's", overMETIS(b, social, func(name string, k int, seed uint64) float64 {
		return mpirun(b, 3, "partition", filepath.Join(scratch, name+".txt"), "-k", strconv.Itoa(k), "--seed", fmt.Sprint(seed)).Local
	})/one, atMost(1.02))
}

// BenchmarkLearning sets Revolver beside Spinner, which differs only in having
// no probabilities, at equal steps and at about equal time.
func BenchmarkLearning(b *testing.B) {
	for _, mode := range barrierModes {
		o, rival := pregel.Options{Mode: mode}, spinner.New(partition.Annealed)
		var own, equalSteps, equalTime float64
		cut := overMETIS(b, social, runs(b, annealedRevolver, o, &own))
		record(b, fmt.Sprintf("%s: annealed revolver's cut over METIS's", mode), cut, target{})
		cut = overMETIS(b, social, runs(b, rival, o, &equalSteps))
		record(b, fmt.Sprintf("%s: spinner's, in as many steps and %.2f of the time", mode, equalSteps/own), cut, target{})
		rival.MaxSteps = int(math.Round(float64(rival.MaxSteps) * own / equalSteps))
		cut = overMETIS(b, social, runs(b, rival, o, &equalTime))
		record(b, fmt.Sprintf("%s: spinner's, in %d steps and %.2f of the time", mode, rival.MaxSteps, equalTime/own), cut, target{})
	}
}

func BenchmarkAnnealedLarge(b *testing.B) {
	path := generated("rmat", "--scale", "20", "--degree", "16")
	for _, steps := range []string{"40", "80"} {
		run := superstep("partition", path, "-k", "32", "--max-steps", steps)
		record(b, fmt.Sprintf("annealed revolver, R-MAT 20, k=32: local edges after %s steps (%.0f s)", steps, run.Compute), run.Local, atLeast(0.103))
	}
	path = generated("grid", "--scale", "20")
	for _, k := range []string{"2", "256", "4096"} {
		memory := func(variant string) float64 {
			return superstep("partition", path, "-k", k, "--max-steps", "10", "--variant", variant).bytes
		}
		record(b, "annealed revolver, a grid of 2^20, k="+k+": peak memory over tuned's", memory("annealed")/memory("tuned"), atMost(1))
	}
}
