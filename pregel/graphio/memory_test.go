package graphio_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/reshape"
)

func sameViews(a, b *graph.Graph) bool {
	for d := graph.Out; d <= graph.Both; d++ {
		x, y := a.View(d), b.View(d)
		if !slices.Equal(x.Offsets, y.Offsets) || !slices.Equal(x.Targets, y.Targets) || !slices.Equal(x.Weights, y.Weights) || !slices.Equal(x.Multiplicities, y.Multiplicities) {
			return false
		}
	}
	return a.Fingerprint() == b.Fingerprint() && a.NumArcs() == b.NumArcs() && a.NumEdges() == b.NumEdges()
}

// A limit of a few kilobytes sends even a small graph through every path on disk.
func TestGraphOnDiskEqualsOneInMemory(t *testing.T) {
	dir, temporary := t.TempDir(), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	rapid.Check(t, func(r *rapid.T) {
		random, n := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0)), rapid.SampledFrom([]int{1, 3, 200, 1 << 18}).Draw(r, "ids")
		var text []byte
		for range rapid.IntRange(1, 1500).Draw(r, "edges") {
			text = fmt.Appendf(text, "%d %d %v\n", random.IntN(1+random.IntN(n)), random.IntN(n), random.Float64())
		}
		o := options{Undirected: rapid.Bool().Draw(r, "undirected"), KeepLoops: rapid.Bool().Draw(r, "loops"), Merge: graph.Merge(random.IntN(2)), Weights: graphio.WeightUse(1 + random.IntN(2))}
		want, wantReport, err := graphio.Read(t.Context(), strings.NewReader(string(text)), "g.txt", o)
		o.Memory = rapid.SampledFrom([]int64{1000, 20_000, 1e9}).Draw(r, "memory")
		got, report, also := graphio.Read(t.Context(), strings.NewReader(string(text)), "g.txt", o)
		if err != nil || also != nil || !sameViews(got, want) || !reflect.DeepEqual(report, wantReport) {
			r.Fatalf("from text: %v, %v; %v and %v", err, also, report, wantReport)
		}
		for _, name := range []string{"g.ssg", "g.ssg.zst"} {
			must(graphio.WriteFile(t.Context(), filepath.Join(dir, name), got, graphio.WriteOptions{}))
			if !sameViews(load(t, filepath.Join(dir, name), o), want) {
				r.Fatalf("%s holds another graph", name)
			}
		}
		edit := reshape.Edit{Groups: make([]uint32, want.Len()), AddEdges: []graph.Edge{{Weight: 2}}, BuildOptions: graph.BuildOptions{KeepLoops: true}}
		for v := range edit.Groups {
			edit.Groups[v] = uint32(random.IntN(want.Len()))
		}
		if !sameViews(must(edit.Apply(got)).Graph, must(edit.Apply(want)).Graph) {
			r.Fatal("the changed graphs differ")
		}
	})
	if left := must(os.ReadDir(temporary)); len(left) > 0 && runtime.GOOS != "windows" {
		t.Errorf("temporary files are left: %v", left)
	}
}

func TestAnyDamageToASnapshotIsAnError(t *testing.T) {
	whole := content(samples + "/version2.ssg")
	for _, o := range []options{weighted, {Weights: graphio.AllWeights, Memory: 1e9}} {
		g := load(t, samples+"/version2.ssg", o)
		if old := load(t, samples+"/version1.ssg", o); !sameViews(g, old) {
			t.Errorf("version 2 reads as %s", arcs(g))
		}
		for i := range len(whole) {
			for _, damaged := range []string{whole[:i], whole[:i] + string([]byte{whole[i] ^ 1<<(i%8)}) + whole[i+1:]} {
				o.Format = graphio.Snapshot
				if _, _, err := graphio.ReadFile(t.Context(), save(t, "g.ssg", damaged), o); err == nil {
					t.Fatalf("a cut or a flipped bit at byte %d went unseen", i)
				}
			}
		}
	}
}

func TestNoRoomForTemporaryFilesIsAnError(t *testing.T) {
	path := save(t, "g.txt", strings.Repeat("1 2\n2 3\n", 500)+"1 3\n1 4\n1 5\n1 6\n1 7\n1 8\n1 9\n1 10\n1 11\n")
	g := load(t, path, options{Memory: 1000})
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "nowhere"))
	_, _, err := graphio.ReadFile(t.Context(), path, options{Memory: 1000})
	wantError(t, err, "set TMPDIR")
	_, err = g.Prepare(context.Background(), graph.In)
	wantError(t, err, "set TMPDIR")
	if t.Setenv("TMPDIR", t.TempDir()); len(g.View(graph.In).Targets) != len(g.View(graph.Out).Targets) {
		t.Error("the view was not built at the second try")
	}
}
