package speed

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/multilevel"
	"github.com/superstep/superstep/programs/partition"
)

// meshes returns the graphs of Walshaw's archive, and their best known bisections.
func meshes(b *testing.B) (graphs []*graph.Graph, best []float64) {
	for _, row := range rows(b, "meshes/best.tsv") {
		g, _, err := graphio.ReadFile(context.Background(), filepath.Join(os.Getenv("SUPERSTEP_DATA"), "meshes", row[0]), graphio.Options{})
		graphs, best = append(graphs, must(g, err)), append(best, must(strconv.ParseFloat(row[3], 64)))
	}
	return graphs, best
}

func pose(g *graph.Graph, spec partition.Spec) *partition.Problem {
	spec.Epsilon = partition.DefaultEpsilon
	return must(partition.NewProblem(g, spec))
}

func BenchmarkBisections(b *testing.B) {
	graphs, best := meshes(b)
	for preset, bound := range map[multilevel.Preset]float64{multilevel.Default: 1.10, multilevel.Strong: 1.03} {
		var cuts []float64
		for i, g := range graphs {
			p := pose(g, partition.Spec{K: 2, Balance: partition.ByVertices})
			for seed := range uint64(3) {
				cuts = append(cuts, must(p.Evaluate(solve(multilevel.Multilevel{Preset: preset}, p, pregel.Options{Seed: seed + 1}).Labels)).EdgeCut/best[i])
			}
		}
		record(b, fmt.Sprintf("multilevel %s, bisections of meshes: cut over the best known", preset), geomean(cuts), atMost(bound))
	}
}

// againstMETIS records the cut over gpmetis's on the same problems, and how many runs miss a demand.
func againstMETIS(b *testing.B, name string, a partition.Partitioner, mode pregel.Mode, graphs []*graph.Graph, spec partition.Spec, ks []int, bound float64) {
	var cuts []float64
	var flags []string
	if spec.Connected {
		flags = []string{"-contig"}
	}
	missed := 0.0
	for _, g := range graphs {
		for _, spec.K = range ks {
			p := pose(g, spec)
			path := metisFile(b, p)
			for seed := 1; seed <= 3; seed++ {
				_, theirs := gpmetis(path, p, seed, flags...)
				labels := solve(a, p, pregel.Options{Mode: mode, Seed: uint64(seed)}).Labels
				m := must(p.Evaluate(labels))
				if cuts = append(cuts, (1-m.LocalEdges)/theirs); !m.Balanced || spec.Connected && slices.Max(must(p.Structure(labels)).Pieces) > 1 {
					missed++
					b.Logf("%d vertices, k=%d, seed %d: missed, with load %.4f", g.Len(), spec.K, seed, m.MaxNormalizedLoad)
				}
			}
		}
	}
	record(b, name+": cut over gpmetis's", geomean(cuts), atMost(bound))
	record(b, name+": runs that miss a demand", missed, atMost(0))
}

func BenchmarkMeshes(b *testing.B) {
	graphs, _ := meshes(b)
	spec := partition.Spec{Balance: partition.ByVertices}
	againstMETIS(b, "multilevel, meshes", multilevel.Multilevel{}, pregel.Sync, graphs, spec, []int{16, 64}, 0.95)
	spec.Connected = true
	againstMETIS(b, "multilevel --connected, meshes", multilevel.Multilevel{}, pregel.Sync, graphs, spec, []int{16, 64}, 1)
	againstMETIS(b, "multilevel --connected, roads", multilevel.Multilevel{}, pregel.Sync, []*graph.Graph{realGraph(b, "USA-road-NY")}, spec, []int{16, 64}, 1)
}

func BenchmarkTwoLoads(b *testing.B) {
	var graphs []*graph.Graph
	for _, name := range allGraphs {
		graphs = append(graphs, realGraph(b, name))
	}
	spec, ks := partition.Spec{Balance: "edges,vertices"}, []int{8, 32}
	againstMETIS(b, "revolver, two loads", annealed[1], pregel.Async, graphs[:len(social)], spec, ks, 1)
	againstMETIS(b, "multilevel, two loads", multilevel.Multilevel{}, pregel.Sync, graphs, spec, ks, 0.95)
}
