package speed

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/superstep/superstep/internal/testhosts"
	"github.com/superstep/superstep/pregel/graphio"
)

var mpiCommand = sync.OnceValue(func() string { return build("superstep-mpi", "-tags", "mpi") })

func onRanks(b *testing.B, ranks int, args ...string) process {
	return mpirun(b, ranks, append([]string{"run", "pagerank", "--iterations", "20"}, args...)...)
}

// mpirun runs a command on ranks of one worker, over this machine's loopback.
// The peak memory is that of the largest rank.
func mpirun(b *testing.B, ranks int, args ...string) process {
	if _, err := exec.LookPath("mpirun.openmpi"); err != nil {
		b.Skip("Open MPI is not installed")
	}
	launch := []string{"--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "plm", "isolated",
		"--mca", "oob_tcp_if_include", "lo", "-np", strconv.Itoa(ranks), mpiCommand()}
	return spawn("mpirun.openmpi", slices.Concat(launch, args, []string{"--workers", "1", "--json", "-o", os.DevNull})...)
}

func BenchmarkCluster(b *testing.B) {
	path := generated("rmat", "--scale", "22", "--degree", "16")
	four := onRanks(b, 4, path)
	var pairs [][2]process
	for range 3 {
		pairs = append(pairs, [2]process{superstep("run", "pagerank", path, "--iterations", "20", "--workers", "2"), onRanks(b, 2, path)})
	}
	slices.SortFunc(pairs, func(a, b [2]process) int { return cmp.Compare(a[1].seconds/a[0].seconds, b[1].seconds/b[0].seconds) })
	one, two := pairs[1][0], pairs[1][1]
	record(b, fmt.Sprintf("pagerank, R-MAT 22: memory of the largest of 4 ranks over one process's (%.0f MB)", one.bytes/1e6), four.bytes/one.bytes, atMost(0.45))
	record(b, fmt.Sprintf("pagerank, R-MAT 22: 2 ranks over 2 workers, 20 steps (%.1f s)", one.Compute), two.Compute/one.Compute, atMost(1.5))
	record(b, fmt.Sprintf("pagerank, R-MAT 22: 2 ranks over 2 workers, whole process (%.1f s)", one.seconds), two.seconds/one.seconds, atMost(1.5))
	record(b, "pagerank, R-MAT 22: bytes between 4 ranks, a step and vertex", four.Exchanged/21/four.Vertices, target{})
}

// BenchmarkHosts runs two ranks over TCP, between two network namespaces.
func BenchmarkHosts(b *testing.B) {
	path, hosts := generated("rmat", "--scale", "22", "--degree", "16"), testhosts.New(b, 2)
	for _, rate := range []string{"unlimited", "1gbit"} {
		if rate != "unlimited" {
			hosts.Throttle(2, rate)
		}
		p := finish(hosts.Mpirun([]int{0, 1}, mpiCommand(), "run", "pagerank", path, "--iterations", "20", "--workers", "1", "--json", "-o", os.DevNull))
		record(b, fmt.Sprintf("pagerank, R-MAT 22 (%.0f vertices, %.0f arcs), 2 hosts, %s: ms a step (%.1f MB cross, loaded in %.1f s, %.0f MB a rank)",
			p.Vertices, p.Arcs, rate, p.Exchanged/21e6, p.Load, p.bytes/1e6), 1000*p.Compute/21, target{})
	}
}

func BenchmarkMultilevelOnRanks(b *testing.B) {
	path, ratios := filepath.Join(scratch, "ranks.ssg"), map[int][]float64{}
	for _, name := range allGraphs {
		must(graphio.WriteFile(b.Context(), path, realGraph(b, name), graphio.WriteOptions{}))
		for _, k := range []string{"8", "32"} {
			args := []string{"partition", path, "-a", "multilevel", "-k", k}
			for one, ranks := superstep(args...), 2; ranks <= 4; ranks++ {
				ratios[ranks] = append(ratios[ranks], mpirun(b, ranks, args...).Cut/one.Cut)
			}
		}
	}
	for ranks := 2; ranks <= 4; ranks++ {
		record(b, fmt.Sprintf("multilevel on %d ranks: cut over one process's (at worst %.3f)", ranks, slices.Max(ratios[ranks])), geomean(ratios[ranks]), atMost(1.03))
	}
}

func BenchmarkPlacement(b *testing.B) {
	for _, name := range []string{"email-Enron", "cit-HepPh", "USA-road-NY"} {
		path, parts := filepath.Join(scratch, "placed.txt"), filepath.Join(scratch, "placement.tsv")
		must(graphio.WriteFile(b.Context(), path, realGraph(b, name), graphio.WriteOptions{}))
		record(b, fmt.Sprintf("pagerank, %s, 4 ranks: kB a step, by hash", name), onRanks(b, 4, path).Exchanged/21e3, target{})
		for _, algorithm := range []string{"spinner", "revolver", "multilevel"} {
			spawn(command(), "partition", path, "-k", "4", "-a", algorithm, "--mode", "sync", "-o", parts)
			record(b, fmt.Sprintf("pagerank, %s, 4 ranks: kB a step, by %s", name, algorithm), onRanks(b, 4, path, "--placement", parts).Exchanged/21e3, target{})
		}
	}
}
