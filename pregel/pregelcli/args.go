package pregelcli

import (
	"flag"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"
)

// flagsFirst rewrites a command line as the command's names, its flags, "--"
// and the rest, since the library stops reading flags at the first file name.
// It refuses unknown commands and flags, and notes in padded the numbers whose
// zeros it drops.
func flagsFirst(app *cli.App, args []string, padded paddedNumbers) ([]string, error) {
	if len(args) > 1 && args[len(args)-1] == "--generate-bash-completion" {
		// After a "--" the library would run the command.
		return slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "--" }), nil
	} else if len(args) < 2 && len(app.Commands) > 0 || len(args) == 0 {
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
	if !slices.ContainsFunc(flags, func(f []string) bool {
		return command == root && app.Version != "" && (flagName(f[0]) == "version" || f[0] == "-v")
	}) {
		if err := checkFlags(command, flags, padded); err != nil {
			return nil, err
		}
	}
	return slices.Concat(path, slices.Concat(flags...), []string{"--"}, names), nil
}

// checkFlags makes the whole numbers among the typed flags decimal, and refuses
// the lack of a required flag.
func checkFlags(command *cli.Command, typed [][]string, padded paddedNumbers) error {
	for _, f := range command.Flags {
		given := false
		for _, words := range typed {
			if !slices.Contains(f.Names(), flagName(words[0])) {
				continue
			}
			value := &words[len(words)-1]
			if given = true; isDecimal(f) && leadingZeros().MatchString(*value) {
				if _, isList := f.(cli.DocGenerationSliceFlag); !isList {
					padded[flagName(words[0])] = (*value)[strings.IndexByte(*value, '=')+1:]
				}
				*value = leadingZeros().ReplaceAllString(*value, "$1$2")
			}
		}
		// Applying a flag looks for its value in the environment.
		if r, ok := f.(cli.RequiredFlag); ok && r.IsRequired() && !given && f.Apply(flag.NewFlagSet("", flag.ContinueOnError)) == nil && !f.IsSet() {
			return Usagef("%s is required; see --help", dashed(f.Names()[0]))
		}
	}
	return nil
}

// leadingZeros matches what would make the library read a number as octal.
var leadingZeros = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`((?:^|[=,])\s*[-+]?)0+_?(\d)`) })

// isDecimal reports whether a flag takes whole numbers, and names no other base.
func isDecimal(f cli.Flag) bool {
	base := 0
	switch f := f.(type) {
	case *cli.IntFlag:
		base = f.Base
	case *cli.Int64Flag:
		base = f.Base
	case *cli.UintFlag:
		base = f.Base
	case *cli.Uint64Flag:
		base = f.Base
	case *cli.IntSliceFlag, *cli.Int64SliceFlag, *cli.UintSliceFlag, *cli.Uint64SliceFlag:
	default:
		return false
	}
	return base == 0 || base == 10
}

func dashed(name string) string { return "--"[:min(2, len(name))] + name }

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
