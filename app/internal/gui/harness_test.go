package gui

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/workflow"
	"rodas/app/internal/workflow/workflowtest"
)

func TestMain(m *testing.M) { workflowtest.Main(m) }

// user works a Workbench through its widgets.
type user struct {
	*Workbench
	t      testing.TB
	queue  chan func()
	closed bool
}

func newUser(t testing.TB) *user {
	u := &user{t: t, queue: make(chan func(), 4096)}
	u.Workbench = New(formtest.Queued(test.NewApp(), u.queue))
	u.window.SetOnClosed(func() { u.closed = true })
	t.Cleanup(func() {
		u.tasks.stop()
		if !u.closed {
			u.settle()
			u.adopt(nil, nil)
			u.release()
		}
	})
	return u
}

// emptyProject makes a project of the demo case on the coarse mesh.
func emptyProject(t testing.TB) string {
	path := filepath.Join(t.TempDir(), "empty.h5")
	c, err := workflowtest.QuickDemo()
	if err == nil {
		err = workflow.Create(path, c, "coarse")
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func (u *user) until(what string, done func() bool) {
	u.t.Helper()
	for deadline := time.After(3 * time.Minute); !done(); {
		select {
		case f := <-u.queue:
			f()
		case <-deadline:
			u.t.Fatalf("waited in vain for %s; the window says: %s", what, u.text())
		}
	}
}

// settle waits until nothing is running, loading or saving.
func (u *user) settle() {
	u.t.Helper()
	u.until("quiet", func() bool {
		return !u.tasks.busy() && !u.loading && !u.field.Busy() && (u.saver == nil || !u.saver.saving)
	})
}

// visible returns what the user can reach: the top dialog, or else the window.
func (u *user) visible() (objects []fyne.CanvasObject) {
	var walk func(fyne.CanvasObject)
	walk = func(o fyne.CanvasObject) {
		if o == nil || !o.Visible() {
			return
		}
		objects = append(objects, o)
		var children []fyne.CanvasObject
		switch o := o.(type) {
		case *fyne.Container:
			children = o.Objects
		case fyne.Widget:
			children = test.WidgetRenderer(o).Objects()
		}
		for _, child := range children {
			walk(child)
		}
	}
	if top := u.window.Canvas().Overlays().Top(); top != nil {
		walk(top)
	} else {
		walk(u.window.Content())
	}
	return objects
}

func (u *user) text() string {
	var texts []string
	for _, o := range u.visible() {
		switch label := o.(type) {
		case *widget.Label:
			texts = append(texts, label.Text)
		case *look.Term:
			texts = append(texts, label.Text)
		}
	}
	return strings.Join(texts, " | ")
}

func (u *user) sees(texts ...string) {
	u.t.Helper()
	for _, text := range texts {
		if !strings.Contains(u.text(), text) {
			u.t.Fatalf("the window does not say %q, but: %s", text, u.text())
		}
	}
}

// click taps the button, step, row or cell that bears a text.
func (u *user) click(text string) {
	u.t.Helper()
	for _, o := range u.visible() {
		var has string
		switch o := o.(type) {
		case *widget.Button:
			has = o.Text
		case *look.TermButton:
			has = o.Text
		case *stepButton:
			has = o.Text
		case *dialogButton:
			has = o.Text
		case *treeRow:
			has = o.title.Text
		}
		if d, ok := o.(fyne.Disableable); has == text && (!ok || !d.Disabled()) {
			test.Tap(o.(fyne.Tappable))
			return
		}
	}
	u.t.Fatalf("there is no %q to click; the window says: %s", text, u.text())
}

func (u *user) choose(label string) {
	u.t.Helper()
	for _, c := range u.commands {
		if c.Label == label && !c.Disabled {
			c.Action()
			return
		}
	}
	u.t.Fatalf("the menus do not offer %q", label)
}

func (u *user) form() formtest.Form {
	u.t.Helper()
	return formtest.Top(u.t, u.window)
}

// finish confirms the open form, and waits for its task to succeed.
func (u *user) finish() {
	u.t.Helper()
	u.form().Confirm()
	u.settle()
	if u.window.Canvas().Overlays().Top() != nil {
		u.t.Fatalf("a dialog says: %s", u.text())
	}
}
