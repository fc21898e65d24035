package speed

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// BenchmarkLoad times the whole load of an R-MAT scale 20 edge list, rows
// included, beside a loop that only parses the file.
func BenchmarkLoad(b *testing.B) {
	path := generated("rmat", "--scale", "20", "--degree", "16")
	var rows, accounted int64
	t := race(5, func() { rows = parseOnly(path) }, func() {
		g, report, err := graphio.ReadFile(b.Context(), path, graphio.Options{})
		accounted = int64(len(must(g, err).View(graph.Out).Targets)) + report.SelfLoops + report.Duplicates
	})
	if accounted != rows {
		b.Errorf("the load accounts for %d of %d rows", accounted, rows)
	}
	record(b, "load, R-MAT 20: over a Scanner and strconv loop that only parses", t[1]/t[0], atMost(1))
	record(b, "load, R-MAT 20: seconds", t[1], target{})
}

// BenchmarkParquet loads the same rows from Parquet and from text.
func BenchmarkParquet(b *testing.B) {
	text, table := generated("rmat", "--scale", "20", "--degree", "16"), filepath.Join(b.TempDir(), "rmat.parquet")
	type row struct{ Source, Target int64 }
	in, out := must(os.Open(text)), must(os.Create(table))
	w := parquet.NewGenericWriter[row](out, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1<<20))
	for lines := bufio.NewScanner(in); lines.Scan(); {
		from, to, _ := strings.Cut(lines.Text(), "\t")
		must(w.Write([]row{{must(strconv.ParseInt(from, 10, 64)), must(strconv.ParseInt(to, 10, 64))}}))
	}
	must(0, errors.Join(w.Close(), out.Close(), in.Close()))
	var graphs [2]*graph.Graph
	load := func(i int, path string) func() {
		return func() {
			g, _, err := graphio.ReadFile(b.Context(), path, graphio.Options{})
			graphs[i] = must(g, err)
		}
	}
	compare := func(rows string) {
		t := race(7, load(0, text), load(1, table))
		if graphs[0].Fingerprint() != graphs[1].Fingerprint() {
			b.Error("the two files give different graphs")
		}
		record(b, "load, R-MAT 20, "+rows+": Parquet over text", t[1]/t[0], atMost(1))
	}
	compare("rows in random order")
	text = filepath.Join(b.TempDir(), "sorted.txt")
	for _, path := range []string{text, table} {
		must(graphio.WriteFile(b.Context(), path, graphs[0], graphio.WriteOptions{}))
	}
	compare("rows as convert writes them")
}

// BenchmarkGraphML compares the cost of a byte in a file and in one of eight times its size.
func BenchmarkGraphML(b *testing.B) {
	var loads []func()
	var sizes, allocated [2]float64
	for i, n := range []int{20_000, 160_000} {
		text := []byte(`<graphml><key id="d0" for="edge" attr.name="weight"/><graph edgedefault="directed">`)
		for v := range n {
			text = fmt.Appendf(text, "<node id=\"v%d\"/>\n", v)
			for j := range 5 {
				text = fmt.Appendf(text, "<edge source=\"v%d\" target=\"v%d\"><data key=\"d0\">%d.5</data></edge>\n", v, (v*7919+j*104729)%n, j)
			}
		}
		text = append(text, "</graph></graphml>"...)
		sizes[i] = float64(len(text))
		loads = append(loads, func() {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			g, _, err := graphio.Read(b.Context(), bytes.NewReader(text), "", graphio.Options{Weights: graphio.AllWeights})
			must(g, err)
			runtime.ReadMemStats(&after)
			allocated[i] = float64(after.TotalAlloc - before.TotalAlloc)
		})
	}
	t := race(3, loads...)
	record(b, "GraphML: time for a byte, 8 times the file", t[1]/sizes[1]/(t[0]/sizes[0]), atMost(1.25))
	record(b, "GraphML: memory allocated for a byte, 8 times the file", allocated[1]/sizes[1]/(allocated[0]/sizes[0]), atMost(1.25))
	record(b, "GraphML: MB a second", sizes[1]/t[1]/1e6, target{})
}

// parseOnly is the baseline: it allocates nothing for a row and keeps nothing.
func parseOnly(path string) (rows int64) {
	f := must(os.Open(path))
	defer f.Close()
	lines := bufio.NewScanner(f)
	lines.Buffer(make([]byte, 1<<20), 1<<20)
	for ; lines.Scan(); rows++ {
		from, to, _ := bytes.Cut(lines.Bytes(), []byte{'\t'})
		_, badFrom := strconv.ParseUint(string(from), 10, 64)
		_, badTo := strconv.ParseUint(string(to), 10, 64)
		if badFrom != nil || badTo != nil {
			panic(cmp.Or(badFrom, badTo))
		}
	}
	return must(rows, lines.Err())
}
