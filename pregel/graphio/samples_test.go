package graphio_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// Every kite file holds one graph, which has an isolated vertex where it can.
const kite = "[1>2 1>3 2>1 2>3 2>4 3>1 3>2 3>4 4>2 4>3 4>5 5>4"

func TestSamples(t *testing.T) {
	for _, path := range must(filepath.Glob(samples + "/kite*")) {
		g := load(t, path, options{Weights: graphio.NoWeights, Undirected: true})
		if got := fmt.Sprint(arcs(g)); got != kite+"]" && got != kite+" 6]" {
			t.Errorf("%s: got %s", path, got)
		}
		if whole := content(path); !strings.ContainsAny(whole[:1], "0123456789%cS[#<g") {
			for _, cut := range []int{len(whole) / 2, len(whole) - 1} {
				if _, _, err := graphio.Read(t.Context(), strings.NewReader(whole[:cut]), "cut", options{}); err == nil {
					t.Errorf("%s: read the first %d bytes as a whole file", path, cut)
				}
			}
		}
	}
}

// archive packs pairs of a name and a content.
func archive(kind string, files ...string) string {
	var buf bytes.Buffer
	z, a := zip.NewWriter(&buf), tar.NewWriter(&buf)
	for i := 0; i < len(files); i += 2 {
		if kind == "zip" {
			must(z.Create(files[i])).Write([]byte(files[i+1]))
		} else {
			a.WriteHeader(&tar.Header{Name: files[i], Size: int64(len(files[i+1]))})
			a.Write([]byte(files[i+1]))
		}
	}
	if kind == "zip" {
		z.Close()
	} else {
		a.Close()
	}
	return buf.String()
}

// webBits is a BV graph coded by hand.
var webBits = packBits(`
	00101 1 010 011 010 0100011  node zero: degree four, no reference, an interval at plus one of three nodes, residual plus five
	00100 01 011 1 1             node one: degree three, one back, blocks that copy none and skip one
	1 1 1                        nodes two to four are empty
	010 1 1 0100010              node five: degree one, residual minus five`)

const (
	webProperties = "graphclass=it.unimi.dsi.webgraph.BVGraph\nversion=0\nnodes=6\narcs=8\nwindowsize=7\nminintervallength=2\nzetak=3\ncompressionflags=\n"
	webArcs       = "[0>1 0>2 0>3 0>5 1>2 1>3 1>5 4 5>0]"
)

func packBits(text string) string {
	var packed []byte
	n := 0
	for _, c := range []byte(text) {
		if c == '0' || c == '1' {
			if n%8 == 0 {
				packed = append(packed, 0)
			}
			packed[n/8] |= (c - '0') << (7 - n%8)
			n++
		}
	}
	return string(packed)
}

func TestWebGraphFaults(t *testing.T) {
	for want, files := range map[string][2]string{
		"cut short":  {webBits[:3], webProperties},
		"promises 9": {webBits, webProperties + "arcs=9\n"},
		"damaged":    {webBits, webProperties + "nodes=5\n"},
		"limit":      {webBits, webProperties + "nodes=99999999999\n"},
		"GOLOMB":     {webBits, webProperties + "compressionflags=RESIDUALS_GOLOMB\n"},
	} {
		_, _, err := graphio.Read(t.Context(), strings.NewReader(archive("tar", "w.graph", files[0], "w.properties", files[1])), "in", options{Format: graphio.WebGraph})
		wantError(t, err, want)
	}
}

// The number of blocks is in the code of their lengths, as webgraph-rs has it.
func TestWebGraphOfRust(t *testing.T) {
	bits := packBits(`
		00100 1 1011 100 100  node zero: degree three, no reference, residuals at plus one and then next and next
		011 01 0100 0101      node one: degree two, one back, one block in delta that copies two
		1 1                   nodes two and three are empty`)
	properties := "graphclass=it.unimi.dsi.webgraph.BVGraph\nendianness=big\nnodes=4\narcs=5\nwindowsize=7\nminintervallength=0\ncompressionflags=BLOCKS_DELTA\n"
	g := load(t, save(t, "w.tar", archive("tar", "w.graph", bits, "w.properties", properties)), options{})
	if got := fmt.Sprint(arcs(g)); got != "[0>1 0>2 0>3 1>2]" {
		t.Errorf("got %s", got)
	}
}

