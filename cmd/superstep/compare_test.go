package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func readRunsCSV(t *testing.T, dir string) (header []string, rows [][]string) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "runs.csv"))
	if err != nil {
		t.Fatal(err)
	}
	table, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return table[0], table[1:]
}

func TestPartitionRepeatsARowOfCompare(t *testing.T) {
	dir := t.TempDir()
	compare := exec.Command("superstep", "compare", "sample", "--undirected", "-k", "5", "--runs", "1", "--seed", "7",
		"--mode", "sync", "--max-steps", "6", "--epsilon", "0.1", "-a", "revolver,spinner,hash", "-o", dir)
	if out, err := compare.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	header, rows := readRunsCSV(t, dir)
	results := slices.Index(header, "local_edges")
	for _, row := range rows {
		args := append([]string{"partition", "--json", "-o", filepath.Join(dir, "parts.tsv")}, strings.Fields(row[slices.Index(header, "source")])...)
		for i := 1; i < results; i++ {
			if row[i] != "" {
				args = append(args, "--"+strings.ReplaceAll(header[i], "_", "-"), row[i])
			}
		}
		out, err := exec.Command("superstep", args...).Output()
		var got map[string]any
		if err != nil || json.Unmarshal(out, &got) != nil {
			t.Fatalf("%v: %v: %s", args, err, out)
		}
		for i := results; i < results+3; i++ {
			if want, _ := strconv.ParseFloat(row[i], 64); got[header[i]] != want {
				t.Errorf("%v: %s is %v, want %v", args, header[i], got[header[i]], want)
			}
		}
	}
}

func TestCompareGoesOnAfterASignal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a test cannot interrupt a process on Windows")
	}
	dir := t.TempDir()
	args := []string{"compare", "-k", "4", "--runs", "24", "-a", "spinner", "--variant", "paper", "--mode", "sync", "--max-steps", "20", "-o", dir, "--json"}
	saved := func() int {
		files, _ := filepath.Glob(filepath.Join(dir, "saved", "[0-9a-f]*.json"))
		return len(files)
	}
	for signal, status := range map[os.Signal]int{os.Interrupt: 130, os.Kill: -1} {
		cmd, before := exec.Command("superstep", args...), saved()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for deadline := time.Now().Add(time.Minute); saved() == before && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
		cmd.Process.Signal(signal)
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != status {
			t.Fatalf("after %v: %v", signal, err)
		}
	}
	want := fmt.Sprintf(`"runs":24,"planned":24,"resumed":%d,`, saved())
	if out, err := exec.Command("superstep", args...).Output(); err != nil || !strings.Contains(string(out), want) {
		t.Errorf("got %s, %v, want %s", out, err, want)
	}
}

func TestReadGraphList(t *testing.T) {
	const want = "[{2 my graph.txt   [--undirected]}]"
	for text, want := range map[string]string{
		"file\tflags\nmy graph.txt\t--undirected\n":              want,
		"\ufeffFlags;File\r\n--undirected;\"my graph.txt\"\r\n;": want,
		"file,flags\rmy graph.txt , --undirected":                want,
		"# graphs\nmy graph.txt  --undirected\n":                 want,
		"\xff\xfe\n\x00a\x00":                                    "[{2 a   []}]",
		"sep=;\nfile;kind\na;web\n":                              "[{3 a  web []}]",
		"file,flags\n":                                           "lists no graph",
		"file,flags\na,--columns 1,2\n":                          "list:2: the row has 3 fields",
		"file,flags\n,--undirected\n":                            "list:2: the row names no file",
		"file,kind\na,\"web\nb,road\n":                           "list:2: a field runs over",
		"a\n\xe9\n":                                              "list:2: this is not UTF-8",
	} {
		path := filepath.Join(t.TempDir(), "list")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(readGraphList(path)); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
