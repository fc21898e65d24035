package speed

import (
	"fmt"
	"math"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/programs/partition"
	"github.com/superstep/superstep/programs/revolver"
	"github.com/superstep/superstep/programs/spinner"
)

var barrierModes = []pregel.Mode{pregel.Sync, pregel.Async}

type contender struct {
	name string
	partition.Partitioner
}

var (
	tuned    = []contender{{"spinner", spinner.New(partition.Tuned)}, {"revolver", revolver.New(partition.Tuned)}}
	annealed = []contender{{"spinner", spinner.New(partition.Annealed)}, {"revolver", revolver.New(partition.Annealed)}}
)

func BenchmarkTunedQuality(b *testing.B) {
	for _, a := range tuned {
		for _, mode := range barrierModes {
			b.Run(a.name+"/"+mode.String(), func(b *testing.B) {
				var own, ratios []float64
				for _, name := range social {
					for _, k := range []int{8, 32} {
						local := overSeeds(a, problem(realGraph(b, name), k), mode, 3)
						prototype, _ := peer(b, name, k, "prototype-"+a.name)
						own, ratios = append(own, local), append(ratios, local/prototype)
					}
				}
				b.Logf("against the prototype, by graph and k: %.3f", ratios)
				record(b, fmt.Sprintf("tuned %s, %s: local edges", a.name, mode), geomean(own), target{})
				record(b, fmt.Sprintf("tuned %s, %s: over the prototype's", a.name, mode), geomean(ratios), atLeast(0.99))
			})
		}
	}
}

// BenchmarkPaperQuality takes the paper's ten seeds, since one moves a row by up to 0.07.
func BenchmarkPaperQuality(b *testing.B) {
	var gaps []float64
	near := 0.0
	for _, name := range social {
		for _, k := range []int{8, 32} {
			if authors, ok := peer(b, name, k, "revolver-authors"); ok {
				gap := overSeeds(revolver.New(partition.Paper), problem(realGraph(b, name), k), pregel.Async, 10) - authors
				if gaps = append(gaps, gap); math.Abs(gap) <= 0.04 {
					near++
				}
			}
		}
	}
	b.Logf("less the authors' local edges, by graph and k: %+.3f", gaps)
	record(b, "paper revolver: rows of 11 within 0.04 of the authors' program", near, atLeast(8))
}
