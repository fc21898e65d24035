package graphio_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/localcluster"
	"github.com/superstep/superstep/pregel/internal/portion"
)

// checkShares compares each rank's share, and what the ranks write and read
// together, with one process. It returns the shares.
func checkShares(t *testing.T, path string, o options, size int) []*graph.Graph {
	t.Helper()
	whole, wantReport, err := graphio.ReadFile(t.Context(), path, o)
	if err != nil {
		t.Fatal(err)
	}
	labels := func(g *graph.Graph) (l []uint32) {
		for slot := range uint32(g.Len()) {
			l = append(l, g.Index(slot)*7%5)
		}
		return l
	}
	var want, got bytes.Buffer
	wantDir, gotDir := t.TempDir(), t.TempDir()
	if err := errors.Join(graphio.WritePartition(&want, whole, labels(whole), ""), graphio.WriteSplit(wantDir, whole, labels(whole), 6)); err != nil {
		t.Fatal(err)
	}
	parts := save(t, "parts", want.String())
	shares := make([]*graph.Graph, size)
	err = localcluster.Run(size, func(c graph.Cluster) error {
		o := o
		o.Cluster = c
		g, report, err := graphio.ReadFile(t.Context(), path, o)
		if err != nil {
			return err
		} else if report.String() != wantReport.String() {
			return fmt.Errorf("the report is %q, not %q", report, wantReport)
		}
		shares[c.Rank()] = g
		if p, err := graphio.ReadPartition(parts, g, graphio.PartitionOptions{}); err != nil || !slices.Equal(p.Labels, labels(g)) {
			return fmt.Errorf("wrong labels, or %v", err)
		}
		var w io.Writer
		if c.Rank() == 0 {
			w = &got
		}
		return errors.Join(graphio.WritePartition(w, g, labels(g), ""), graphio.WriteSplit(gotDir, g, labels(g), 6))
	})
	if err != nil {
		t.Fatalf("%s on %d ranks: %v", filepath.Base(path), size, err)
	}
	if got.String() != want.String() || folder(gotDir) != folder(wantDir) {
		t.Fatalf("%s on %d ranks: the output differs", filepath.Base(path), size)
	}
	for rank, g := range shares {
		if err := checkShare(whole, g, rank, shares); err != nil {
			t.Fatalf("%s, rank %d of %d: %v", filepath.Base(path), rank, size, err)
		}
	}
	return shares
}

func checkShare(whole, g *graph.Graph, rank int, shares []*graph.Graph) error {
	s := portion.Of(g)
	if g.NumVertices() != whole.Len() || g.NumArcs() != whole.NumArcs() || g.NumEdges() != whole.NumEdges() || g.Weighted() != whole.Weighted() {
		return errors.New("wrong counts")
	}
	for i, owner := range s.GhostOwner {
		if slot, ok := shares[owner].Slot(s.Index[g.Len()+i]); !ok || int(slot) >= shares[owner].Len() {
			return fmt.Errorf("ghost %d has the wrong owner", i)
		}
	}
	own, each := g.VertexWeights()
	all, _ := whole.VertexWeights()
	for slot := range uint32(g.Len()) {
		v := g.Index(slot)
		if home, at := s.Home(v); int(portion.Of(shares[home]).Directory[at]) != rank || !slices.Equal(own[int(slot)*each:][:each], all[int(v)*each:][:each]) {
			return fmt.Errorf("vertex %d has the wrong home or weights", v)
		}
		for d := graph.Out; d <= graph.Both; d++ {
			a, b := g.View(d), whole.View(d)
			same := a.Degree(slot) == b.Degree(v)
			for i, u := range a.Row(slot) {
				same = same && g.Index(u) == b.Row(v)[i] && a.Weight(a.Offsets[slot]+int64(i)) == b.Weight(b.Offsets[v]+int64(i))
			}
			if !same {
				return fmt.Errorf("vertex %d has the wrong row in view %d", v, d)
			}
		}
	}
	return nil
}

func TestSharesOfSmallFiles(t *testing.T) {
	for i, c := range readable {
		checkShares(t, save(t, c.name, c.text), c.options, 2+i%4)
	}
	for _, path := range must(filepath.Glob(samples + "/[^.]*")) {
		checkShares(t, path, weighted, 3)
	}
}

func TestSharesOfLongFiles(t *testing.T) {
	numbers, _ := longList("%d")
	names, _ := longList("a rather long name %d")
	checkShares(t, save(t, "numbers.csv", numbers), weighted, 2)
	checkShares(t, save(t, "names.csv", names), options{Undirected: true, KeepLoops: true}, 3)
	checkShares(t, save(t, "names.tar", archive("tar", "names.csv", names)), options{}, 2)
}

func TestPlacement(t *testing.T) {
	path := save(t, "g.txt", "c a\na b\nb d\n")
	for _, placement := range []string{"a 4\nb 1\nc 0\nd 3\n", "0\n4\n1\n3\n"} {
		var got []string
		for _, g := range checkShares(t, path, options{Placement: save(t, "p", placement)}, 3) {
			ids := ""
			for slot := range uint32(g.Len()) {
				ids += g.IDs().Text(slot)
			}
			got = append(got, ids)
		}
		if !slices.Equal(got, []string{"cd", "ab", ""}) {
			t.Errorf("%q placed %q", placement, got)
		}
	}
}

func TestFaultsOnRanks(t *testing.T) {
	run := func(path, placement string) error {
		return localcluster.Run(3, func(c graph.Cluster) error {
			_, _, err := graphio.ReadFile(t.Context(), path, options{Cluster: c, Weights: graphio.AllWeights, NonNegative: true, Placement: placement})
			return err
		})
	}
	for _, c := range unreadable {
		path := save(t, c.name, c.text)
		_, _, want := graphio.ReadFile(t.Context(), path, options{Weights: graphio.AllWeights, NonNegative: true})
		if strings.Contains(want.Error(), ", but 3 does not") || c.name == "uneven.graph" {
			want = errors.New("both its ends")
		}
		wantError(t, run(path, ""), want.Error())
	}
	rows := strings.Repeat("10 20\r\n", 500)
	wantError(t, run(save(t, "late.txt", "from to\n"+rows+"5\n"+rows+"6\n"), ""), "line 502:")
	path := save(t, "g", "5 7\n7 9\n")
	for text, want := range partitionFiles {
		if err := run(path, save(t, "p", text)); want != "" || err != nil {
			wantError(t, err, want)
		}
	}
}
