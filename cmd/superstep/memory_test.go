//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// anonymous runs a command, and returns the most memory without a file that it was seen to hold.
func anonymous(t *testing.T, args ...string) (peak int) {
	cmd, done := exec.Command("superstep", args...), make(chan error, 1)
	var said strings.Builder
	if cmd.Stderr = &said; cmd.Start() != nil {
		t.Fatal("cannot start")
	}
	go func() { done <- cmd.Wait() }()
	for line := regexp.MustCompile(`RssAnon:\s*(\d+)`); len(done) == 0; time.Sleep(2 * time.Millisecond) {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		if found := line.FindSubmatch(status); found != nil {
			kilobytes, _ := strconv.Atoi(string(found[1]))
			peak = max(peak, kilobytes<<10)
		}
	}
	if err := <-done; err != nil {
		t.Fatalf("%v: %v\n%s", args, err, &said)
	}
	return peak
}

func TestWorkStaysWithinItsMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector takes memory of its own")
	}
	dir := t.TempDir()
	text, snapshot, out := filepath.Join(dir, "g.txt"), filepath.Join(dir, "g.ssg"), filepath.Join(dir, "out")
	superstep(t, "generate", "rmat", "--scale", "17", "--degree", "40", "-o", text)
	for _, job := range []string{"convert " + text + " " + snapshot, "run pagerank", "run wcc", "run lcc", "partition -k 8 --mode sync --max-steps 3"} {
		args, result := append(strings.Fields(job), snapshot, "-o", out), out
		if args[0] == "convert" {
			args, result = args[:3], snapshot
		}
		superstep(t, args...)
		want := readFile(t, result)
		if peak := anonymous(t, append(args, "--memory", "48MB")...); peak > 48e6 || readFile(t, result) != want {
			t.Errorf("%s took %d bytes, or gave another result", job, peak)
		}
	}
	args := []string{"partition", snapshot, "-k", "8", "-a", "multilevel", "-o", out, "--memory"}
	said, _ := exec.Command("superstep", append(args, "40MB")...).CombinedOutput()
	advice := regexp.MustCompile(`multilevel needs about \d+MB of memory, and may use 40MB: it would fit with --memory (\w+)`).FindSubmatch(said)
	if advice == nil {
		t.Fatalf("multilevel said: %s", said)
	}
	superstep(t, append(args, string(advice[1]))...)
	if left, _ := filepath.Glob(filepath.Join(dir, ".*")); len(left) > 0 {
		t.Errorf("temporary files are left: %v", left)
	}
}

func TestSnapshotThatChangesDuringARunIsAnError(t *testing.T) {
	for _, size := range []int64{0, 1 << 24} {
		dir := t.TempDir()
		snapshot, out := filepath.Join(dir, "g.ssg"), filepath.Join(dir, "out")
		superstep(t, "convert", "sample", snapshot)
		var said strings.Builder
		cmd := exec.Command("superstep", "partition", snapshot, "-k", "8", "--max-steps", "1000000", "-o", out, "--checkpoint", dir, "--checkpoint-every", "9")
		cmd.Stderr = &said
		startUntilSaved(t, cmd, dir)
		os.Truncate(snapshot, size)
		cmd.Process.Signal(os.Interrupt)
		cmd.Wait()
		if _, err := os.Stat(out); err == nil || cmd.ProcessState.ExitCode() != 1 || said.String() != "superstep: "+snapshot+" was changed while it was in use\n" {
			t.Errorf("cut to %d bytes: %v\n%s", size, cmd.ProcessState, &said)
		}
	}
}
