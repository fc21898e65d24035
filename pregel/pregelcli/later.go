package pregelcli

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// laterFlags returns the standard flags that the first release lacked. A
// command may have a flag of its own by such a name, and that then hides it.
func laterFlags() []cli.Flag { return append(laterInputFlags(), OutputFormatFlag(), timeoutFlag()) }

func isLater(f cli.Flag) bool {
	doc, ok := f.(cli.DocGenerationFlag)
	return ok && slices.ContainsFunc(laterFlags(), func(l cli.Flag) bool {
		return l.Names()[0] == f.Names()[0] && l.(cli.DocGenerationFlag).GetUsage() == doc.GetUsage()
	})
}

func hides(flags []cli.Flag, name string) bool {
	return slices.ContainsFunc(flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) && !isLater(f) })
}

// unhidden returns a command's flags without those that it, or one above it, hides.
func unhidden(flags, above []cli.Flag) []cli.Flag {
	all := slices.Concat(flags, above)
	for _, l := range laterFlags() {
		if name := l.Names()[0]; hides(all, name) {
			flags = slices.DeleteFunc(slices.Clone(flags), func(f cli.Flag) bool { return f.Names()[0] == name && isLater(f) })
		}
	}
	return flags
}

// given reports whether a standard flag is set, and not one that hides it.
func given(c *cli.Context, name string) bool {
	if !c.IsSet(name) {
		return false
	}
	later := slices.ContainsFunc(laterFlags(), func(l cli.Flag) bool { return l.Names()[0] == name })
	return !later || !slices.ContainsFunc(c.Lineage(), func(c *cli.Context) bool { return c.Command != nil && hides(c.Command.Flags, name) })
}
