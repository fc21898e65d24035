package bench_test

import (
	"bufio"
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
)

// BenchmarkLoad times the whole load of an R-MAT scale 20 edge list, rows
// included, and reports it as a multiple of a loop that only parses the file.
func BenchmarkLoad(b *testing.B) {
	const scale, degree = 20, 16
	path := filepath.Join(b.TempDir(), "rmat.txt")
	if err := os.WriteFile(path, loadInput(scale, degree), 0o666); err != nil {
		b.Fatal(err)
	}
	var parsing, loading time.Duration
	for b.Loop() {
		b.StopTimer()
		start := time.Now()
		rows := parseOnly(b, path)
		parsing += time.Since(start)
		b.StartTimer()

		start = time.Now()
		g, report, err := graphio.ReadFile(b.Context(), path, graphio.Options{})
		loading += time.Since(start)
		if err != nil {
			b.Fatal(err)
		}
		if got := int64(len(g.View(graph.Out).Targets)) + report.SelfLoops + report.Duplicates; got != rows {
			b.Fatalf("the load accounts for %d of %d rows", got, rows)
		}
	}
	b.ReportMetric(loading.Seconds()/parsing.Seconds(), "load/parse")
}

// loadInput returns an R-MAT list with the Graph500 parameters and shuffled ids.
func loadInput(scale, degree int) []byte {
	r := rand.New(rand.NewPCG(1, 1))
	ids := r.Perm(1 << scale)
	var text []byte
	for range degree << scale {
		from, to := 0, 0
		for range scale {
			from, to = from*2, to*2
			switch p := r.Float64(); {
			case p >= 0.95:
				from, to = from+1, to+1
			case p >= 0.76:
				from++
			case p >= 0.57:
				to++
			}
		}
		text = append(strconv.AppendInt(text, int64(ids[from]), 10), ' ')
		text = append(strconv.AppendInt(text, int64(ids[to]), 10), '\n')
	}
	return text
}

// parseOnly is the baseline: it allocates nothing for a row and keeps nothing.
func parseOnly(b *testing.B, path string) (rows int64) {
	f, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	lines := bufio.NewScanner(f)
	lines.Buffer(make([]byte, 1<<20), 1<<20)
	for ; lines.Scan(); rows++ {
		from, to, _ := bytes.Cut(lines.Bytes(), []byte{' '})
		_, badFrom := strconv.ParseUint(string(from), 10, 64)
		_, badTo := strconv.ParseUint(string(to), 10, 64)
		if badFrom != nil || badTo != nil {
			b.Fatalf("row %d is not two numbers", rows+1)
		}
	}
	if err := lines.Err(); err != nil {
		b.Fatal(err)
	}
	return rows
}
