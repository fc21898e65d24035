package reshape_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/internal/localcluster"
	"github.com/superstep/superstep/pregel/internal/spread"
	"github.com/superstep/superstep/pregel/reshape"
)

// An outline is a graph and its values by id, with each vertex's place in the order.
type outline struct {
	arcs   map[[2]string]float64
	places map[string]uint32
	sums   map[string]string // each group's members, in order
	back   map[string]string
}

func newOutline() outline {
	return outline{map[[2]string]float64{}, map[string]uint32{}, map[string]string{}, map[string]string{}}
}

// plainly applies an edit by maps.
func plainly(g *graph.Graph, e reshape.Edit) outline {
	want, n := newOutline(), uint32(g.Len())
	name := func(v uint32) string {
		if v >= n {
			id := e.AddVertices[v-n]
			var known bool
			if v, known = g.IDs().Find(id); !known {
				return id
			}
		}
		if e.Groups != nil {
			v = e.Groups[v]
		}
		if v == reshape.Dropped {
			return ""
		}
		return g.IDs().Text(v)
	}
	undirected, weighted := e.Undirected || g.Undirected(), e.Weighted || g.Weighted()
	add := func(from, to uint32, w float64) {
		a, b := name(from), name(to)
		if a == "" || b == "" || a == b && !e.KeepLoops {
			return
		}
		old, had := want.arcs[[2]string{a, b}]
		if !weighted {
			w = 1
		} else if e.Merge == graph.MergeSum {
			w += old
		} else if had {
			w = min(w, old)
		}
		if want.arcs[[2]string{a, b}] = w; undirected {
			want.arcs[[2]string{b, a}] = w
		}
	}
	out := g.View(graph.Out)
	for v := range n {
		for i := out.Offsets[v]; i < out.Offsets[v+1]; i++ {
			u := out.Targets[i]
			dropped := slices.ContainsFunc(e.DropEdges, func(d graph.Edge) bool { return d.From == v && d.To == u || g.Undirected() && d.From == u && d.To == v })
			if !dropped && (!g.Undirected() || v <= u) && (e.Classes == nil || e.Classes[v] == e.Classes[u]) {
				add(v, u, out.Weight(i)*max(1, e.Scale*float64(len(out.Weights))/max(1, float64(len(out.Targets)))))
			}
		}
		want.sums[name(v)] += g.IDs().Text(v) + " "
		want.back[g.IDs().Text(v)] = name(v)
	}
	for _, edge := range e.AddEdges {
		add(edge.From, edge.To, edge.Weight)
	}
	delete(want.sums, "")
	for v := range n {
		if id := g.IDs().Text(v); want.sums[id] != "" {
			want.places[id] = uint32(len(want.places))
		}
	}
	for _, id := range []string{"100", "1000", "new"} {
		if slices.Contains(e.AddVertices, id) {
			want.places[id], want.sums[id] = uint32(len(want.places)), ""
		}
	}
	return want
}

func TestEditsEqualMapsOnAnyRanks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 40).Draw(t, "n")
		edges := func(label string, ends, most int) []graph.Edge {
			return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) graph.Edge {
				end := rapid.Uint32Range(0, uint32(ends-1))
				return graph.Edge{From: end.Draw(t, "from"), To: end.Draw(t, "to"), Weight: float64(rapid.IntRange(1, 9).Draw(t, "weight"))}
			}), 0, most).Draw(t, label)
		}
		options := func() graph.BuildOptions {
			bits := rapid.IntRange(0, 63).Draw(t, "options")
			return graph.BuildOptions{Undirected: bits&1 != 0, Weighted: bits&2 != 0, KeepLoops: bits&12 == 12, Merge: graph.Merge(bits >> 4 / 3)}
		}
		g, _ := graph.FromEdges(n, edges("edges", n, 150), options())
		e := reshape.Edit{BuildOptions: options(), Unordered: rapid.Bool().Draw(t, "unordered"), Scale: float64(rapid.IntRange(0, 2).Draw(t, "scale"))}
		parts := rapid.IntRange(0, 63).Draw(t, "parts")
		if parts&1 != 0 {
			e.Groups = rapid.SliceOfN(rapid.Uint32Range(0, uint32(n-1)), n, n).Draw(t, "groups")
		}
		for v := 0; v < n && parts&3 == 3; v += 4 {
			e.Groups[v] = reshape.Dropped
		}
		if parts&12 == 12 {
			e.DropEdges, e.Classes = edges("drops", n, 100), rapid.SliceOfN(rapid.Uint64Range(0, 1), n, n).Draw(t, "classes")
		}
		if parts&48 == 48 {
			e.AddVertices, e.AddEdges = []string{"new", "1000", "0", "100", "new"}, edges("adds", n+5, 20)
		}
		want := plainly(g, e)
		for _, ranks := range []int{1, 3} {
			got := newOutline()
			var mu sync.Mutex
			if err := localcluster.RunOn(g, ranks, func(share *graph.Graph) error { return outlineOf(share, e, got, &mu) }); err != nil {
				t.Fatal(err)
			}
			if !maps.Equal(got.arcs, want.arcs) || !maps.Equal(got.places, want.places) || !maps.Equal(got.sums, want.sums) || !maps.Equal(got.back, want.back) {
				t.Fatalf("on %d ranks: got\n%v\nwant\n%v", ranks, got, want)
			}
		}
	})
}