// outside returns the folder of outside data and the rows of a table in it.
func outside(t *testing.T, folder, table string) (string, [][]string) {
	root := os.Getenv("SUPERSTEP_DATA")
	if root == "" {
		t.Skip("SUPERSTEP_DATA is not set")
	}
	var rows [][]string
	for line := range strings.Lines(content(filepath.Join(root, folder, table))) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return filepath.Join(root, folder) + "/", rows[1:]
}

func TestOutsideCases(t *testing.T) {
	dir, rows := outside(t, "cases", "expected.tsv")
	for _, row := range rows {
		g, _, err := graphio.ReadFile(t.Context(), dir+row[0], options{})
		if want, ok := strings.CutPrefix(row[1], "error:"); ok {
			wantError(t, err, want)
		} else if err != nil || fmt.Sprintf("vertices=%d arcs=%d", g.Len(), g.NumArcs()) != row[1] {
			t.Errorf("%s: want %s; error %v", row[0], row[1], err)
		}
	}
}

func TestOutsideFormats(t *testing.T) {
	dir, rows := outside(t, "formats", "expected.tsv")
	for _, row := range rows {
		named := load(t, dir+row[0], weighted)
		piped, _, err := graphio.Read(t.Context(), strings.NewReader(content(dir+row[0])), "", weighted)
		if got := fmt.Sprint(named.Len(), named.NumArcs(), named.NumEdges()); got != strings.Join(row[1:], " ") {
			t.Errorf("%s: got %s, want %s", row[0], got, row[1:])
		} else if err != nil || piped.Fingerprint() != named.Fingerprint() {
			t.Errorf("%s reads differently without its name: %v", row[0], err)
		}
	}
}

func TestOutsideGraphs(t *testing.T) {
	dir, rows := outside(t, "graphs", "index.tsv")
	for _, row := range rows {
		g := load(t, dir+row[0], options{Undirected: row[1] == "--undirected"})
		if got := fmt.Sprint(g.Len(), g.NumArcs()); got != row[2]+" "+row[3] || g.View(graph.Out).Check() != nil {
			t.Errorf("%s: got %s, want %s", row[0], got, row[2:4])
		}
	}
}

func TestOutsideFaults(t *testing.T) {
	dir, _ := outside(t, "faults", "README.md")
	for name, want := range map[string]string{
		"citations.zip": "3 2", "citationCiteseer.tar.gz": "3 4", "ogb.zip": "4 2", "piped.zip": "4 4", "padded.gz": "4 4", "windows.zip": "4 4",
		"bv-rust.graph": "5 5", "follows.parquet": "4 4", "knows": "807 6626", "air-routes-small.graphml.gz": "47 1390", "jazz2_directed.gml": "5 2",
	} {
		if g := load(t, dir+"files/"+name, options{}); fmt.Sprint(g.Len(), g.NumArcs()) != want {
			t.Errorf("%s: got %d %d, want %s", name, g.Len(), g.NumArcs(), want)
		}
	}
}

func TestOutsideGraphalytics(t *testing.T) {
	dir, rows := outside(t, "graphalytics", "params.tsv")
	for _, row := range rows {
		o := options{Format: graphio.Adjacency, Undirected: row[1] == "false"}
		if row[2] != "adjacency" {
			o.Format, o.Weights, o.VerticesFile = "", graphio.AllWeights, dir+row[4]
		}
		g, results := load(t, dir+row[3], o), strings.Fields(content(dir+row[5]))
		for i := 0; i < len(results); i += 2 {
			if _, ok := g.IDs().Find(results[i]); !ok || g.Len() != len(results)/2 || g.Weighted() != (o.Format == "") {
				t.Fatalf("%s: the vertices are not those of %s", row[3], row[5])
			}
		}
	}
}
