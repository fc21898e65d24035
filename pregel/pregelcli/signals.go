package pregelcli

import (
	"context"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"syscall"
	"time"

	"github.com/superstep/superstep/pregel/internal/unfinished"
)

// A launcher may pass on a signal that its processes have had already. Within these
// times, another interrupt or another signal of any kind is taken for such an echo.
const interruptEcho, signalEcho = 500 * time.Millisecond, 5 * time.Second

// untilSignal returns a context that the first signal to stop cancels. A later one ends the
// process, unless it is an echo or only gives notice. Notice is for runs that can save
// themselves; other commands may have their own use for that signal.
func untilSignal(args []string) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if noticeSignal != nil && slices.ContainsFunc(args, regexp.MustCompile(`^--?checkpoint(=|$)`).MatchString) {
		signal.Notify(signals, noticeSignal)
	}
	go func() {
		<-signals
		cancel()
		first := time.Now()
		for s := range signals {
			if since := time.Since(first); s == os.Interrupt && since > interruptEcho || s != noticeSignal && since > signalEcho {
				unfinished.Exit(statusInterrupted)
			}
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(signals)
	}
}
