package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestStandardOutputByAnyName(t *testing.T) {
	want := superstep(t, "run", "wcc", "sample", "-o", "-")
	path := filepath.Join(t.TempDir(), "out")
	for _, flags := range [][]string{{"-o", "/dev/stdout"}, {"-o", "/dev/fd/1"}, {"-o", path}, {"-o", "/dev/null", "--trace", "/dev/stdout"}} {
		out, err := os.Create(path)
		if _, absent := os.Stat(flags[1]); err != nil || absent != nil {
			t.Skip(err, absent)
		}
		var summary strings.Builder
		cmd := exec.Command("superstep", append([]string{"run", "wcc", "sample"}, flags...)...)
		cmd.Stdout, cmd.Stderr = out, &summary
		err = errors.Join(cmd.Run(), out.Close())
		if got := readFile(t, path); err != nil || !strings.Contains(summary.String(), "read as") || got != want && !(len(flags) > 2 && strings.HasPrefix(got, `{"step":0`)) {
			t.Errorf("%q: %v, and the file starts %.40q", flags, err, got)
		}
	}
}

// Each shell is asked what it would offer at the end of $LINE. Where bash is
// offered nothing, it lists the files itself. Zsh ends with 2004h when it waits for keys.
var askShell = map[string]string{
	"bash": `source <(superstep completion bash); read -ra COMP_WORDS <<<"$LINE"; [[ $LINE == *' ' ]] && COMP_WORDS+=('')
		COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _superstep; complete -p superstep | grep -q -- '-o default' && echo "${COMPREPLY[@]:-$(compgen -f -- "${COMP_WORDS[-1]}")}"`,
	"zsh": `zmodload zsh/zpty; zpty z zsh -fi
		zpty -w z 'source <(superstep completion zsh); unsetopt listambiguous; echo READY$((1+1))'; zpty -r z out '*READY2*2004h*'
		zpty -w z "$LINE"$'\t\C-u''echo DONE$((1+1))'; zpty -r z out '*DONE2*'; print -r -- "$out"`,
	"fish": `superstep completion fish | source; complete -C "$LINE"`,
}

func TestCompletionInShells(t *testing.T) {
	for shell, ask := range askShell {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skip(shell, "is not installed")
			}
			for line, want := range map[string]string{
				"superstep part":                       "partition",
				"superstep run page":                   "pagerank",
				"superstep run wcc sample --":          "--output-format",
				"superstep run wcc sample --mode barr": "barrierless",
				"superstep partition sample -o ":       "only.txt",
				"superstep info on":                    "only.txt",
			} {
				ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
				defer cancel()
				cmd := exec.CommandContext(ctx, shell, "-c", ask)
				cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "LINE="+line, "HOME="+t.TempDir(), "TERM=xterm")
				os.WriteFile(filepath.Join(cmd.Dir, "only.txt"), nil, 0o666)
				got := output(t, cmd)
				if files, _ := os.ReadDir(cmd.Dir); !strings.Contains(got, want) || len(files) != 1 {
					t.Errorf("%q offers %q and leaves %d files, want %s", line, got, len(files), want)
				}
			}
		})
	}
}
