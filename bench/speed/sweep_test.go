package speed

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/metis"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
)

// A sweepCase is one problem on which no partitioner may fall off a cliff.
type sweepCase struct {
	name string
	seed uint64
	*partition.Problem
}

// sweepCases returns each shape with each kind of load, k and ε.
func sweepCases(seed uint64, n int) (cases []sweepCase) {
	for _, s := range shapes {
		for _, heaviest := range []int64{0, 1, 100} {
			g := s.build(seed, n, heaviest)
			loads := map[int64]string{0: "degrees", 1: "unit loads", 100: "random loads"}[heaviest]
			for _, k := range []int{2, 7, 32, g.Len() / 5} {
				for _, epsilon := range []float64{0, 0.001, 0.05, 5} {
					name := fmt.Sprintf("%s of %d, %s, k=%d, ε=%v, seed %d", s.name, g.Len(), loads, k, epsilon, seed)
					cases = append(cases, sweepCase{name, seed, must(partition.NewProblem(g, partition.Spec{K: k, Epsilon: epsilon}))})
				}
			}
		}
	}
	return cases
}

// A finding is how one partitioner did in one case.
type finding struct {
	subject string
	value   float64
	target
}

func (c sweepCase) run() (findings []finding) {
	measure := func(a partition.Partitioner, mode pregel.Mode) partition.Metrics {
		return must(c.Evaluate(solve(a, c.Problem, pregel.Options{Mode: mode, Workers: 1, Seed: c.seed}).Labels))
	}
	chance, best := measure(partition.Hash{}, pregel.Sync).LocalEdges, measure(multilevel.Multilevel{}, pregel.Sync)
	if rival, err := (metis.METIS{}).Partition(context.Background(), c.Problem, partition.Options{Engine: pregel.Options{Seed: c.seed}}); err == nil {
		if theirs := must(c.Evaluate(rival.Labels)); theirs.Balanced && slices.Min(theirs.Sizes) > 0 {
			ratio := (best.EdgeCut - 5) / max(1, theirs.EdgeCut)
			if !best.Balanced {
				ratio = math.Inf(1)
			}
			findings = append(findings, finding{"multilevel: cut, less 5, over gpmetis's", ratio, atMost(1.3)})
		}
	}
	for variant, contenders := range map[partition.Variant][]contender{partition.Annealed: annealed, partition.Tuned: tuned} {
		for _, a := range contenders {
			for _, mode := range barrierModes {
				kept := (measure(a, mode).LocalEdges - chance) / (best.LocalEdges - chance)
				subject := fmt.Sprintf("%s %s, %s: share of multilevel's lead over hash", variant, a.name, mode)
				findings = append(findings, finding{subject, kept, atLeast(map[partition.Variant]float64{partition.Annealed: 0.85, partition.Tuned: 0.7}[variant])})
			}
		}
	}
	return findings
}

// TestSweep takes every seventh case, which meets each shape, load, k and ε.
func TestSweep(t *testing.T) {
	for i, c := range sweepCases(1, 400) {
		if i%7 == 0 && (!testing.Short() || i%49 == 0) {
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				for _, f := range c.run() {
					if !f.met(f.value) {
						t.Errorf("%s is %.3f, want %s %v", f.subject, f.value, f.sign, f.bound)
					}
				}
			})
		}
	}
}

// BenchmarkSweep takes every case at three sizes, and prints those that miss.
func BenchmarkSweep(b *testing.B) {
	cases, misses := map[string]int{}, map[string]float64{}
	for seed, n := range []int{300, 1000, 3000} {
		for _, c := range sweepCases(uint64(seed+1), n) {
			for _, f := range c.run() {
				subject := fmt.Sprint(f.subject, " ", f.sign, " ", f.bound)
				if cases[subject]++; !f.met(f.value) {
					misses[subject]++
					fmt.Printf("%s: %s is %.3f\n", c.name, f.subject, f.value)
				}
			}
		}
	}
	for _, subject := range slices.Sorted(maps.Keys(cases)) {
		record(b, fmt.Sprintf("%s: misses in %d cases", subject, cases[subject]), misses[subject], atMost(0))
	}
}
