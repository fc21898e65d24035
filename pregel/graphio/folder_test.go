package graphio_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/superstep/superstep/pregel/graphio"
)

func gzipped(text string) string {
	var buf bytes.Buffer
	z := gzip.NewWriter(&buf)
	z.Write([]byte(text))
	z.Close()
	return buf.String()
}

// saveFolder takes pairs of a name and a content.
func saveFolder(t *testing.T, files ...string) string {
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, strings.ReplaceAll(files[i], `\`, "/"))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(files[i+1]), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

const graphalytics = "# c\ngraph.g.directed = false\ngraph.g.meta.edges = 1\ngraph.g.edge-properties.names = age, toll\ngraph.g.sssp.weight-property = toll\n"

// A case wants the arcs and then words of the report, or else words of an error.
var folders = []struct {
	want    string
	options options
	files   []string
}{
	{"[1>2] member x/out.x", options{}, []string{"x/README.x", "text", "__MACOSX/x/._a", "\x00", "x/meta.x", "a: b", "x/out.x", "1 2\n"}},
	{"[1>2 3]", options{}, []string{"g.e", "1 2\n", "g.v", "1\n2\n3\n"}},
	{"[1>2=7 2>1=7 3] g.properties says", weighted, []string{"g.e", "1 2 5 7\n", "g.v", "1\n2\n3\n", "g.properties", graphalytics, "g-BFS", "1 0\n2 1\n"}},
	{"[1>2]", options{Directed: true}, []string{"g.e", "1 2 5 7\n", "g.properties", graphalytics}},
	{"true or false", options{}, []string{"g.e", "1 2\n", "g.properties", "graph.g.directed = maybe\n"}},
	{"[1>2]", options{}, []string{"m/m_b.mtx", "other", "m/m.mtx", mm + "pattern general\n2 2 1\n1 2\n"}},
	{"[1>2] citationX.mtx", options{}, []string{"citationX/citationX.mtx", mm + "pattern general\n2 2 1\n1 2\n"}},
	{webArcs, options{}, []string{"w.graph", webBits, "w.properties", webProperties}},
	{"[1>2] member citations.csv", options{}, []string{"citations.csv", "from,to\n1,2\n", "papers.csv", "id,year\n1,1999\n", "CITATION.txt", "Cite us\n"}},
	{"[1>2] member citation.txt", options{}, []string{"citation.txt", "1 2\n", "LICENSE", "Free\nto use at will\n"}},
	{"[1>2] member d/g.txt", options{}, []string{`d\g.txt`, "1 2\n", `d\README.txt`, "x\n"}},
	{"[0>1 2] 3 vertices by", options{}, []string{"raw/edge.csv.gz", gzipped("0,1\n"), "raw/num-node-list.csv.gz", gzipped("3\n"), "raw/node-feat.csv.gz", gzipped("1,2\n")}},
	{"several", options{}, []string{"raw/edge.csv", "0,1\n0,1\n", "raw/num-node-list.csv", "2\n2\n"}},
	{"limit", options{}, []string{"raw/edge.csv", "0,1\n", "raw/num-node-list.csv", "2000000000\n"}},
	{`"a.txt", "b.csv"; pick one with --member`, options{}, []string{"a.txt", "1 2\n", "b.csv", "2,3\n"}},
	{"--member", options{}, []string{"roads.txt", "1 2\n", "friends.txt", "2 3\n"}},
	{"[2>3]", options{Member: "b.csv"}, []string{"a.txt", "1 2\n", "d/b.csv", "2,3\n"}},
	{"[1>2 2>3] 2 parts", options{Member: "e-*"}, []string{"e-a", "1 2\n", "e-b", "2 3\n", "f", "3 4\n"}},
	{"holds a.txt", options{Member: "c"}, []string{"a.txt", "1 2\n"}},
	{"spreadsheet", options{}, []string{"[Content_Types].xml", "<x/>"}},

	{"[a>b b>c c>d] 4 parts", options{}, []string{"_SUCCESS", "", ".part-0.csv.crc", "\x00", "part-0.csv", "boss,worker\na,b\n", "part-1.csv", "",
		"part-2.csv", "\ufeffboss,worker\r\nb,c", "part-10.csv.gz", gzipped("boss,worker\nc,d\n")}},
	{"[a>b b>c]", options{}, []string{"part-r-00000", "a\tb\n", "part-r-00001", "b\tc\n", "_logs/x", "1 2\n"}},
	{"[a>b a>c]", options{}, []string{"part-0", "a\tb\n", "part-1", "a\tb\na\tc\n"}},
	{"[1>2=5 2>3=6]", weighted, []string{"part-0.csv", "src,dst,weight\n1,2,5\n", "part-1.csv", "weight,dst,src\n6,3,2\n", "part-2.csv", "src,dst,weight\n"}},
	{"[1>2 2>1 2>3 3>2] undirected", options{}, []string{"xaa", "# Undirected graph\n# Nodes: 3 Edges: 2\n1 2\n", "xab", "2 3\n"}},
	{"[1>2 2>3]", options{}, []string{"edges/y=1/part-0.csv", "1,2\n", "edges/y=2/part-0.csv", "2,3\n", "nodes/part-0.csv", "1,a\n2,b\n"}},
	{"[1>2 2>1 2>3] GraphML", options{}, []string{"part-0.xml", graphML("undirected", `<edge source="1" target="2"/>`), "part-1.xml", graphML("directed", `<edge source="2" target="3"/>`)}},
	{"[1>2 2>3] Matrix Market", options{}, []string{"part-0", mm + "pattern general\n3 3 1\n1 2\n", "part-1", mm + "pattern general\n3 3 1\n2 3\n"}},
	{"some parts are directed", options{}, []string{"part-0", mm + "pattern general\n3 3 1\n1 2\n", "part-1", mm + "pattern symmetric\n3 3 1\n3 2\n"}},
	{"other parts in the", options{}, []string{"part-0", "1 2\n", "part-1", "p sp 2 1\na 1 2 1\n"}},
	{"part-1.csv: line 3: ", options{}, []string{"part-0.csv", "from,to\n1,2\n", "part-1.csv", "from,to\n2,3\n4\n"}},
	{"no edges", options{}, []string{"part-0", "", "part-1", "\n"}},
	{`the column "src"`, options{}, []string{"src=1/part-0.csv", "2,5\n", "src=2/part-0.csv", "3,5\n"}},
	{"Delta", options{}, []string{"part-0.csv", "1,2\n", "_delta_log/0.json", "{}"}},
	{"not finished", options{}, []string{"part-0.csv", "1,2\n", "_temporary/0/part-1.csv", "2,3\n"}},
}

func TestFoldersAndArchives(t *testing.T) {
	for _, c := range folders {
		for _, path := range []string{saveFolder(t, c.files...), save(t, "a.zip", archive("zip", c.files...)), save(t, "a.tgz", gzipped(archive("tar", c.files...)))} {
			g, report, err := graphio.ReadFile(t.Context(), path, c.options)
			want, words, _ := strings.Cut(c.want, "]")
			if want[0] != '[' {
				wantError(t, err, c.want)
			} else if err != nil {
				t.Errorf("%q: %v", c.files, err)
			} else if got := fmt.Sprint(arcs(g)); got != want+"]" || !strings.Contains(report.String(), strings.TrimSpace(words)) {
				t.Errorf("%q: got %s (%v), want %s", c.files, got, report, c.want)
			} else {
				checkShares(t, path, c.options, 3)
			}
		}
	}
}

func TestNumberedFilesAreParts(t *testing.T) {
	files := []string{"2024-01.csv", "from,to\n1,2\n", "2024-02.csv", "from,to\n2,3\n", "people.csv", "id,name\n1,Al\n"}
	if got := fmt.Sprint(arcs(load(t, saveFolder(t, files...), options{}))); got != "[1>2 2>3]" {
		t.Errorf("the folder gave %s", got)
	}
	_, _, err := graphio.ReadFile(t.Context(), save(t, "a.zip", archive("zip", files...)), options{})
	wantError(t, err, "2 files that could be the graph")
}

func TestLegacyMember(t *testing.T) {
	path := save(t, "a.zip", archive("zip", "citations.csv", "from,to\n1,2\n", "papers.csv", "id,year\n1,1999\n"))
	g, report, err := graphio.ReadFile(t.Context(), path, options{Legacy: true})
	if err != nil || fmt.Sprint(arcs(g)) != "[1>1999]" || !report.Outdated {
		t.Errorf("got %v, %v", report, err)
	}
}

func TestContainersAsToolsMakeThem(t *testing.T) {
	var piped, deflated bytes.Buffer
	z, header := zip.NewWriter(&piped), &zip.FileHeader{Name: "-"}
	header.SetMode(fs.ModeNamedPipe)
	must(z.CreateHeader(header)).Write([]byte("1 2\n2 3\n"))
	z.Close()
	d := zlib.NewWriter(&deflated)
	d.Write([]byte("1 2\n2 3\n"))
	d.Close()
	for name, text := range map[string]string{
		"piped.zip": piped.String(), "part.deflate": deflated.String(),
		"padded.gz": gzipped("1 2\n") + "\x00\x00" + gzipped("2 3\n") + strings.Repeat("\x00", 9000),
		"twice.zip": archive("zip", "a.tar", archive("tar", "g", "1 2\n2 3\n")),
	} {
		if got := fmt.Sprint(arcs(load(t, save(t, name, text), options{}))); got != "[1>2 2>3]" {
			t.Errorf("%s gave %s", name, got)
		}
	}
	_, _, err := graphio.ReadFile(t.Context(), save(t, "g.gz", gzipped("1 2\n")+"\x00 and then some more"), options{})
	wantError(t, err, "gzip data cannot be read")
}

func TestSplitReadsBack(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(r *rapid.T) {
		g := anyGraph(r)
		for _, word := range []string{"source", "from", "sep=;", "target", "to"} { // A first row with these is a header.
			if _, found := g.IDs().Find(word); found {
				r.Skip()
			}
		}
		labels := rapid.SliceOfN(rapid.Uint32Range(0, 3), g.Len(), g.Len()).Draw(r, "labels")
		if err := graphio.WriteSplit(dir, g, labels, 4); err != nil {
			r.Fatal(err)
		}
		if back, report, err := graphio.ReadFile(t.Context(), dir, options{Weights: graphio.AllWeights, KeepLoops: true}); err != nil {
			r.Fatalf("%v in %q", err, folder(dir))
		} else if !sameArcs(g, back) {
			r.Fatalf("%q gave %q (%v)", folder(dir), arcs(back), report)
		}
	})
}

func TestPartsEqualTheWhole(t *testing.T) {
	text, want := longList("name %d")
	var files []string
	for part := 0; text != ""; part++ {
		end := min(len(text)-1, 100<<(3*part))
		end += strings.IndexByte(text[end:], '\n') + 1
		files, text = append(files, fmt.Sprint("part-", part), "from,to,weight\r\n"+text[:end]), text[end:]
	}
	dir := saveFolder(t, files...)
	for _, workers := range []int{1, 4} {
		var done, total int64
		o := options{Weights: graphio.AllWeights, Workers: workers, Progress: func(d, t int64) { done, total = d, t }}
		if load(t, dir, o).Fingerprint() != want.Fingerprint() || done != total {
			t.Errorf("%d workers: another graph, or progress ends at %d of %d", workers, done, total)
		}
	}
	checkShares(t, dir, weighted, 2)
}
