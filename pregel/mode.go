package pregel

import (
	"cmp"
	"fmt"
	"strings"
)

// A Mode says when a vertex sees what another has written.
type Mode uint8

const (
	// Sync shows a write in the next superstep. The result depends on the seed
	// and not on the number of workers.
	Sync Mode = iota
	// Async shows a published value at once, and a message as soon as that costs
	// no lock. It keeps the barriers for the master and the aggregators. The
	// result is repeatable with one worker.
	Async
	// Barrierless is Async with no barrier but the first. It
	// refuses a program with a master.
	Barrierless
)

var modeNames = [...]string{"sync", "async", "barrierless"}

// String returns the name that [ParseMode] reads.
func (m Mode) String() string {
	if int(m) < len(modeNames) {
		return modeNames[m]
	}
	return fmt.Sprintf("Mode(%d)", m)
}

// ParseMode reads "sync", "async" or "barrierless".
func ParseMode(name string) (Mode, error) {
	for m, known := range modeNames {
		if name == known {
			return Mode(m), nil
		}
	}
	return 0, fmt.Errorf("unknown mode %q: use sync, async or barrierless", name)
}

// A modeSet has a bit for each mode that is allowed. The empty one allows all.
type modeSet uint8

func setOf(modes []Mode) (s modeSet) {
	for _, m := range modes {
		s |= 1 << m
	}
	return s
}

// check refuses a mode that is not in the set.
func (s modeSet) check(m Mode, program string) error {
	if s == 0 || s>>m&1 != 0 {
		return nil
	}
	return &ModeError{Reason: program + " does not allow it", refused: m, allowed: s}
}

// nearest lists all the modes, this one first and then those with more barriers.
func (m Mode) nearest() [3]Mode {
	return [...][3]Mode{{Sync, Async, Barrierless}, {Async, Sync, Barrierless}, {Barrierless, Async, Sync}}[m]
}

// A ModeError says why a program or an option cannot work in a mode. That is
// [Barrierless], unless the program has named those that it allows.
type ModeError struct {
	Reason string

	refused Mode
	allowed modeSet
}

// Allowed returns the modes that may work instead.
func (m *ModeError) Allowed() (modes []Mode) {
	for _, mode := range Sync.nearest() {
		if cmp.Or(m.allowed, 1<<Sync|1<<Async)>>mode&1 != 0 {
			modes = append(modes, mode)
		}
	}
	return modes
}

func (m *ModeError) Error() string {
	refused := m.refused
	if m.allowed == 0 {
		refused = Barrierless
	}
	others := strings.ReplaceAll(strings.Trim(fmt.Sprint(m.Allowed()), "[]"), " ", " or ")
	return fmt.Sprintf("%s mode cannot be used, because %s; use %s", refused, m.Reason, others)
}
