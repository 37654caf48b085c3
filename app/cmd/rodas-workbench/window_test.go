package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// window is the real program on a display of its own.
type window struct {
	t       *testing.T
	display string
	id      string
	log     bytes.Buffer
	exit    error
	ended   chan struct{}
}

func openWindow(t *testing.T, path string) *window {
	w := &window{t: t, ended: make(chan struct{})}
	w.display, _ = startX(t)
	program := workbench(t, w.display, path)
	program.Stderr = &w.log
	if err := program.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		w.exit = program.Wait()
		close(w.ended)
	}()
	t.Cleanup(func() {
		<-w.ended
		if t.Failed() {
			t.Logf("the workbench ended with %v, and wrote:\n%s", w.exit, &w.log)
		}
	})
	w.until("the project's window", func() bool {
		w.id = w.xdotool("search", "--onlyvisible", "--name", filepath.Base(path))
		return w.id != ""
	}, func() {})
	return w
}

func (w *window) hasEnded() bool {
	select {
	case <-w.ended:
		return true
	default:
		return false
	}
}

func (w *window) xdotool(args ...string) string {
	cmd := exec.Command("xdotool", args...)
	cmd.Env = append(os.Environ(), "DISPLAY="+w.display)
	out, _ := cmd.Output() // a failure shows as a result that never comes
	return strings.TrimSpace(string(out))
}

// do gives the window the keyboard, and runs xdotool's commands.
func (w *window) do(script string) {
	w.xdotool(strings.Fields("windowfocus " + w.id + " " + script)...)
}

// until nudges the window now and then, more slowly each time, until something is done.
func (w *window) until(what string, done func() bool, nudge func()) {
	w.t.Helper()
	pause := 2 * time.Second
	for start, last := time.Now(), (time.Time{}); ; time.Sleep(100 * time.Millisecond) {
		if dead := w.hasEnded(); done() {
			return
		} else if dead || time.Since(start) > 2*time.Minute {
			w.t.Fatalf("waited in vain for %s", what)
		}
		if time.Since(last) > pause {
			nudge()
			last, pause = time.Now(), pause+time.Second/2
		}
	}
}

// quit closes the window, which must have run cleanly.
func (w *window) quit(path string) {
	w.until("the window to close", w.hasEnded, func() { w.do("key Escape ctrl+period ctrl+q") })
	if log := w.log.String(); w.exit != nil || strings.Contains(log, "panic") || strings.Contains(log, "call thread") {
		w.t.Error("the workbench did not run and end cleanly")
	}
	if _, err := os.Stat(path + ".lock"); err == nil {
		w.t.Error("the project is still locked")
	}
}
