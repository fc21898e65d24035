package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The tutorial's files, and the maxvalue example, are built in a module of their own.
func TestTutorial(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds programs")
	}
	root, _ := filepath.Abs("../..")
	path := strings.TrimSuffix(module, "/")
	files := map[string]string{
		"go.mod":           strings.Replace(readFile(t, root, "go.mod"), path, "tutorial", 1) + "require " + path + " v0.0.0\nreplace " + path + " => " + root + "\n",
		"go.sum":           readFile(t, root, "go.sum"),
		"maxvalue/main.go": readFile(t, root, "pregel/examples/maxvalue/main.go"),
		"g.txt":            "a b\na c\nc d\ne d\n",
	}
	for _, block := range regexp.MustCompile("(?s)```go\n(// (\\S+\\.go)\n.*?)```").FindAllStringSubmatch(readFile(t, root, "docs/writing-programs.md"), -1) {
		files[block[2]] = block[1]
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
		"test ./hubdistance":                           "ok ",
	} {
		cmd := exec.Command("go", strings.Fields(command)...)
		cmd.Dir = dir
		if got := output(t, cmd); !strings.HasPrefix(got, want) {
			t.Errorf("go %s: got %q, want %q", command, got, want)
		}
	}
}
