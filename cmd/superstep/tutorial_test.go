package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The tutorials' files, and the maxvalue example, are built in a module of their own.
func TestTutorial(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds programs")
	}
	root, _ := filepath.Abs("../..")
	path := strings.TrimSuffix(module, "/")
	files := map[string]string{
		"go.mod":           strings.Replace(readFile(t, root, "go.mod"), path, "example.com/graphs", 1) + "require " + path + " v0.0.0\nreplace " + path + " => " + root + "\n",
		"go.sum":           readFile(t, root, "go.sum"),
		"maxvalue/main.go": readFile(t, root, "pregel/examples/maxvalue/main.go"),
		"g.txt":            "a b\na c\nc d\ne d\n",
	}
	pages := readFile(t, root, "docs/writing-programs.md") + readFile(t, root, "docs/jobs.md")
	for _, block := range regexp.MustCompile("(?s)```(?:go|csv)\n(?://|#) ([^\n]+)\n(.*?)```").FindAllStringSubmatch(pages, -1) {
		files[block[1]] = block[2]
	}
	dir := t.TempDir()
	for name, text := range files {
		os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777)
		os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666)
	}
	for command, want := range map[string]string{
		"run ./maxvalue g.txt -o - --mode barrierless": "a\t2\nb\t2\nc\t2\nd\t2\ne\t1\n",
		"run ./indegree g.txt -o -":                    "a\t0\nb\t1\nc\t1\nd\t2\ne\t0\n",
		"run ./share g.txt -o - --mode async":          "a\t0\nb\t0.5\nc\t0.5\nd\t0.5\ne\t0\n",
		"run ./hubdistance g.txt -o -":                 "a\t0\nb\t1\nc\t1\nd\t2\ne\t-1\n",
		"run ./findrings transfers.csv --attributes accounts.csv --max-hops 1 --output-format csv -o -": files["the result"],
		"run ./report":       "eve is 2 transfers from a flagged ring\n",
		"test ./hubdistance": "ok ",
	} {
		cmd := exec.Command("go", strings.Fields(command)...)
		cmd.Dir = dir
		if got := output(t, cmd); want == "" || !strings.HasPrefix(got, want) {
			t.Errorf("go %s: got %q, want %q", command, got, want)
		}
	}
}
