package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/pregelcli"
)

// shown is how many of the highest ranks, or largest groups, a summary lists.
const shown = 5

func reportTopRanks(s *pregelcli.Session, g *graph.Graph, ranks []float64) error {
	type vertex struct {
		index uint32
		rank  float64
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
		listed = append(listed, map[string]any{"id": string(name(nil, v.index)), "rank": v.rank})
		s.Say(fmt.Sprintf("rank %d", i+1), "%.6f  %s", v.rank, name(nil, v.index))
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
	mean := func(terms []float64, n int) (sum float64) {
		for _, x := range terms {
			sum += x
		}
		return sum / float64(n)
	}
	shares, err := graph.Gather(g, []float64{mean(values, g.NumVertices())})
	s.Record("mean", mean(shares, 1))
	s.Say("mean", "%.6f", mean(shares, 1))
	return err
}
