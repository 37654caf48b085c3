package forms_test

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/workflow"
	"rodas/app/internal/workflow/workflowtest"
)

// demo is the content of a small project that has been taken to a reconstruction.
var demo []byte

func TestMain(m *testing.M) {
	defer workflowtest.OwnCache()()
	dir, err := os.MkdirTemp("", "forms")
	if err == nil {
		err = errors.Join(buildDemo(filepath.Join(dir, "demo.h5")), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func buildDemo(path string) error {
	c, err := workflowtest.QuickDemo()
	if err != nil {
		return err
	}
	c.Training.Runs, c.Training.Frames, c.Test.Reynolds, c.Sampling.Cycles = 4, 16, []float64{130}, 3
	if c, err = workflow.NewCase(c.Case); err != nil {
		return err
	}
	p, err := workflowtest.Reconstructed(path, c, "coarse")
	if err != nil {
		return err
	}
	err = p.Close()
	if err == nil {
		demo, err = os.ReadFile(path)
	}
	return err
}

// bench is a host that runs each task at once, on its own copy of the demo.
type bench struct {
	forms.Host
	t       *testing.T
	dir     string
	tasks   int
	outcome forms.Outcome
	err     error
}

func newBench(t *testing.T) *bench {
	test.NewTempApp(t).Settings().SetTheme(look.Theme(look.Light))
	b := &bench{t: t, dir: t.TempDir()}
	b.Window = test.NewTempWindow(t, nil)
	b.Window.Resize(fyne.NewSize(1280, 660))
	b.Start = func(task forms.Task) {
		b.tasks++
		b.outcome, b.err = task.Run(t.Context(), nil)
	}
	b.open(b.write("demo.h5", string(demo)))
	return b
}

func (b *bench) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *bench) open(path string) {
	p, err := workflow.Edit(path)
	b.must(err)
	b.t.Cleanup(func() { b.must(p.Close()) })
	b.Project = p
}

func (b *bench) write(name, content string) string {
	path := filepath.Join(b.dir, name)
	b.must(os.WriteFile(path, []byte(content), 0o666))
	return path
}

func (b *bench) form() formtest.Form { return formtest.Top(b.t, b.Window) }

func (b *bench) show(action workflow.Action) formtest.Form {
	forms.Show(b.Host, action)
	return b.form()
}

// confirm presses the confirm button, and expects a task that succeeds.
func (b *bench) confirm(f formtest.Form) forms.Outcome {
	b.t.Helper()
	before := b.tasks
	f.Confirm()
	b.must(b.err)
	if b.tasks != before+1 || formtest.IsOpen(b.Window) {
		b.t.Fatalf("%s started %d tasks, or stayed open", f.Title(), b.tasks-before)
	}
	return b.outcome
}

func (b *bench) item(name string) workflow.Item {
	b.t.Helper()
	it, err := b.Project.FindOne(name)
	b.must(err)
	return it
}

func (b *bench) currentCase() *workflow.Case {
	c, err := b.Project.Case()
	b.must(err)
	return c
}

// expect checks whether a form can be confirmed, and what it says.
func (b *bench) expect(f formtest.Form, ready bool, words string) {
	b.t.Helper()
	if f.Ready() != ready || !strings.Contains(f.Says(), words) {
		b.t.Fatalf("%s: ready is %v and it says %q; want %v and %q", f.Title(), f.Ready(), f.Says(), ready, words)
	}
}
