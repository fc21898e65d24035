package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregelcli"
)

// shown is how many of the highest ranks, or largest groups, a summary lists.
const shown = 5

// reportTop lists the vertices with the most of something.
func reportTop[T int64 | float64](s *pregelcli.Session, g *graph.Graph, ranks []T, what string) error {
	type vertex struct {
		index uint32
		rank  T
	}
	var top []vertex
	trim := func() {
		slices.SortFunc(top, func(a, b vertex) int { return cmp.Or(cmp.Compare(b.rank, a.rank), cmp.Compare(a.index, b.index)) })
		top = top[:min(shown, len(top))]
	}
	for slot, rank := range ranks {
		if len(top) < shown || rank > top[shown-1].rank {
			top = append(top, vertex{g.Index(uint32(slot)), rank})
			trim()
		}
	}
	top, err := graph.Gather(g, top)
	if err != nil {
		return err
	}
	trim()
	var indexes []uint32
	for _, v := range top {
		indexes = append(indexes, v.index)
	}
	name, err := s.IDs(indexes)
	if err != nil {
		return err
	}
	var listed []map[string]any
	for i, v := range top {
		listed = append(listed, map[string]any{"id": string(name(nil, v.index)), what: v.rank})
		s.Say(fmt.Sprintf("rank %d", i+1), "%s  %s", strings.TrimSuffix(fmt.Sprintf("%.6f", float64(v.rank)), ".000000"), name(nil, v.index))
	}
	s.Record("top", listed)
	return nil
}

func reportReach[T uint32 | float64](s *pregelcli.Session, g *graph.Graph, distances []T, unreached T) error {
	type reach struct {
		count    int
		farthest T
	}
	var own, all reach
	for _, d := range distances {
		if d != unreached {
			own = reach{own.count + 1, max(own.farthest, d)}
		}
	}
	ranks, err := graph.Gather(g, []reach{own})
	for _, r := range ranks {
		all = reach{all.count + r.count, max(all.farthest, r.farthest)}
	}
	s.Record("reached", all.count)
	s.Record("farthest", all.farthest)
	s.Say("reached", "%d of %d vertices, the farthest at %.10g", all.count, g.NumVertices(), float64(all.farthest))
	return err
}

func reportGroups(s *pregelcli.Session, g *graph.Graph, labels []uint32, kind string) error {
	type group struct{ label, size uint32 }
	var groups []group
	add := func(next group) {
		if last := len(groups) - 1; last >= 0 && groups[last].label == next.label {
			groups[last].size += next.size
		} else {
			groups = append(groups, next)
		}
	}
	// A large group lies in long runs, so merging those first leaves little to sort.
	merge := func(parts []group) {
		slices.SortFunc(parts, func(a, b group) int { return cmp.Compare(a.label, b.label) })
		groups = parts[:0]
		for _, part := range parts {
			add(part)
		}
	}
	for _, label := range labels {
		add(group{label, 1})
	}
	merge(groups)
	parts, err := graph.Gather(g, groups)
	merge(parts)
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(b.size, a.size) })
	var sizes []uint32
	for _, largest := range groups[:min(shown, len(groups))] {
		sizes = append(sizes, largest.size)
	}
	s.Record(kind, len(groups))
	s.Record("largest", sizes)
	s.Say(kind, "%d, the largest of %s vertices", len(groups), strings.ReplaceAll(strings.Trim(fmt.Sprint(sizes), "[]"), " ", ", "))
	return err
}

func reportMean(s *pregelcli.Session, g *graph.Graph, values []float64) error {
	shares, err := graph.Gather(g, []float64{sum(values) / float64(g.NumVertices())})
	s.Record("mean", sum(shares))
	s.Say("mean", "%.6f", sum(shares))
	return err
}

func reportTriangles(s *pregelcli.Session, g *graph.Graph, counts []int64) error {
	corners, err := graph.Gather(g, []int64{sum(counts)})
	s.Record("triangles", sum(corners)/3)
	s.Say("triangles", "%d", sum(corners)/3)
	if err != nil {
		return err
	}
	return reportTop(s, g, counts, "triangles")
}

func sum[T int64 | float64](terms []T) (total T) {
	for _, x := range terms {
		total += x
	}
	return total
}

func reportCores(s *pregelcli.Session, g *graph.Graph, cores []int32) error {
	type core struct{ number, size int32 }
	add := func(innermost *core, c core) {
		if c.number > innermost.number {
			*innermost = c
		} else if c.number == innermost.number {
			innermost.size += c.size
		}
	}
	var own, all core
	for _, number := range cores {
		add(&own, core{number, 1})
	}
	ranks, err := graph.Gather(g, []core{own})
	for _, c := range ranks {
		add(&all, c)
	}
	s.Record("max_core", all.number)
	s.Record("max_core_vertices", all.size)
	s.Say("max core", "%d, with %d vertices", all.number, all.size)
	return err
}

func reportForest(s *pregelcli.Session, g *graph.Graph, forest []pregel.Arc[float64]) error {
	weights := make([]float64, len(forest))
	for i, edge := range forest {
		weights[i] = edge.Value
	}
	weights, err := graph.Gather(g, weights)
	slices.Sort(weights) // The sum must not depend on the ranks.
	s.Record("forest_edges", len(weights))
	s.Record("trees", g.NumVertices()-len(weights))
	s.Record("total_weight", sum(weights))
	s.Say("forest", "%d edges, which weigh %.10g", len(weights), sum(weights))
	s.Say("trees", "%d", g.NumVertices()-len(weights))
	return err
}
