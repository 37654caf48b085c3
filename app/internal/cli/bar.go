package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"rodas/app/internal/workflow"
)

// bar shows progress on standard error: a bar on a terminal, and in a log a line now
// and then. A write that fails there is ignored, as there is nowhere to report it.
type bar struct {
	w        io.Writer
	terminal bool
	drawn    *progressbar.ProgressBar
	stage    string
	next     time.Time // when to speak again
}

func newBar(w io.Writer) *bar {
	file, ok := w.(*os.File)
	return &bar{w: w, terminal: ok && term.IsTerminal(int(file.Fd()))}
}

func (b *bar) show(s workflow.Status) {
	const steps = 1000
	if s.Stage != b.stage {
		b.clear()
		b.stage, b.next = s.Stage, time.Now().Add(700*time.Millisecond) // a quick stage stays silent
	}
	if time.Now().Before(b.next) {
		return
	}
	left := ""
	if s.Left >= 0 {
		left = fmt.Sprintf(", %v left", s.Left.Round(time.Second))
	}
	if !b.terminal {
		b.next = time.Now().Add(5 * time.Second)
		b.say("%s: %.0f %%%s", s.Stage, 100*s.Fraction, left)
		return
	}
	b.next = time.Now().Add(100 * time.Millisecond)
	if b.drawn == nil {
		b.drawn = progressbar.NewOptions(steps, progressbar.OptionSetWriter(b.w), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	b.drawn.Describe(s.Stage + left)
	_ = b.drawn.Set(min(int(steps*s.Fraction), steps-1))
}

func (b *bar) clear() {
	if b.drawn != nil {
		_ = b.drawn.Clear()
		b.drawn = nil
	}
}

// say writes a line in place of the bar.
func (b *bar) say(format string, args ...any) {
	b.clear()
	_, _ = fmt.Fprintf(b.w, format+"\n", args...)
}
