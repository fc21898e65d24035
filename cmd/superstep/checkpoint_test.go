package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Each folder holds a checkpoint of the command in its file "command", and the
// result that the run must go on to write: for a partitioner, one about as good.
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
		} else if strings.HasPrefix(readFile(t, dir, "command"), "partition") {
			var got, want struct {
				Cut      float64 `json:"edge_cut"`
				Balanced bool
			}
			json.Unmarshal([]byte(superstep(t, "evaluate", filepath.Join(stored, "graph.txt"), filepath.Join(dir, "got"), "--json")), &got)
			json.Unmarshal([]byte(superstep(t, "evaluate", filepath.Join(stored, "graph.txt"), filepath.Join(dir, "want"), "--json")), &want)
			if !got.Balanced || got.Cut > 1.03*want.Cut {
				t.Errorf("%s: got %+v, want %+v", name, got, want)
			}
		} else if runtime.GOARCH == "amd64" && readFile(t, dir, "got") != readFile(t, dir, "want") { // Others round products otherwise.
			t.Errorf("%s wrote another result", name)
		}
	}
}
