package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// output runs a command, and returns its standard output.
func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

func superstep(t *testing.T, args ...string) string {
	t.Helper()
	return output(t, exec.Command("superstep", args...))
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func values(t *testing.T, text string) map[string]float64 {
	all := map[string]float64{}
	for fields := strings.Fields(text); len(fields) > 0; fields = fields[2:] {
		x, err := strconv.ParseFloat(fields[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		if all[fields[0]] = x; x == math.MaxInt64 {
			all[fields[0]] = math.Inf(1)
		}
	}
	return all
}

func TestGraphalytics(t *testing.T) {
	if os.Getenv("SUPERSTEP_DATA") == "" {
		t.Skip("SUPERSTEP_DATA is not set")
	}
	dir := filepath.Join(os.Getenv("SUPERSTEP_DATA"), "graphalytics")
	for _, row := range strings.Split(strings.TrimSpace(readFile(t, dir, "params.tsv")), "\n")[1:] {
		f := strings.Split(row, "\t")
		args := []string{"run", strings.Replace(f[0], "pr", "pagerank", 1), filepath.Join(dir, f[3]), "-o", "-", "--undirected=" + strconv.FormatBool(f[1] == "false")}
		if f[2] == "adjacency" {
			args = append(args, "--format", "adjacency")
		} else {
			args = append(args, "--vertices", filepath.Join(dir, f[4]))
		}
		for i, flag := range []string{"--source", "--iterations", "--damping"} {
			if f[6+i] != "-" {
				args = append(args, flag, f[6+i])
			}
		}
		got, want := values(t, superstep(t, args...)), values(t, readFile(t, dir, f[5]))
		for id, x := range want {
			tolerance := map[string]float64{"abs 1e-6": 1e-6, "rel 1e-4": 1e-4 * min(x, math.MaxFloat32)}[f[9]]
			if len(got) != len(want) || got[id] != x && !(math.Abs(got[id]-x) <= tolerance) {
				t.Errorf("%s: vertex %s is %v, want %v", f[5], id, got[id], x)
			}
		}
	}
}

func TestGraphalyticsNeedsNoFlag(t *testing.T) {
	if os.Getenv("SUPERSTEP_DATA") == "" {
		t.Skip("SUPERSTEP_DATA is not set")
	}
	stem := filepath.Join(os.Getenv("SUPERSTEP_DATA"), "graphalytics", "example", "example-undirected")
	for reference, line := range map[string]string{
		"BFS": "bfs --source 2", "SSSP": "sssp --source 2", "CDLP": "cdlp --iterations 2", "PR": "pagerank --iterations 2", "LCC": "lcc", "WCC": "wcc",
	} {
		got := values(t, superstep(t, append(strings.Fields("run "+line+" -o -"), stem+".e")...))
		for id, x := range values(t, readFile(t, stem+"-"+reference)) {
			if got[id] != x && !(math.Abs(got[id]-x) <= 1e-6) {
				t.Errorf("%s: vertex %s is %v, want %v", reference, id, got[id], x)
			}
		}
	}
}
