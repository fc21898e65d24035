package speed

import (
	"bufio"
	"bytes"
	"cmp"
	"os"
	"strconv"
	"testing"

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
