package pregelcli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/mpi"
)

// Exit statuses.
const (
	statusFailed      = 1
	statusUsage       = 2
	statusInterrupted = 130
)

type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

// Usagef returns an error in how the command was called, for exit status 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// clusterGCPercent keeps spent batches from doubling a rank's memory. They hold
// no pointers, so collecting often costs little.
const clusterGCPercent = 25

type worldKey struct{}

// Run runs an app on a command line such as os.Args, prints any error as one
// sentence, and returns the exit status: 0 done, 1 failed, 2 wrong usage, 130
// interrupted. Flags may stand before or after the file names.
//
// An interrupt or SIGTERM, or with --checkpoint SIGUSR1, cancels the [Session.Context],
// and a second interrupt ends the process.
func Run(app *cli.App, args []string) int {
	if app.ErrWriter == nil {
		app.ErrWriter = os.Stderr
	}
	report := func(err error) { describe(app.ErrWriter, app.Name, err) }
	ctx, release := untilSignal(args)
	defer release()

	tame(app)
	padded := paddedNumbers{}
	args, misuse := flagsFirst(app, args, padded)
	ctx = context.WithValue(ctx, paddedKey{}, padded)
	world, err := mpi.Start()
	if err != nil && !asksAbout(args) {
		report(err)
		return statusFailed
	}
	if world != nil {
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(clusterGCPercent)
		}
		if ctx = context.WithValue(ctx, worldKey{}, world); world.Rank() > 0 {
			app.Writer = io.Discard
		}
	}
	if err = misuse; err == nil {
		err = app.RunContext(ctx, args)
	}
	if world != nil {
		own := err
		if err = world.Finish(own, report); own != nil { // The ranks' statuses agree where their errors do.
			err = own
		}
	} else if err != nil {
		report(err)
	}
	return status(err)
}

// asksAbout reports whether a command line from flagsFirst only asks for the
// help or the version, which any number of copies may print.
func asksAbout(args []string) bool {
	return len(args) > 1 && (args[1] == "--version" || args[len(args)-1] == "--help" && !slices.Contains(args, "--"))
}

// tame keeps the library from exiting, or printing all the help after an error,
// and lets the app's own flags hide the standard ones that came later.
func tame(app *cli.App) {
	onUsage := func(_ *cli.Context, err error, _ bool) error { return usageError{err} }
	app.OnUsageError, app.ExitErrHandler = onUsage, func(*cli.Context, error) {}
	app.HideHelpCommand, app.DisableSliceFlagSeparator = len(app.Commands) == 0, true
	app.Flags = unhidden(app.Flags, nil)
	var walk func([]*cli.Command, []cli.Flag)
	walk = func(commands []*cli.Command, above []cli.Flag) {
		for _, c := range commands {
			c.OnUsageError, c.HideHelpCommand, c.Flags = onUsage, true, unhidden(c.Flags, above)
			walk(c.Subcommands, slices.Concat(above, c.Flags))
		}
	}
	walk(app.Commands, app.Flags)
}

func status(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return statusInterrupted
	case errors.As(err, new(usageError)), errors.As(err, new(*pregel.ModeError)):
		return statusUsage
	}
	return statusFailed
}

func describe(w io.Writer, name string, err error) {
	var panicked *pregel.PanicError
	switch {
	case err == context.Canceled:
		fmt.Fprintf(w, "%s: interrupted\n", name)
	case errors.As(err, &panicked):
		fmt.Fprintf(w, "%s: %v\n\n%s", name, err, panicked.Stack)
	default:
		fmt.Fprintf(w, "%s: %v\n", name, err)
	}
}
