//go:build mpi

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// mpirun starts ranks that talk over this machine's loopback only.
func mpirun(t *testing.T, ranks int, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "mpirun.openmpi", append([]string{"--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-np", strconv.Itoa(ranks)}, args...)...)
	cmd.Env = append(os.Environ(), "OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_btl_tcp_if_include=lo", "OMPI_MCA_btl=self,vader", "OMPI_MCA_pml=ob1", "OMPI_MCA_plm=isolated", "GOMAXPROCS=1")
	return cmd
}

func TestRanksGiveTheSameBytesAsOneProcess(t *testing.T) {
	dir := t.TempDir()
	graph, parts, out := filepath.Join(dir, "g.txt"), filepath.Join(dir, "parts.tsv"), filepath.Join(dir, "out.tsv")
	superstep(t, "convert", "sample", graph)
	superstep(t, "partition", graph, "-k", "5", "-a", "multilevel", "-o", parts)
	for _, job := range []string{
		"partition -k 64 --mode sync --max-steps 10", "partition -k 8 -a spinner --max-steps 10", "partition -k 4 -a spinner --variant paper --max-steps 9",
		"partition -k 8 --mode sync --variant tuned --max-steps 10", "partition -k 40 --mode sync --epsilon 0 --max-steps 10",
		"partition -k 6 --mode sync --from " + parts, "partition -k 2 --mode sync --targets 3,2 --from " + parts,
		"partition -k 4 --mode sync --balance edges,vertices --connected --max-steps 10",
		"run pagerank", "run bfs --source fmt.Sprintf", "run sssp --source fmt.Sprintf", "run wcc", "run cdlp", "run lcc",
		"run scc", "run kcore", "run triangles", "run msf", "run leiden", "run betweenness --samples 5", "run pagerank --personalize " + parts,
	} {
		args := append(strings.Fields(job), graph, "-o", out, "--json")
		superstep(t, args...)
		want := readFile(t, out)
		for ranks, extra := range map[int][]string{1: nil, 2: nil, 3: {"--placement", parts}} {
			os.Remove(out)
			summary := output(t, mpirun(t, ranks, append(append([]string{"superstep"}, args...), extra...)...))
			if readFile(t, out) != want || strings.Count(summary, `"ranks":`+strconv.Itoa(ranks)) != 1 || strings.Contains(summary, `"exchanged_bytes":0`) != (ranks == 1) {
				t.Errorf("%s on %d ranks: another result, or the summary %s", job, ranks, summary)
			}
		}
	}
	one, three := superstep(t, "evaluate", graph, parts, "--json"), output(t, mpirun(t, 3, "superstep", "evaluate", graph, parts, "--json"))
	if metrics := one[strings.Index(one, `"k":`):]; !strings.HasSuffix(three, metrics) {
		t.Errorf("evaluate gives %s on three ranks, and %s on one", three, one)
	}
	for _, algorithm := range []string{"revolver", "multilevel"} {
		if summary := output(t, mpirun(t, 3, "superstep", "partition", graph, "-k", "8", "-a", algorithm, "--mode", "async", "-o", out, "--json")); !strings.Contains(summary, `"balanced":true`) {
			t.Errorf("async broke the cap: %s", summary)
		}
	}
}

func TestAnErrorEndsAllRanksWithOneMessage(t *testing.T) {
	dir := t.TempDir()
	bad := filepath.Join(dir, "bad.txt")
	os.WriteFile(bad, []byte(strings.Repeat("1 2\n", 400000)+"3\n"), 0o666)
	for want, job := range map[string]string{
		"line 400001":     "run wcc -o /dev/null " + bad,
		"nowhere":         "run wcc sample -o " + dir + "/nowhere/out",
		"whole graph":     "partition sample -k 2 -a metis",
		"at a barrier":    "run wcc sample --mode barrierless",
		"in one process":  "convert sample x.txt",
		`no vertex "nil"`: "run bfs sample --source nil -o /dev/null",
	} {
		said, err := mpirun(t, 3, append([]string{"superstep"}, strings.Fields(job)...)...).CombinedOutput()
		if exit, ok := err.(*exec.ExitError); !ok || exit.ExitCode() < 1 || strings.Count(string(said), "superstep: ") != 1 || !strings.Contains(string(said), want) {
			t.Errorf("%s: %v\n%s", job, err, said)
		}
	}
}

// startUntilAllSaved starts a command, and returns once its ranks have made a whole checkpoint.
func startUntilAllSaved(t *testing.T, cmd *exec.Cmd, dir string, ranks int) {
	startUntilSaved(t, cmd, dir)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if files, _ := filepath.Glob(filepath.Join(dir, "*.ckpt")); len(files) > ranks {
			return
		}
	}
}

func TestRanksResumeWhatOtherRanksBegan(t *testing.T) {
	dir := t.TempDir()
	parts, out := filepath.Join(dir, "parts.tsv"), filepath.Join(dir, "out.tsv")
	superstep(t, "partition", "sample", "-k", "5", "-a", "multilevel", "-o", parts)
	for _, job := range []string{
		"partition -k 6 --mode sync --from " + parts, "partition -k 8 -a spinner --variant tuned --max-steps 6", "run pagerank --personalize " + parts,
		"run sssp --source fmt.Sprintf", "run scc", "run kcore", "run msf", "run leiden", "run betweenness --samples 3",
	} {
		args := append(append([]string{"superstep"}, strings.Fields(job)...), "sample", "-o", out)
		superstep(t, args[1:]...)
		want := readFile(t, out)
		// A run leaves the checkpoints of its last steps, from which the next one goes on.
		args = append(args, "--checkpoint", t.TempDir(), "--checkpoint-every", "3", "--resume")
		for i, cmd := range []*exec.Cmd{mpirun(t, 2, args...), mpirun(t, 2, append(args, "--placement", parts)...), exec.Command(args[0], args[1:]...)} {
			os.Remove(out)
			if said, err := cmd.CombinedOutput(); err != nil || readFile(t, out) != want || i > 0 && !strings.Contains(string(said), "resuming at") {
				t.Errorf("%s, run %d: %v, or another result\n%s", job, i, err, said)
			}
		}
	}
}

func TestRanksSaveWhenMpirunIsGivenNotice(t *testing.T) {
	dir := t.TempDir()
	cmd := mpirun(t, 2, "superstep", "partition", "sample", "-k", "8", "--max-steps", "1000000", "-o", filepath.Join(dir, "out.tsv"), "--checkpoint", dir, "--checkpoint-every", "9")
	startUntilAllSaved(t, cmd, dir, 2)
	cmd.Process.Signal(syscall.SIGUSR1)
	if cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || readFile(t, dir, "out.tsv") == "" {
		t.Errorf("got %v, want status 130 and the partition so far", cmd.ProcessState)
	}
}
