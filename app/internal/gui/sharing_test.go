package gui

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/workflow"
	"rodas/app/internal/workflow/workflowtest"
	"rodas/io/project"
	"rodas/io/project/record"
)

func succeed(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func (u *user) waitsFor(text string) {
	u.t.Helper()
	u.until(text, func() bool { return strings.Contains(u.text(), text) })
}

func TestAColleaguesChangeIsOffered(t *testing.T) {
	defer func(d time.Duration) { pollInterval = d }(pollInterval)
	pollInterval = 10 * time.Millisecond
	path := emptyProject(t)
	colleague, err := workflow.Edit(path)
	succeed(t, err)
	u := newUser(t)
	u.Open(path)
	u.settle()
	succeed(t, colleague.Rename(colleague.Items()[1], "grid"), colleague.Save(t.Context(), nil))
	u.waitsFor("Someone else has changed")
	u.click("Reload")
	u.settle()
	if u.tree.items[1].Name != "grid" {
		t.Errorf("the tree shows %v", u.tree.items[1].Ref)
	}
	succeed(t, colleague.Close())
	u.waitsFor("you can now change it")
	u.click("Take over")
	u.settle()
	u.click("Next: Simulate")
}

// stall keeps the project's saves from ending until the result is called.
func (u *user) stall() (resume func()) {
	p, stalled, resumed := u.project, make(chan struct{}), make(chan struct{})
	succeed(u.t, p.Rename(p.Items()[1], "first"))
	go func() {
		wait := sync.OnceFunc(func() {
			close(stalled)
			<-resumed
		})
		_ = p.Save(context.Background(), func(s workflow.Status) {
			if s.Fraction > 0 {
				wait()
			}
		})
	}()
	<-stalled
	return sync.OnceFunc(func() { close(resumed) })
}

func (u *user) renameMesh(name string) {
	p := u.project
	u.start(forms.Task{Title: "Renaming", Run: func(context.Context, workflow.Progress) (forms.Outcome, error) {
		return forms.Outcome{}, p.Rename(p.Items()[1], name)
	}})
	u.idles()
}

func (u *user) idles() { u.until("the task", func() bool { return !u.tasks.busy() }) }

func TestNothingWaitsForASave(t *testing.T) {
	u, path := opened(t)
	resume := u.stall()
	defer resume()
	u.renameMesh("second")
	u.sees("Saving…")
	u.Open(emptyProject(t))
	u.idles()
	u.Open(path) // back, while it is still being saved
	u.idles()
	u.renameMesh("grid")
	u.quit()
	u.waitsFor("Still saving")
	u.click("Quit now")
	if !u.closed {
		t.Error("the window is still open")
	}
	resume()
	u.release()
	p, err := workflow.Edit(path)
	succeed(t, err)
	succeed(t, p.Save(t.Context(), nil), p.Close())
	wantRenamed(t, path)
}

func TestALeftProjectIsSavedAndUnlocked(t *testing.T) {
	u, path := opened(t)
	resume := u.stall()
	defer resume()
	u.renameMesh("grid")
	u.choose("Close the project")
	u.waitsFor("RECENT PROJECTS")
	resume()
	u.until("the save", func() bool { return len(u.departed) == 0 })
	wantRenamed(t, path)
	p, err := workflow.Edit(path)
	succeed(t, err)
	succeed(t, p.Close())
}

// trainedProject makes a project with runs, a basis and a measurement.
func trainedProject(t testing.TB, path string) {
	c, err := workflow.ReadCase("../../../testcases/testdata/tiny.toml")
	succeed(t, err)
	p, err := workflowtest.Reconstructed(path, c, "coarse")
	succeed(t, err)
	succeed(t, p.Delete(p.Items()[len(p.Items())-1]), p.Save(context.Background(), nil), p.Close())
}

func TestALightCopyLeadsToImport(t *testing.T) {
	u, dir := newUser(t), t.TempDir()
	trainedProject(t, filepath.Join(dir, "p.h5"))
	u.Open(filepath.Join(dir, "p.h5"))
	u.settle()
	u.choose("Save a light copy…")
	u.finish()
	u.Open(filepath.Join(dir, "p-light.h5"))
	u.settle()
	if next := u.steps.upcoming().Action; next != workflow.Import || u.steps.find(workflow.Assimilate).Blocked != "" {
		t.Errorf("the next step is %s", next)
	}
	u.click("Study")
	u.sees("light copy")
}

// BenchmarkLargeProject times what a user waits for while a project of 4 GB is
// being saved. The save itself is save-ms; the others are the longest waits.
func BenchmarkLargeProject(b *testing.B) {
	path, other := filepath.Join(b.TempDir(), "large.h5"), emptyProject(b)
	trainedProject(b, path)
	w, err := project.OpenWriter(path)
	succeed(b, err)
	var ballast struct {
		Rows [][]float32 `h5:"rows"`
	}
	for range 100 {
		ballast.Rows = append(ballast.Rows, make([]float32, 100000))
	}
	for i := range 100 {
		_, err := w.Put(project.Meta{Ref: project.Ref{Kind: "ballast", Name: fmt.Sprint(i)}}, ballast)
		succeed(b, err)
	}
	succeed(b, w.Commit(b.Context(), nil), w.Close())
	waits := map[string]time.Duration{}
	timed := func(what string, do func()) {
		start := time.Now()
		do()
		waits[what] = max(waits[what], time.Since(start))
	}
	for b.Loop() {
		u := newUser(b)
		open := func(path string) { u.Open(path); u.idles() }
		open(path)
		u.settle()
		p := u.project
		timed("save", func() {
			for i := 0; i == 0 || u.saver.saving && len(p.UnsavedChanges()) >= 2*i; i++ { // until the first save ends
				timed("rename", func() { u.renameMesh(p.FreeName(record.Meshes, "grid")) })
				timed("assimilate", func() {
					options := workflow.AssimilateOptions{Name: "flow", Measurement: workflow.DemoMeasurement}
					assimilate := func(ctx context.Context, _ workflow.Progress) (forms.Outcome, error) {
						_, err := p.Assimilate(ctx, options, nil)
						return forms.Outcome{}, err
					}
					u.start(forms.Task{Title: "Assimilating", Run: assimilate})
					u.idles()
				})
				time.Sleep(200 * time.Millisecond)
			}
		})
		u.renameMesh("last")
		timed("switch", func() { open(other) })
		timed("switch", func() { open(path) })
		timed("quit", func() {
			u.quit()
			u.waitsFor("Still saving")
			u.click("Quit now")
		})
		timed("clear-up", u.release)
	}
	for what, wait := range waits {
		b.ReportMetric(float64(wait.Milliseconds()), what+"-ms")
	}
}

func TestLookingLocksNoOneOut(t *testing.T) {
	u, path := opened(t)
	colleague, err := workflow.Edit(path)
	succeed(t, err)
	u.renameMesh("mine")
	u.sees("Renaming failed")
	u.click("OK")
	succeed(t, colleague.Rename(colleague.Items()[1], "theirs"), colleague.Save(t.Context(), nil), colleague.Close())
	u.renameMesh("mine")
	u.sees("Someone else has changed")
	u.click("OK")
	if u.tree.items[1].Name != "theirs" {
		t.Errorf("the tree shows %v", u.tree.items[1].Ref)
	}
	u.renameMesh("grid")
	u.settle()
	wantRenamed(t, path)
	if _, err := workflow.Edit(path); !workflow.IsLocked(err) {
		t.Errorf("after a change, a colleague gets %v", err)
	}
}
