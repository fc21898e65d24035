package pregelcli

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst rewrites a command line as the command's names, its flags, "--"
// and the rest, since the library stops reading flags at the first file name.
// It refuses unknown commands and flags.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 2 || args[len(args)-1] == "--generate-bash-completion" {
		return args, nil
	}
	root := &cli.Command{Flags: app.Flags, Subcommands: app.Commands}
	known := map[string]bool{} // whether each flag, of any command, takes a value
	listFlags(root, known, true)
	command, path := root, []string{args[0]}
	var flags [][]string
	var names []string
	for rest := args[1:]; len(rest) > 0; {
		arg := rest[0]
		rest = rest[1:]
		name, joined := flagName(arg), strings.Contains(arg, "=")
		takesValue, isKnown := known[name]
		switch {
		case arg == "--":
			names, rest = append(names, rest...), nil
		case arg == "help" && len(command.Subcommands) > 0:
			flags = append(flags, []string{"--help"})
		case name == "" || arg[0] != '-':
			if len(command.Subcommands) == 0 {
				names = append(names, arg)
			} else if command = subcommand(command, arg); command == nil {
				return nil, Usagef("unknown command %q; see %s --help", arg, title(app, path))
			} else {
				path = append(path, arg)
			}
		case !isKnown && arg[1] != '-' && known[name[:1]] && strings.ContainsAny(name[1:2], "0123456789"): // -k8
			flags = append(flags, []string{arg[:2], arg[2:]})
		case takesValue && !joined:
			if len(rest) == 0 {
				return nil, Usagef("%s needs a value", arg)
			}
			flags, rest = append(flags, []string{arg, rest[0]}), rest[1:]
		default:
			flags = append(flags, []string{arg})
		}
	}

	own := map[string]bool{"help": false, "h": false}
	listFlags(command, own, false)
	if command == root && app.Version != "" {
		own["version"], own["v"] = false, false
	}
	if len(command.Subcommands) > 0 && !slices.ContainsFunc(flags, func(f []string) bool { _, ok := own[flagName(f[0])]; return ok }) {
		var choices []string
		for _, c := range command.Subcommands {
			choices = append(choices, c.Name)
		}
		return nil, Usagef("%s needs one of: %s", title(app, path), strings.Join(choices, ", "))
	}
	for _, flag := range flags {
		if _, ok := own[flagName(flag[0])]; ok {
			continue
		}
		typed, _, _ := strings.Cut(flag[0], "=")
		if _, ok := known[flagName(typed)]; ok {
			return nil, Usagef("%s has no meaning for %s", typed, title(app, path))
		}
		return nil, Usagef("unknown flag %s; see %s --help", typed, title(app, path))
	}
	if slices.ContainsFunc(flags, func(f []string) bool { return flagName(f[0]) == "help" || f[0] == "-h" }) {
		return append(path, "--help"), nil
	}
	return slices.Concat(path, slices.Concat(flags...), []string{"--"}, names), nil
}

func flagName(arg string) string {
	name, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	return name
}

func title(app *cli.App, path []string) string {
	return strings.Join(append([]string{app.Name}, path[1:]...), " ")
}

func subcommand(c *cli.Command, name string) *cli.Command {
	for _, sub := range c.Subcommands {
		if sub.HasName(name) {
			return sub
		}
	}
	return nil
}

func listFlags(c *cli.Command, takesValue map[string]bool, deep bool) {
	for _, flag := range c.Flags {
		doc, ok := flag.(cli.DocGenerationFlag)
		for _, name := range flag.Names() {
			takesValue[name] = ok && doc.TakesValue()
		}
	}
	for _, sub := range c.Subcommands {
		if deep {
			listFlags(sub, takesValue, true)
		}
	}
}
