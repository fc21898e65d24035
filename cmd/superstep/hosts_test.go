//go:build mpi

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/superstep/superstep/internal/testhosts"
)

// longJob returns a command line that takes a few seconds on ranks, with its output's path and content.
func longJob(t *testing.T) (command []string, dir, want string) {
	dir = t.TempDir()
	program, _ := exec.LookPath("superstep")
	command = append([]string{program}, strings.Fields("partition sample -k 8 --mode sync --workers 1 --max-steps 40 -o "+filepath.Join(dir, "out.tsv"))...)
	superstep(t, command[1:]...)
	want = readFile(t, dir, "out.tsv")
	os.Remove(filepath.Join(dir, "out.tsv"))
	return command, dir, want
}

func TestRanksOnSeveralHostsGiveTheSameBytes(t *testing.T) {
	hosts := testhosts.New(t, 3)
	command, dir, want := longJob(t)
	if output(t, hosts.Mpirun([]int{0, 1, 2}, command...)); readFile(t, dir, "out.tsv") != want {
		t.Error("three hosts wrote another partition than one process")
	}
}

func TestRanksNameTheOneWhoseLinkIsCut(t *testing.T) {
	hosts := testhosts.New(t, 3)
	command, dir, want := longJob(t)
	command = append(command, "--checkpoint", dir, "--resume")
	var said strings.Builder
	cmd := hosts.Mpirun([]int{0, 1, 2}, append(command, "--checkpoint-every", "2", "--timeout", "3s")...)
	cmd.Stderr = &said
	startUntilAllSaved(t, cmd, dir, 3)
	hosts.Cut(2)
	if cmd.Wait(); cmd.ProcessState.ExitCode() < 1 || strings.Count(said.String(), "superstep: rank 2 on host2 went silent") != 1 {
		t.Fatalf("%v\n%s", cmd.ProcessState, &said)
	}
	hosts.Kill(2)
	if superstep(t, command[1:]...); readFile(t, dir, "out.tsv") != want {
		t.Error("resumed in one process, the run wrote another partition")
	}
}

func TestRanksGoOnWithoutAHostThatWasKilled(t *testing.T) {
	hosts := testhosts.New(t, 3)
	command, dir, want := longJob(t)
	command = slices.Clip(append(command, "--checkpoint", dir, "--resume"))
	cmd := hosts.Mpirun([]int{0, 1, 2}, append(command, "--checkpoint-every", "2")...)
	startUntilAllSaved(t, cmd, dir, 3)
	if hosts.Kill(1); cmd.Wait() == nil {
		t.Fatal("the job did not fail")
	}
	said, err := hosts.Mpirun([]int{0, 2}, command...).CombinedOutput()
	if err != nil || !strings.Contains(string(said), "another number of ranks: 3") || readFile(t, dir, "out.tsv") != want {
		t.Errorf("on the hosts that were left: %v, or another partition\n%s", err, said)
	}
}
