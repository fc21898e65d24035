package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestEachCommandHasAnExampleThatRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("the examples are of a real size")
	}
	var try func(name string, commands []*cli.Command)
	try = func(name string, commands []*cli.Command) {
		for _, c := range commands {
			path, dir := name+" "+c.Name, t.TempDir()
			_, example, _ := strings.Cut(c.Description, "Example")
			if !strings.Contains(example, path) {
				t.Errorf("%s has no example", path)
			}
			for line := range strings.Lines(example) {
				// Those of compare take long, and its own tests run them smaller.
				if words := strings.Fields(line); len(words) > 1 && words[0] == "superstep" && words[1] != "compare" {
					cmd := exec.Command(words[0], words[1:]...)
					cmd.Dir = dir
					output(t, cmd)
				}
			}
			try(path, c.Subcommands)
		}
	}
	try("superstep", newApp().Commands)
}
