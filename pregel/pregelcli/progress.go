package pregelcli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// redrawTime is the least time between two drawings, and before the first.
const redrawTime = 200 * time.Millisecond

// wipe clears the rest of a terminal's line.
const wipe = "\x1b[K"

// A Progress is a bar on standard error. It is drawn only on a terminal, and
// only for work that takes long enough to need one.
type Progress struct {
	out   *os.File // nil if it is never drawn
	label string
	total int64
	next  time.Time
	draws int
}

// Progress starts a bar that runs up to total, or a spinner if that is 0.
func (s *Session) Progress(label string, total int64) *Progress {
	p := &Progress{label: label, total: total, next: time.Now().Add(redrawTime)}
	if out := s.Flags.App.ErrWriter; s.cluster == nil && !s.Flags.Bool("quiet") && isTerminal(out) {
		p.out = out.(*os.File)
	}
	return p
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// Update redraws the bar if it is time to, and only then calls detail for the
// text beside it. A detail that is slow to work out is asked for so seldom that
// it takes a twentieth of the time.
func (p *Progress) Update(done int64, detail func() string) {
	if p.out == nil || time.Now().Before(p.next) {
		return
	}
	start := time.Now()
	text := []rune(strings.Map(printable, p.gauge(done)+" "+p.label+" "+detail()))
	if width, _, err := term.GetSize(int(p.out.Fd())); err == nil && width > 0 {
		text = text[:min(len(text), width-1)] // A line that wraps cannot be wiped.
	}
	fmt.Fprint(p.out, "\r", string(text), wipe)
	p.next, p.draws = time.Now().Add(max(redrawTime, 20*time.Since(start))), p.draws+1
}

// gauge is drawn here because the usual library for it brings in an HTTP server,
// which costs every command start-up and build time.
func (p *Progress) gauge(done int64) string {
	const width, spinner = 16, `|/-\`
	if p.total <= 0 {
		return spinner[p.draws%len(spinner):][:1]
	}
	share := max(0, min(1, float64(done)/float64(p.total)))
	return fmt.Sprintf("%3d%% [%-*s]", int(100*share), width, strings.Repeat("=", int(width*share)))
}

func (p *Progress) bytes(done, total int64) {
	p.total = total
	p.Update(done, func() string { return fmt.Sprintf("%d MB", done/1e6) })
}

// Close wipes the bar.
func (p *Progress) Close() {
	if p.draws > 0 {
		fmt.Fprint(p.out, "\r", wipe)
	}
	p.draws = 0
}
