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
// Those of version 2 were made on two ranks.
func TestStoredCheckpointsResume(t *testing.T) {
	const stored = "../../testdata/checkpoint-v1"
	for _, name := range strings.Fields("1/revolver 1/spinner 1/multilevel 1/pagerank 1/sssp 2/revolver 2/leiden 2/sssp") {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("../../testdata/checkpoint-v"+name)); err != nil {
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

// The first release made this checkpoint and this experiment. It read the graph
// as directed, the weights from the column "key", and 010 as 8.
func TestFirstReleaseKeepsItsReading(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/first-reading")); err != nil {
		t.Fatal(err)
	}
	run := func(line string) string {
		cmd := exec.Command("superstep", strings.Fields(line)...)
		cmd.Dir = dir
		said, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", line, err, said)
		}
		return string(said)
	}
	const sssp = "run sssp streets.txt --source 1 --checkpoint-every 1 --resume -o got --checkpoint "
	for range 2 { // The second run goes on from this release's checkpoint.
		if said := run(sssp + "sssp"); !strings.Contains(said, "warning: streets.txt is read as it was") || readFile(t, dir, "got") != readFile(t, dir, "sssp.tsv") {
			t.Errorf("the old run said\n%s", said)
		}
		if said := run(sssp + "new"); strings.Contains(said, "warning") || !strings.Contains(said, "undirected, weighted") {
			t.Errorf("a new run said\n%s", said)
		}
	}
	if said := run("partition streets.txt -k 2 --seed 010 --mode sync --checkpoint revolver --resume -o got"); !strings.Contains(said, "resuming at") || !strings.Contains(said, "read as 8") {
		t.Errorf("the old partition said\n%s", said)
	}
	if said := run("compare streets.txt -a hash,range -k 2 -o experiment"); !strings.Contains(said, "warning: streets.txt is read as it was") {
		t.Errorf("the old experiment said\n%s", said)
	}
}
