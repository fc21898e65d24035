//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// startUntilSaved starts a command, and returns once dir has a checkpoint that it did not have.
func startUntilSaved(t *testing.T, cmd *exec.Cmd, dir string) {
	t.Helper()
	list := func() []string { files, _ := filepath.Glob(filepath.Join(dir, "*.ckpt")); return files }
	before := list()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); slices.Equal(list(), before); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no checkpoint came")
		}
	}
}

func TestKilledRunResumesToTheSameBytes(t *testing.T) {
	args := []string{"partition", "sample", "-k", "8", "--mode", "sync", "--max-steps", "150", "-o", "-"}
	want, dir := superstep(t, args...), t.TempDir()
	args = append(args, "--checkpoint", dir, "--resume")
	r := rand.New(rand.NewPCG(1, 1))
	for range 5 {
		cmd := exec.Command("superstep", append(args, "--checkpoint-every", "1")...)
		startUntilSaved(t, cmd, dir)
		time.Sleep(time.Duration(r.IntN(5000)) * time.Microsecond)
		cmd.Process.Kill()
		cmd.Wait()
	}
	if superstep(t, args...) != want {
		t.Error("the resumed run wrote another partition")
	}
}

func TestInterruptWritesThePartitionSoFar(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "out.tsv")
	cmd := exec.Command("superstep", "partition", "sample", "-k", "8", "--max-steps", "1000000", "-o", out, "--checkpoint", dir, "--checkpoint-every", "9")
	startUntilSaved(t, cmd, dir)
	for _, echo := range []os.Signal{os.Interrupt, os.Interrupt, syscall.SIGTERM} { // as a launcher may pass them on
		cmd.Process.Signal(echo)
		time.Sleep(time.Millisecond)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 {
		t.Fatalf("got %v, want status 130", err)
	}
	if summary := superstep(t, "evaluate", "sample", out, "--json"); !strings.Contains(summary, `"balanced":true`) {
		t.Errorf("got %s", summary)
	}
}
