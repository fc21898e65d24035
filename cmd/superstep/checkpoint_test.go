package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Each folder holds a checkpoint of the command in its file "command", and the
// bytes that the run must go on to write.
func TestVersion1CheckpointsResume(t *testing.T) {
	const stored = "../../testdata/checkpoint-v1"
	for _, name := range []string{"revolver", "spinner", "multilevel", "pagerank", "sssp"} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(filepath.Join(stored, name))); err != nil {
			t.Fatal(err)
		}
		cmd := exec.Command("superstep", append(strings.Fields(readFile(t, dir, "command")), filepath.Join(stored, "graph.txt"), "--checkpoint", dir, "--resume", "-o", filepath.Join(dir, "got"))...)
		if said, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(said), "resuming at") {
			t.Errorf("%s: %v\n%s", name, err, said)
		} else if runtime.GOARCH == "amd64" && readFile(t, dir, "got") != readFile(t, dir, "want") { // Others round products otherwise.
			t.Errorf("%s wrote another result", name)
		}
	}
}
