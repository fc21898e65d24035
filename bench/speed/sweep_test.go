package speed

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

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
		t := time.Now()
		defer func() {
			if d := time.Since(t); d > time.Second {
				fmt.Printf("SLOW %s %T %v\n", c.name, a, d)
			}
		}()
		return must(c.Evaluate(solve(a, c.Problem, pregel.Options{Mode: mode, Workers: 1, Seed: c.seed}).Labels))
	}
	chance, best := measure(partition.Hash{}, pregel.Sync).LocalEdges, measure(multilevel.Multilevel{}, pregel.Sync)
	if rival, err := (metis.METIS{}).Partition(context.Background(), c.Problem, partition.Options{Engine: pregel.Options{Seed: c.seed}}); err == nil {
		if theirs := must(c.Evaluate(rival.Labels)); theirs.Balanced && !hasEmptyPart(theirs) {
			ratio := (best.EdgeCut - 5) / max(1, theirs.EdgeCut)
			if !best.Balanced {
				ratio = math.Inf(1)
			}
			findings = append(findings, finding{"multilevel: cut, less 5, over gpmetis's", ratio, atMost(1.3)})
		}
	}
	for variant, contenders := range map[partition.Variant][]contender{partition.Annealed: annealed, partition.Tuned: tuned} {
		if !strings.Contains(os.Getenv("ONLY")+" ", string(variant)) && os.Getenv("ONLY") != "" {
			continue
		}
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

func hasEmptyPart(m partition.Metrics) bool {
	for _, size := range m.Sizes {
		if size == 0 {
			return true
		}
	}
	return false
}

func BenchmarkSweep(b *testing.B) {
	var mu sync.Mutex
	var wg sync.WaitGroup
	sem := make(chan int, 2)
	var n, every, seed int
	fmt.Sscan(os.Getenv("SW"), &n, &every, &seed)
	for i, c := range sweepCases(uint64(seed), n) {
		if i%every != 0 || !strings.Contains(c.name, os.Getenv("CASE")) {
			continue
		}
		sem <- 1
		wg.Go(func() {
			all := c.run()
			<-sem
			mu.Lock()
			defer mu.Unlock()
			for _, f := range all {
				subject, _, _ := strings.Cut(f.subject, ":")
				fmt.Printf("R\t%s\t%s\t%.3f\t%v\n", c.name, subject, f.value, f.met(f.value))
			}
		})
	}
	wg.Wait()
}
