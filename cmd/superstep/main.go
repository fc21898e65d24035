// Superstep partitions graphs, compares partitioners, and runs vertex programs.
// See superstep --help.
package main

import (
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/pregelcli"
)

func main() { os.Exit(pregelcli.Run(newApp(), os.Args)) }

func newApp() *cli.App {
	return &cli.App{
		Name:    "superstep",
		Usage:   "partition graphs and run vertex programs",
		Version: version(),
		Description: `GRAPH is a file in any common format, a folder of part files, - for standard
input, or sample for the embedded call graph of Go's standard library.

Example:
  superstep partition sample -k 8`,
		EnableBashCompletion: true,
		Commands: []*cli.Command{
			compareCommand(),
			partitionCommand(),
			evaluateCommand(),
			runCommand(),
			infoCommand(),
			convertCommand(),
			generateCommand(),
			completionCommand(),
		},
	}
}

// version is the module's version, which the go command stamps from git.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
