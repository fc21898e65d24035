package pregelcli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// redrawTime is the least time between two drawings, and before the first.
const redrawTime = 200 * time.Millisecond

// A Progress is a bar on standard error. It is drawn only on a terminal, and
// only for work that takes long enough to need one.
type Progress struct {
	out   io.Writer // nil if it is never drawn
	label string
	total int64
	next  time.Time
	bar   *progressbar.ProgressBar
	asked time.Time
}

// Progress starts a bar that runs up to total, or a spinner if that is 0.
func (s *Session) Progress(label string, total int64) *Progress {
	p := &Progress{label: label, total: total, next: time.Now().Add(redrawTime)}
	if out := s.Flags.App.ErrWriter; s.cluster == nil && !s.Flags.Bool("quiet") && isTerminal(out) {
		p.out = out
	}
	return p
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// Shown reports whether the bar can be drawn at all.
func (p *Progress) Shown() bool { return p.out != nil }

// Due reports whether it is time to call Set. If the detail is costly to work
// out in between, it is due so seldom that this takes a twentieth of the time.
func (p *Progress) Due() bool {
	if p.out == nil || time.Now().Before(p.next) {
		return false
	}
	p.asked = time.Now()
	return true
}

// Set draws the bar, with a detail after its label. Call it when it is Due.
func (p *Progress) Set(done int64, detail string) {
	if p.out == nil {
		return
	}
	if p.bar == nil {
		total := p.total
		if total <= 0 {
			total = -1
		}
		p.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(16), progressbar.OptionUseANSICodes(true),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSpinnerType(14), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	p.bar.Describe(p.label + " " + detail)
	if p.total > 0 {
		done = min(done, p.total-1) // A full bar would draw no more.
	}
	p.bar.Set64(done)
	io.WriteString(p.out, "\x1b[K")
	wait := redrawTime
	if !p.asked.IsZero() {
		wait = max(wait, 20*time.Since(p.asked))
	}
	p.next, p.asked = time.Now().Add(wait), time.Time{}
}

func (p *Progress) bytes(done, total int64) {
	if p.total = total; p.Due() {
		p.Set(done, fmt.Sprintf("%d MB", done/1e6))
	}
}

// Close wipes the bar.
func (p *Progress) Close() {
	if p.bar != nil {
		io.WriteString(p.out, "\r\x1b[K")
	}
	p.bar = nil
}
