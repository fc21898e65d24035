package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/pregelcli"
	"github.com/superstep/superstep/programs/catalog"
)

// Each script hands the words of the line to "completion --complete", which runs
// nothing, and offers file names where that has no answer.
var completionScripts = map[string]string{
	"bash": `_superstep() {
  local IFS=$'\n'
  COMPREPLY=($("${COMP_WORDS[0]/#\~/$HOME}" completion --complete -- "${COMP_WORDS[@]:1:COMP_CWORD-1}" "${COMP_WORDS[COMP_CWORD]}" 2>/dev/null))
}
complete -o default -F _superstep superstep
`,
	"zsh": `(( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i; }
_superstep() {
  local -a line=("${(@)words[2,CURRENT-1]}") found
  compset -P 1 '--*=' && line+=("${IPREFIX%=}")
  found=(${(f)"$(${~words[1]} completion --complete -- "${(@)line}" "$PREFIX" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
compdef _superstep superstep
`,
	"fish": `function __superstep_words
    set -l line (commandline -opc) (commandline -ct | string collect -a)
    set line[1] (string replace -r '^~' $HOME -- $line[1])
    $line[1] completion --complete -- $line[2..] 2>/dev/null | string match -r '.+'
end
complete -c superstep -e
complete -c superstep -f -n '__superstep_words >/dev/null' -a '(__superstep_words)'
`,
}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that completes commands and flags in a shell",
		ArgsUsage: "bash|zsh|fish",
		Description: `Example:
  source <(superstep completion bash)`,
		Flags:  []cli.Flag{&cli.BoolFlag{Name: "complete", Hidden: true}},
		Action: pregelcli.Action(completion),
	}
}

func completion(s *pregelcli.Session) error {
	out := s.Flags.App.Writer
	if words := s.Flags.Args().Slice(); s.Flags.Bool("complete") && len(words) > 0 {
		for _, word := range complete(words[:len(words)-1], words[len(words)-1]) {
			fmt.Fprintln(out, word)
		}
		return nil
	}
	args, err := s.Args("the name of a shell")
	if err != nil {
		return err
	}
	script, known := completionScripts[args[0]]
	if !known {
		return pregelcli.Usagef("unknown shell %q: use bash, zsh or fish", args[0])
	}
	_, err = io.WriteString(out, script)
	return err
}

// complete returns the commands, flags or values that start with word and may
// follow the words before it. It returns none where a file belongs.
func complete(before []string, word string) []string {
	app := newApp()
	command := &cli.Command{Subcommands: app.Commands, Flags: []cli.Flag{cli.VersionFlag}}
	var open cli.Flag // the flag whose value comes next
	for _, w := range before {
		switch sub := slices.IndexFunc(command.Subcommands, func(c *cli.Command) bool { return c.HasName(w) }); {
		case open != nil && w == "=": // Bash makes three words of --mode=sync.
		case open != nil:
			open = nil
		case w == "--":
			return nil
		case sub >= 0:
			command = command.Subcommands[sub]
		case strings.HasPrefix(w, "-"):
			for _, f := range command.Flags {
				if _, isSwitch := f.(*cli.BoolFlag); !isSwitch && slices.Contains(f.Names(), strings.TrimLeft(w, "-")) {
					open = f
				}
			}
		}
	}
	var words []string
	switch {
	case open != nil:
		words, word = flagValues(command.Name, open.Names()[0]), strings.TrimPrefix(word, "=")
	case strings.HasPrefix(word, "-"):
		for _, f := range append(command.VisibleFlags(), cli.HelpFlag) {
			for _, name := range f.Names() {
				words = append(words, "--"[:min(2, len(name))]+name)
			}
		}
	case command.Name == "completion":
		words = slices.Sorted(maps.Keys(completionScripts))
	default:
		for _, sub := range command.Subcommands {
			words = append(words, sub.Name)
		}
	}
	return slices.DeleteFunc(words, func(w string) bool { return !strings.HasPrefix(w, word) })
}

// flagValues returns the words that a flag takes, if they are few.
func flagValues(command, name string) (words []string) {
	switch name {
	case "algorithm":
		for _, a := range catalog.Algorithms() {
			words = append(words, a.Name)
		}
	case "format", "to":
		for _, f := range graphio.Formats() {
			if _, err := graphio.OutputFormat("", f); err == nil || name == "format" {
				words = append(words, string(f))
			}
		}
	case "mode":
		if words = []string{"sync", "async", "barrierless", "all"}; command == "compare" || command == "partition" {
			words = words[:2]
		}
	default:
		words = strings.Fields(map[string]string{
			"variant": "annealed tuned paper", "preset": "fast default strong", "refine": "jet revolver spinner", "balance": "edges vertices weights",
			"output-format": "tsv csv parquet", "partition-format": "tsv metis", "separator": "tab space comma semicolon pipe",
		}[name])
	}
	return words
}
