package main

import (
	"encoding/json"
	"fmt"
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

// The answers are igraph's. Leiden's is the mean of three seeds, like ours.
func TestAnswersOnRealGraphs(t *testing.T) {
	dir := os.Getenv("SUPERSTEP_DATA")
	if dir == "" {
		t.Skip("SUPERSTEP_DATA is not set")
	}
	index := readFile(t, dir, "graphs/index.tsv")
	for _, row := range strings.Split(strings.TrimSpace(readFile(t, dir, "answers.tsv")), "\n")[1:] {
		name, want, _ := strings.Cut(row, "\t")
		file := strings.Fields(index[strings.Index(index, "\n"+name+"."):])
		var got struct {
			Components, Triangles int
			Largest               []int
			MaxCore               int `json:"max_core"`
			Modularity            float64
		}
		run := func(args ...string) {
			args = append(args, filepath.Join(dir, "graphs", file[0]), "--json", "-o", os.DevNull)
			if file[1] != "-" {
				args = append(args, file[1])
			}
			json.Unmarshal([]byte(superstep(t, append([]string{"run"}, args...)...)), &got)
		}
		modularity := 0.0
		for _, seed := range []string{"1", "2", "3"} {
			run("leiden", "--seed", seed)
			modularity += got.Modularity / 3
		}
		run("scc")
		run("kcore")
		run("triangles")
		theirs, ok := strings.CutPrefix(want, fmt.Sprintf("%d\t%d\t%d\t%d\t", got.Components, got.Largest[0], got.MaxCore, got.Triangles))
		if least, _ := strconv.ParseFloat(theirs, 64); !ok || modularity < 0.995*least {
			t.Errorf("%s: got %+v and a modularity of %.4f, want %s", name, got, modularity, want)
		}
	}
}
