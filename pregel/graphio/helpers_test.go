package graphio_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

const samples = "../../testdata/formats"

var weighted = graphio.Options{Weights: graphio.AllWeights}

// must panics on an error, which fails the test with its place.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func save(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func content(path string) string { return string(must(os.ReadFile(path))) }

func load(t testing.TB, path string, o graphio.Options) *graph.Graph {
	t.Helper()
	g, _, err := graphio.ReadFile(t.Context(), path, o)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func wantError(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

// arcs lists each arc as from>to or from>to=weight, and each isolated vertex.
func arcs(g *graph.Graph) (list []string) {
	out, ids := g.View(graph.Out), g.IDs()
	for v := range uint32(g.Len()) {
		if g.View(graph.Both).Degree(v) == 0 {
			list = append(list, ids.Text(v))
		}
		for i, u := range out.Row(v) {
			arc := ids.Text(v) + ">" + ids.Text(u)
			if g.Weighted() {
				arc += fmt.Sprint("=", out.Weight(out.Offsets[v]+int64(i)))
			}
			list = append(list, arc)
		}
	}
	return list
}

func sameArcs(a, b *graph.Graph) bool {
	return slices.Equal(slices.Sorted(slices.Values(arcs(a))), slices.Sorted(slices.Values(arcs(b))))
}
