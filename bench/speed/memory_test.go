package speed

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/programs/pagerank"
)

func BenchmarkMemory(b *testing.B) {
	text, snapshot := generated("rmat", "--scale", "20", "--degree", "16"), filepath.Join(scratch, "memory.ssg")
	for _, job := range [][]string{{"convert", text, snapshot}, {"run", "pagerank", snapshot, "-o", os.DevNull}, {"partition", snapshot, "-k", "32", "-o", os.DevNull}} {
		p := spawn(command(), append(job, "--memory", "100MB")...)
		record(b, fmt.Sprintf("%s, R-MAT 20, --memory 100MB: MB that no file backs (%.1f s)", job[0], p.seconds), p.anonymous/1e6, atMost(100))
	}
	multilevel := []string{"partition", "-k", "32", "-a", "multilevel"}
	one := superstep(append(multilevel, text)...)
	record(b, fmt.Sprintf("multilevel, R-MAT 20, k=32, from text: peak bytes an arc (%.1f s, %.4f local)", one.seconds, one.Local), one.bytes/one.Arcs, atMost(45))
	mapped := superstep(append(multilevel, snapshot)...)
	record(b, fmt.Sprintf("the same from a snapshot (%.1f s)", mapped.seconds), mapped.bytes/one.Arcs, atMost(45))
	four := mpirun(b, 4, append(multilevel, text)...)
	record(b, "the same on 4 ranks: the largest one's memory over one process's", four.bytes/one.bytes, atMost(0.5))
	record(b, "the same on 4 ranks: cut over one process's", four.Cut/one.Cut, atMost(1.03))
}

func BenchmarkMapped(b *testing.B) {
	snapshot := filepath.Join(scratch, "mapped.ssg")
	spawn(command(), "convert", generated("rmat", "--scale", "20", "--degree", "16"), snapshot)
	contender := func(memory int64) func() {
		g, _, err := graphio.ReadFile(b.Context(), snapshot, graphio.Options{Memory: memory})
		must(g, err).View(graph.In)
		return func() { must(pagerank.PageRank{Damping: 0.85, Iterations: 20}.Run(b.Context(), g, pregel.Options{})) }
	}
	t := race(9, contender(1e9), contender(0))
	record(b, "pagerank, R-MAT 20: a mapped snapshot's time over that in memory", t[0]/t[1], atMost(1.15))
}

func BenchmarkBillionArcs(b *testing.B) {
	if testing.Short() {
		b.Skip("it takes 50 GB of disk")
	}
	snapshot := filepath.Join(scratch, "billion.ssg")
	defer os.Remove(snapshot)
	generate, convert := exec.Command(command(), "generate", "rmat", "--scale", "26", "-o", "-"), exec.Command(command(), "convert", "-", snapshot, "--memory", "8GB", "--json")
	convert.Stdin = must(generate.StdoutPipe())
	must(0, generate.Start())
	defer generate.Wait()
	note := func(job string, p process) {
		record(b, fmt.Sprintf("%s, R-MAT 26 (%.0f vertices, %.0f arcs), --memory 8GB: GB that no file backs (%.0f s, of which %.0f for %.0f steps)",
			job, p.Vertices, p.Arcs, p.seconds, p.Compute, p.Steps), p.anonymous/1e9, atMost(8))
	}
	note("convert", finish(convert))
	record(b, "R-MAT 26: GB in the snapshot", float64(must(os.Stat(snapshot)).Size())/1e9, target{})
	note("pagerank", superstep("run", "pagerank", snapshot, "--memory", "8GB"))
	note("revolver", superstep("partition", snapshot, "-k", "32", "--max-steps", "10", "--memory", "8GB"))
}
