package graphio_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// slowClaim matches a header that may ask, within the limits, for millions of vertices.
var slowClaim = regexp.MustCompile(`(?is)(matrix|p\s).*\D\d{6,8}\s`)

// checkRead requires a *ParseError, or a sound graph that a snapshot gives back.
func checkRead(t *testing.T, text string, o options) {
	g, _, err := graphio.Read(t.Context(), strings.NewReader(text), "in", o)
	if err != nil {
		if _, ok := errors.AsType[*graphio.ParseError](err); !ok {
			t.Fatalf("not a ParseError: %v", err)
		}
		return
	}
	if err := g.View(graph.Out).Check(); err != nil {
		t.Fatal(err)
	}
	var buf bytes.Buffer
	must(graphio.Write(t.Context(), &buf, g, graphio.WriteOptions{Format: graphio.Snapshot}))
	if back, _, err := graphio.Read(t.Context(), &buf, "", options{KeepLoops: true}); err != nil || back.Fingerprint() != g.Fingerprint() {
		t.Fatalf("the snapshot differs: %v", err)
	}
}

// fuzzFormat seeds with each sample that reads as the format.
func fuzzFormat(f *testing.F, format graphio.Format) {
	var seeds []string
	for _, c := range readable {
		seeds = append(seeds, c.text)
	}
	for _, c := range folders {
		seeds = append(seeds, archive("tar", c.files...))
	}
	for _, path := range append(must(filepath.Glob(samples+"/[^.]*")), must(filepath.Glob("testdata/*.parquet"))...) {
		seeds = append(seeds, content(path))
	}
	for i, text := range append(seeds, archive("zip", "g", "1 2\n"), archive("tar", "g", "1 2\n")) {
		if _, _, err := graphio.Read(f.Context(), strings.NewReader(text), "", options{Format: format}); err == nil {
			f.Add(text, byte(i))
		}
	}
	f.Fuzz(func(t *testing.T, text string, flags byte) {
		if slowClaim.MatchString(text) {
			t.Skip()
		}
		checkRead(t, text, options{Format: format, Undirected: flags&1 != 0, KeepLoops: flags&2 != 0, Weights: graphio.WeightUse(flags >> 2 & 1), Workers: 1})
	})
}

func FuzzDetect(f *testing.F)       { fuzzFormat(f, "") }
func FuzzEdgeList(f *testing.F)     { fuzzFormat(f, graphio.EdgeList) }
func FuzzMETIS(f *testing.F)        { fuzzFormat(f, graphio.METIS) }
func FuzzMatrixMarket(f *testing.F) { fuzzFormat(f, graphio.MatrixMarket) }
func FuzzDIMACS(f *testing.F)       { fuzzFormat(f, graphio.DIMACS) }
func FuzzAdjacency(f *testing.F)    { fuzzFormat(f, graphio.Adjacency) }
func FuzzGiraph(f *testing.F)       { fuzzFormat(f, graphio.Giraph) }
func FuzzParquet(f *testing.F)      { fuzzFormat(f, graphio.Parquet) }
func FuzzGraphML(f *testing.F)      { fuzzFormat(f, graphio.GraphML) }
func FuzzGML(f *testing.F)          { fuzzFormat(f, graphio.GML) }
func FuzzSnapshot(f *testing.F)     { fuzzFormat(f, graphio.Snapshot) }

func FuzzWebGraph(f *testing.F) {
	f.Add(webBits, "")
	f.Add(webBits, "compressionflags=RESIDUALS_DELTA | REFERENCES_GAMMA\nwindowsize=1\n")
	f.Fuzz(func(t *testing.T, bits, more string) {
		checkRead(t, archive("tar", "w.graph", bits, "w.properties", webProperties+more), options{Format: graphio.WebGraph})
	})
}

// FuzzFolder takes names and contents between zero bytes.
func FuzzFolder(f *testing.F) {
	for _, c := range folders {
		f.Add(strings.Join(c.files, "\x00"), c.options.Member)
	}
	f.Fuzz(func(t *testing.T, text, member string) {
		if files := strings.Split(text, "\x00"); !slowClaim.MatchString(text) {
			checkRead(t, archive("zip", files[:len(files)&^1]...), options{Member: member, Weights: graphio.AllWeights, Workers: 1})
		}
	})
}

func FuzzPartition(f *testing.F) {
	for text := range partitionFiles {
		f.Add(text, len(text)%2 == 0)
	}
	f.Add(content("testdata/parts.parquet"), true)
	path := save(f, "g", "5 7\n7 9\n")
	g := load(f, path, options{})
	f.Fuzz(func(t *testing.T, text string, partial bool) {
		os.WriteFile(path, []byte(text), 0o666)
		p, err := graphio.ReadPartition(path, g, graphio.PartitionOptions{Partial: partial})
		for _, label := range p.Labels {
			if err == nil && !partial && int64(label) >= int64(p.K) {
				t.Fatalf("label %d of %d", label, p.K)
			}
		}
		checkRead(t, "5 7\n", options{VerticesFile: path})
	})
}
