package graph_test

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
)

// A model is a graph as a map from arcs to weights.
type model map[[2]uint32]float64

func newModel(edges []graph.Edge, o graph.BuildOptions) model {
	m := model{}
	add := func(v, u uint32, w float64) {
		old, repeated := m[[2]uint32{v, u}]
		switch {
		case !o.Weighted:
			w = 1
		case repeated && o.Merge == graph.MergeMin:
			w = min(w, old)
		default:
			w += old
		}
		m[[2]uint32{v, u}] = w
	}
	for _, e := range edges {
		if e.From != e.To || o.KeepLoops {
			add(e.From, e.To, e.Weight)
		}
		if e.From != e.To && o.Undirected {
			add(e.To, e.From, e.Weight)
		}
	}
	return m
}

func modelOf(t *testing.T, view *graph.View) model {
	t.Helper()
	if err := view.Check(); err != nil {
		t.Fatal(err)
	}
	m := model{}
	for v := range uint32(view.Len()) {
		for i, u := range view.Row(v) {
			m[[2]uint32{v, u}] = view.Weight(view.Offsets[v] + int64(i))
		}
	}
	return m
}

// randomCase is large enough for the parallel paths when seed is below 3.
func randomCase(seed uint64) (int, []graph.Edge, graph.BuildOptions) {
	r := rand.New(rand.NewPCG(seed, 1))
	n, m := 1+r.IntN(40), r.IntN(200)
	o := graph.BuildOptions{Undirected: r.IntN(2) == 0, Weighted: r.IntN(2) == 0, KeepLoops: r.IntN(2) == 0, Merge: graph.Merge(r.IntN(2))}
	if seed < 3 {
		n, m, o.Undirected, o.Weighted = 5000, 150_000, seed == 2, seed > 0
	}
	edges := make([]graph.Edge, m)
	for i := range edges {
		edges[i] = graph.Edge{From: uint32(r.IntN(1 + r.IntN(n))), To: uint32(r.IntN(n)), Weight: float64(r.IntN(41)-8) / 4}
	}
	return n, edges, o
}

func build(t *testing.T, n int, edges []graph.Edge, o graph.BuildOptions) *graph.Graph {
	t.Helper()
	g, err := graph.FromEdges(n, edges, o)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestBuilderAgreesWithFromEdges(t *testing.T) {
	for seed := range uint64(100) {
		n, edges, o := randomCase(seed)
		// Consecutive, spread out, either side of 2^31, and past 64 bits.
		id := func(v uint32) string {
			step := []int64{1, 400_000, 1 << 27, math.MaxInt64}[(seed+1)%4]
			return new(big.Int).Mul(big.NewInt(int64(v)), big.NewInt(step)).String()
		}
		b := graph.NewBuilder(o)
		for _, e := range edges {
			b.AddWeightedEdge(id(e.From), id(e.To), e.Weight)
		}
		for v := range uint32(n) {
			b.AddVertex(id(v))
		}
		g, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		if g.Len() != n || !maps.Equal(modelOf(t, g.View(graph.Out)), newModel(edges, o)) {
			t.Fatalf("seed %d: wrong arcs", seed)
		}
		for v := range uint32(n) {
			if found, ok := g.IDs().Find(id(v)); !ok || found != v || g.IDs().Text(v) != id(v) {
				t.Fatalf("seed %d: vertex %d is %s, found at %d", seed, v, g.IDs().Text(v), found)
			}
		}
	}
}

func TestOrderOfIDs(t *testing.T) {
	for added, want := range map[string]string{
		"10 9 007 7 -2 -10 0 18446744073709551616 18446744073709551615": "-10 -2 0 7 007 9 10 18446744073709551615 18446744073709551616",
		"10 b 9 a b 2.0 2": "10 b 9 a 2.0 2",
		"5 3 4":            "3 4 5",
	} {
		b := graph.NewBuilder(graph.BuildOptions{})
		for id := range strings.FieldsSeq(added) {
			b.AddVertex(id)
		}
		g, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for v := range uint32(g.Len()) {
			got = append(got, g.IDs().Text(v))
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s: got %v, want %s", added, got, want)
		}
		for _, id := range []string{"", "04", "+4", "6", "4294967299", "c"} {
			if _, ok := g.IDs().Find(id); ok {
				t.Errorf("%s: found %q", added, id)
			}
		}
	}
}

func TestMergedWeightsIgnoreOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	edges := make([]graph.Edge, 1000)
	for i := range edges {
		edges[i] = graph.Edge{From: r.Uint32N(3), To: r.Uint32N(3), Weight: r.NormFloat64()}
	}
	o := graph.BuildOptions{Weighted: true, Undirected: true}
	want := build(t, 3, edges, o).Fingerprint()
	slices.Reverse(edges)
	if build(t, 3, edges, o).Fingerprint() != want {
		t.Error("the sums depend on the order of the edges")
	}
}

func TestBuildFaults(t *testing.T) {
	for want, add := range map[string]func(*graph.Builder){
		"0 bytes":  func(b *graph.Builder) { b.AddEdge("a", "") },
		"limits":   func(b *graph.Builder) { b.AddVertex(strings.Repeat("x", 1<<15)) },
		"NaN":      func(b *graph.Builder) { b.AddWeightedEdge("a", "b", math.NaN()) },
		"infinity": func(b *graph.Builder) { b.AddWeightedEdge("a", "b", 1e308); b.AddWeightedEdge("a", "b", 1e308) },
	} {
		b := graph.NewBuilder(graph.BuildOptions{Weighted: true})
		add(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if g, err := b.Build(); err != nil || g.Len() != 0 {
			t.Errorf("after %q the builder is not empty: %v", want, err)
		}
	}
	if _, err := graph.FromEdges(2, []graph.Edge{{To: 2}}, graph.BuildOptions{}); err == nil {
		t.Error("FromEdges took an index out of range")
	}
}

func ExampleBuilder() {
	b := graph.NewBuilder(graph.BuildOptions{Undirected: true})
	for i, name := range []string{"Ada", "Bo", "Ada"} {
		b.AddEdge(name, "room "+strconv.Itoa(i%2))
	}
	g, _ := b.Build()
	ada, _ := g.IDs().Find("Ada")
	fmt.Println(g.NumVertices(), g.NumEdges(), g.IDs().Text(g.View(graph.Out).Row(ada)[0]))
	// Output: 4 2 room 0
}
