package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/pregelcli"
)

// Each script asks the command itself for the commands and flags that fit, and
// falls back on file names.
const (
	bashCompletion = `_superstep() {
  local word=${COMP_WORDS[COMP_CWORD]} before=("${COMP_WORDS[@]:0:COMP_CWORD}")
  [[ $word == -* ]] && before+=("${word%--}")
  COMPREPLY=($(compgen -W "$("${before[@]}" --generate-bash-completion 2>/dev/null)" -- "$word"))
}
complete -o default -F _superstep superstep
`
	zshCompletion = "autoload -U +X bashcompinit && bashcompinit\n" + bashCompletion
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that completes commands and flags in a shell",
		ArgsUsage: "bash|zsh|fish",
		Description: `Example:
  source <(superstep completion bash)`,
		Action: pregelcli.Action(completion),
	}
}

func completion(s *pregelcli.Session) error {
	args, err := s.Args("the name of a shell")
	if err != nil {
		return err
	}
	script := map[string]string{"bash": bashCompletion, "zsh": zshCompletion}[args[0]]
	if args[0] == "fish" {
		script, err = s.Flags.App.ToFishCompletion()
	} else if script == "" {
		err = pregelcli.Usagef("unknown shell %q: use bash, zsh or fish", args[0])
	}
	if err == nil {
		_, err = io.WriteString(s.Flags.App.Writer, script)
	}
	return err
}
