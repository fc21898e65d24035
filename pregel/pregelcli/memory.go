package pregelcli

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/superstep/superstep/pregel/internal/memory"
	"github.com/superstep/superstep/pregel/internal/unfinished"
)

func memoryFlag() cli.Flag {
	return &cli.StringFlag{Category: inputCategory, Name: "memory", Usage: "use at most `SIZE` of memory, such as 600MB, and keep the arcs on disk if need be", DefaultText: "what the machine allows"}
}

// askedMemory returns the --memory in bytes, or 0.
func askedMemory(c *cli.Context) (int64, error) {
	if !given(c, "memory") {
		return 0, nil
	}
	size, err := memory.ParseSize(c.String("memory"))
	if err != nil {
		return 0, Usagef("--memory %w", err)
	} else if size < memory.Least {
		return 0, Usagef("--memory %s is under the least of %s; give a unit, as in 600MB or 8GB", c.String("memory"), memory.Size(memory.Least))
	}
	return int64(size), nil
}

// limitMemory holds a command that has --memory to it. Work is refused beforehand by an
// estimate. Where that was too low, the process ends here, before the system ends it.
func (s *Session) limitMemory() error {
	if !slices.ContainsFunc(s.Flags.Command.Flags, func(f cli.Flag) bool { return f.Names()[0] == "memory" && isLater(f) }) {
		return nil
	}
	asked, err := askedMemory(s.Flags)
	if err != nil {
		return err
	}
	budget := &memory.Budget{Limit: cmp.Or(asked, memory.Available())}
	if s.memory = budget.Limit; os.Getenv("GOMEMLIMIT") == "" {
		before := debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), budget.HeapLimit()))
		s.onExit(func() error { debug.SetMemoryLimit(before); return nil })
	}
	ticker, done := time.NewTicker(20*time.Millisecond), make(chan struct{})
	s.onExit(func() error { close(done); return nil })
	go func() {
		for {
			select {
			case <-done:
				ticker.Stop()
				return
			case <-ticker.C:
			}
			if budget.Exceeded() {
				s.notice(fmt.Sprintf("the work has outgrown the %s of memory that it may use: give more --memory, or use more machines", memory.Size(budget.Limit)))
				unfinished.Exit(statusFailed)
			}
		}
	}()
	return nil
}

// guard runs f, and makes errors of the panics that a graph on disk can cause.
func (s *Session) guard(f func(*Session) error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		value := recover()
		fault, isFault := value.(memory.Fault)
		if changed := memory.Changed(); changed != nil && (value != nil || err != nil || !s.wrote) {
			err = changed
		} else if isFault {
			err = fault.Err
		} else if value != nil {
			panic(value)
		}
	}()
	return f(s)
}
