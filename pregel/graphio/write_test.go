package graphio_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

var awkwardIDs = []string{
	"source", "target", "from", "to", "id", "part", "#a", "%b", "// c", " d", "e ", "f\tg", "h\ni", "j\r", `"`, `k"l`, "m,n", "o;p",
	"1 2", "3,4", "{", "[1,0,[]]", "<html>", "\ufeffq", "é", "007", "7", "-1", "0", "1.5", "99999999999999999999999", "sep=;",
	"=1+1", "'=1+1", "+1", "-x", "@a", " =b", "'",
}

// anyGraph draws a small graph with awkward, sparse or consecutive ids.
func anyGraph(t *rapid.T) *graph.Graph {
	id := rapid.SampledFrom([]*rapid.Generator[string]{
		rapid.SampledFrom(awkwardIDs),
		rapid.StringMatching(`[1-6]`),
		rapid.Map(rapid.Uint64(), func(x uint64) string { return fmt.Sprint(x) }),
	}).Draw(t, "ids")
	weight := rapid.OneOf(rapid.Float64Range(-1e300, 1e300), rapid.Just(3.0))
	b := graph.NewBuilder(graph.BuildOptions{Undirected: rapid.Bool().Draw(t, "undirected"), Weighted: rapid.Bool().Draw(t, "weighted"), KeepLoops: true})
	for range rapid.IntRange(1, 12).Draw(t, "edges") {
		b.AddWeightedEdge(id.Draw(t, "from"), id.Draw(t, "to"), weight.Draw(t, "weight"))
	}
	return must(b.Build())
}

func TestWriteThenRead(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := anyGraph(r)
		for _, f := range []graphio.Format{graphio.EdgeList, graphio.CSV, graphio.Parquet, graphio.Snapshot, graphio.MatrixMarket, graphio.METIS} {
			var buf bytes.Buffer
			report := must(graphio.Write(t.Context(), &buf, g, graphio.WriteOptions{Format: f}))
			text := buf.String()
			back, _, err := graphio.Read(t.Context(), &buf, "g."+string(f), options{Weights: graphio.AllWeights, KeepLoops: true})
			if err != nil {
				r.Fatalf("%v in\n%s", err, text)
			}
			same := back.Len() == g.Len() && back.NumEdges() == g.NumEdges()
			switch a, b := g.View(graph.Out), back.View(graph.Out); f {
			case graphio.EdgeList, graphio.CSV, graphio.Parquet:
				same = sameArcs(g, back)
			case graphio.Snapshot:
				same = back.Fingerprint() == g.Fingerprint()
			case graphio.MatrixMarket:
				same = same && slices.Equal(a.Offsets, b.Offsets) && slices.Equal(a.Targets, b.Targets) && slices.Equal(a.Weights, b.Weights)
			}
			if !same || len(report.Lost) == 0 && (!sameArcs(g, back) || g.Undirected() != back.Undirected()) {
				r.Fatalf("%s gave %q for %q, with losses %q", f, arcs(back), arcs(g), report.Lost)
			}
		}
	})
}

func convert(t *testing.T, from, name string) (string, graphio.WriteReport) {
	t.Helper()
	g, source, err := graphio.ReadFile(t.Context(), from, weighted)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), name)
	return path, must(graphio.WriteFile(t.Context(), path, g, graphio.WriteOptions{Source: source}))
}

func TestSnapshotMeansWhatItsSourceDid(t *testing.T) {
	for _, source := range []string{save(t, "list.txt", "b a 0.5\nb a 2\na b 1\na c 3\n"), samples + "/kite.graph"} {
		for _, name := range []string{"g.ssg", "g.ssg.zst", "g.ssg.gz"} {
			snapshot, report := convert(t, source, name)
			for _, o := range []options{{}, weighted, {Weights: graphio.NoWeights}, {Weights: graphio.AllWeights, Undirected: true}} {
				if load(t, snapshot, o).Fingerprint() != load(t, source, o).Fingerprint() {
					t.Errorf("%s as %s differs with %+v", source, name, o)
				}
			}
			if lost := fmt.Sprint(report.Lost); strings.Contains(lost, "sssp") != strings.HasSuffix(source, ".txt") {
				t.Errorf("%s: losses %s", source, lost)
			}
		}
	}
}