func TestNarrowWeightsAddUp(t *testing.T) {
	const n = 120
	var edges []graph.Edge
	e := reshape.Edit{BuildOptions: graph.BuildOptions{Undirected: true, Weighted: true}, Unordered: true, Narrow: true}
	for v := range uint32(n) {
		e.Groups = append(e.Groups, v*v%7)
		for u := range uint32(n - 9) {
			edges = append(edges, graph.Edge{From: v, To: u})
		}
	}
	g, _ := graph.FromEdges(n, edges, graph.BuildOptions{})
	if change, _ := e.Apply(g); change.Graph.Weighted() || !slices.Contains(change.Graph.View(graph.Out).Multiplicities, 255) {
		t.Error("the weights are not bytes")
	}
	for _, ranks := range []int{1, 3} {
		got, want := newOutline(), plainly(g, e)
		var mu sync.Mutex
		if err := localcluster.RunOn(g, ranks, func(share *graph.Graph) error { return outlineOf(share, e, got, &mu) }); err != nil || !maps.Equal(got.arcs, want.arcs) {
			t.Errorf("on %d ranks: %v, got\n%v\nwant\n%v", ranks, err, got.arcs, want.arcs)
		}
	}
}

// outlineOf applies a rank's part of an edit.
func outlineOf(g *graph.Graph, whole reshape.Edit, into outline, mu *sync.Mutex) error {
	e, members := whole, []string{}
	e.Groups, e.Classes = e.Groups[:0:0], e.Classes[:0:0]
	for slot, index := range g.Indexes() {
		if members = append(members, g.IDs().Text(uint32(slot))+" "); whole.Groups != nil {
			e.Groups = append(e.Groups, whole.Groups[index])
		}
		if whole.Classes != nil {
			e.Classes = append(e.Classes, whole.Classes[index])
		}
	}
	if c := g.Cluster(); c != nil && c.Rank() != 1 {
		e.DropEdges, e.AddEdges, e.AddVertices = nil, nil, nil
	}
	change, err := e.Apply(g)
	if err != nil {
		return err
	}
	h := change.Graph
	sums, _ := reshape.Forward(change, members, func(group *string, member string) { *group += member })
	names := make([]string, h.Len())
	for slot := range names {
		names[slot] = h.IDs().Text(uint32(slot))
	}
	back, _ := reshape.Back(change, names, nil)
	out := h.View(graph.Out)
	var targets []uint32
	for _, slot := range out.Targets {
		targets = append(targets, h.Index(slot))
	}
	id, err := spread.IDs(h, targets)
	mu.Lock()
	defer mu.Unlock()
	for slot, name := range names {
		if found, ok := h.IDs().Find(name); !ok || int(found) != slot {
			return fmt.Errorf("the id %s is not found", name)
		}
		into.places[name], into.sums[name] = h.Index(uint32(slot)), sums[slot]
		for i := out.Offsets[slot]; i < out.Offsets[slot+1]; i++ {
			into.arcs[[2]string{name, string(id(nil, targets[i]))}] += out.Weight(i)
		}
	}
	for slot, group := range back {
		into.back[g.IDs().Text(uint32(slot))] = group
	}
	return err
}

func TestBadEditsAreNamed(t *testing.T) {
	g, _ := graph.FromEdges(2, []graph.Edge{{From: 0, To: 1}}, graph.BuildOptions{})
	for want, e := range map[string]reshape.Edit{
		"were given 1 groups":    {Groups: []uint32{0}},
		"vertex 1 joins index 2": {Groups: []uint32{0, 2}},
		"dropped at index 5":     {DropEdges: []graph.Edge{{To: 5}}},
		"added at index 3":       {AddVertices: []string{"x"}, AddEdges: []graph.Edge{{To: 3}}},
		"id has 0 bytes":         {AddVertices: []string{""}},
	} {
		if _, err := e.Apply(g); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
