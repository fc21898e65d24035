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
	if summary := output(t, mpirun(t, 3, "superstep", "partition", graph, "-k", "8", "--max-steps", "20", "-o", out, "--json")); !strings.Contains(summary, `"balanced":true`) {
		t.Errorf("async broke the cap: %s", summary)
	}
}

func TestAnErrorEndsAllRanksWithOneMessage(t *testing.T) {
	dir := t.TempDir()
	bad := filepath.Join(dir, "bad.txt")
	os.WriteFile(bad, []byte(strings.Repeat("1 2\n", 400000)+"3\n"), 0o666)
	for want, job := range map[string]string{
		"line 400001":     "run wcc -o /dev/null " + bad,
		"nowhere":         "run wcc sample -o " + dir + "/nowhere/out",
		"whole graph":     "partition sample -k 2 -a multilevel",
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

func TestRanksResumeAfterOneIsKilled(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "out.tsv")
	job := "partition sample -k 8 --mode sync --max-steps 50 -o " + out
	superstep(t, strings.Fields(job)...)
	want := readFile(t, out)
	os.Remove(out)
	job = "echo $$ > " + dir + "/pid$OMPI_COMM_WORLD_RANK; exec superstep " + job + " --checkpoint " + dir
	cmd := mpirun(t, 3, "sh", "-c", job+" --checkpoint-every 2")
	startUntilSaved(t, cmd, dir)
	time.Sleep(30 * time.Millisecond)
	pid, err := strconv.Atoi(strings.TrimSpace(readFile(t, dir, "pid1")))
	if err != nil || syscall.Kill(pid, syscall.SIGKILL) != nil || cmd.Wait() == nil {
		t.Fatal("the job was not killed")
	}
	if output(t, mpirun(t, 3, "sh", "-c", job+" --resume")); readFile(t, out) != want {
		t.Error("the resumed run wrote another partition")
	}
}