func TestSnapshotVersions(t *testing.T) {
	old := content(samples + "/version1.ssg")
	g := load(t, samples+"/version1.ssg", weighted)
	if got := fmt.Sprint(arcs(g)); got != "[Ada>Bo=1.5 Bo>Zoë=2 Zoë>Ada=-4]" {
		t.Errorf("version 1 reads as %s", got)
	}
	read := func(text string) error {
		_, _, err := graphio.Read(t.Context(), strings.NewReader(text), "g", options{Format: graphio.Snapshot})
		return err
	}
	wantError(t, read(old[:8]+"\x03"+old[9:]), "version 3")
	wantError(t, read(old+"x"), "damaged")
	for i := range len(old) {
		if read(old[:i]) == nil || read(old[:i]+string([]byte{old[i] ^ 0x10})+old[i+1:]) == nil {
			t.Errorf("a cut or a flipped bit at byte %d went unseen", i)
		}
	}
}

func TestSnapshotDropsLoops(t *testing.T) {
	source := save(t, "g.txt", "1 1 5\n1 2 6\n2 3 7\n3 1 8\n3 3 9\n")
	path := filepath.Join(t.TempDir(), "g.ssg")
	must(graphio.WriteFile(t.Context(), path, load(t, source, options{Weights: graphio.AllWeights, KeepLoops: true}), graphio.WriteOptions{}))
	if got := fmt.Sprint(arcs(load(t, path, options{}))); got != "[1>2=6 2>3=7 3>1=8]" {
		t.Errorf("got %s", got)
	}
}

func TestMETISOutput(t *testing.T) {
	path, report := convert(t, save(t, "g.txt", "x y 2\ny x 3\ny z 1\n"), "g.graph")
	if got := content(path) + content(report.IDMap); got != "3 2 001\n2 5\n1 5 3 1\n2 1\n1\tx\n2\ty\n3\tz\n" {
		t.Errorf("got %q", got)
	}
	if _, err := exec.LookPath("graphchk"); err != nil {
		t.Skip("graphchk is not installed")
	}
	for _, source := range []string{path, samples + "/kite.graph", samples + "/kite.mtx", samples + "/version1.ssg"} {
		path, _ := convert(t, source, "g.graph")
		if said, _ := exec.Command("graphchk", path).CombinedOutput(); !bytes.Contains(said, []byte("is correct")) {
			t.Errorf("%s: graphchk says\n%s", source, said)
		}
	}
}

func TestOutputFormat(t *testing.T) {
	for path, want := range map[string]string{"a.gr": "cannot be written", "a.xlsx": "does not tell", "a.txt.xz": ".gz or .zst"} {
		_, err := graphio.OutputFormat(path, "")
		wantError(t, err, want)
	}
}

func TestFileIsWholeOrAbsent(t *testing.T) {
	path := save(t, "out.tsv", "old")
	dir := filepath.Dir(path)
	f := must(graphio.Create(path))
	must(f.Write([]byte("half")))
	f.Discard()
	if f.Commit() == nil || graphio.CheckOutput(path+"2") != nil || content(path) != "old" || len(must(os.ReadDir(dir))) != 1 {
		t.Error("a discarded file left a trace")
	}
	wantError(t, graphio.CheckOutput(dir), "is a folder")
	wantError(t, graphio.CheckOutput(filepath.Join(dir, "no", "out")), "does not exist")
	if runtime.GOOS == "windows" {
		return
	}
	link := filepath.Join(dir, "link")
	os.Symlink("out.tsv", link)
	os.Chmod(path, 0o600)
	f = must(graphio.Create(link))
	must(f.Write([]byte("new")))
	if err := f.Commit(); err != nil || content(path) != "new" || must(os.Readlink(link)) != "out.tsv" || must(os.Stat(path)).Mode().Perm() != 0o600 {
		t.Errorf("writing through a link: %v", err)
	}
	r, w, _ := os.Pipe()
	defer r.Close()
	defer w.Close()
	f = must(graphio.Create(fmt.Sprint("/dev/fd/", w.Fd())))
	must(f.Write([]byte("x")))
	if err := f.Commit(); err != nil || must(r.Read(make([]byte, 2))) != 1 {
		t.Errorf("writing to a pipe: %v", err)
	}
}
