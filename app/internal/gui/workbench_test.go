package gui

import (
	"context"
	"io"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"
	"github.com/pelletier/go-toml/v2"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
	"rodas/app/internal/workflow"
)

func opened(t *testing.T) (*user, string) {
	path := emptyProject(t)
	u := newUser(t)
	u.dropped(fyne.Position{}, []fyne.URI{storage.NewFileURI(path)})
	u.settle()
	u.sees("Reynolds number", "Saved")
	return u, path
}

func TestLockedProjectOpensReadOnly(t *testing.T) {
	path := emptyProject(t)
	holder, err := workflow.Edit(path)
	if err != nil {
		t.Fatal(err)
	}
	u := newUser(t)
	u.Open(path)
	u.settle()
	u.sees("Read-only", "process "+strconv.Itoa(os.Getpid()))
	if err := holder.Close(); err != nil {
		t.Fatal(err)
	}
	u.click("Try again")
	u.settle()
	u.click("Next: Simulate")
}

func TestBadFileKeepsTheOpenProject(t *testing.T) {
	u, path := opened(t)
	bad := filepath.Join(t.TempDir(), "notes.h5")
	if err := os.WriteFile(bad, []byte("no project"), 0o666); err != nil {
		t.Fatal(err)
	}
	u.Open(bad)
	u.settle()
	u.sees(bad)
	u.click("OK")
	if u.project.Path() != path {
		t.Errorf("%s is open", u.project.Path())
	}
	u.choose("Close the project")
	u.settle()
	u.sees("RECENT PROJECTS", "empty.h5")
}

func TestPanicBecomesAnError(t *testing.T) {
	log.SetOutput(io.Discard)
	defer log.SetOutput(os.Stderr)
	u := newUser(t)
	divide := func(context.Context, workflow.Progress) (forms.Outcome, error) { panic("by zero") }
	u.start(forms.Task{Title: "Dividing", Run: divide})
	u.settle()
	u.sees("Dividing failed", "by zero")
}

// renameAndWait stages a change, and then works until it is cancelled.
func renameAndWait(p *workflow.Project) forms.Task {
	return forms.Task{Title: "Waiting", Run: func(ctx context.Context, _ workflow.Progress) (forms.Outcome, error) {
		if err := p.Rename(p.Items()[1], "grid"); err != nil {
			return forms.Outcome{}, err
		}
		<-ctx.Done()
		return forms.Outcome{}, ctx.Err()
	}}
}

func wantRenamed(t *testing.T, path string) {
	t.Helper()
	p, err := workflow.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := p.FindOne("grid"); err != nil {
		t.Error(err)
	}
	if err := p.Close(); err != nil {
		t.Error(err)
	}
}

func TestClosingDuringWorkAsksAndSaves(t *testing.T) {
	u, path := opened(t)
	u.start(renameAndWait(u.project))
	u.quit()
	u.click("Keep working")
	if !u.tasks.busy() || u.closed {
		t.Fatal("the task or the window has gone")
	}
	u.quit()
	u.click("Stop")
	u.until("the window to close", func() bool { return u.closed })
	wantRenamed(t, path)
}

func TestFailedSaveCanBeRetried(t *testing.T) {
	u, path := opened(t)
	u.renameMesh("first") // which takes the lock
	u.settle()
	if err := os.Rename(path, path+".away"); err != nil {
		t.Fatal(err)
	}
	u.start(renameAndWait(u.project))
	u.click("Cancel")
	u.settle()
	u.sees("Cancelled", "could not be saved", "Not saved")
	if err := os.Rename(path+".away", path); err != nil {
		t.Fatal(err)
	}
	u.click("Retry")
	u.settle()
	u.sees("Saved")
	wantRenamed(t, path)
}

func TestThemeIsRemembered(t *testing.T) {
	u := newUser(t)
	for mode, want := range map[look.Mode]render.Theme{look.Dark: render.Dark, look.Light: render.Light} {
		u.choose(string(mode) + " theme")
		u.app.Settings().SetTheme(look.Theme(look.System))
		New(u.app)
		if look.Render() != want {
			t.Errorf("a new window is not %s", mode)
		}
	}
}

func TestMetadataMatchesFyneApp(t *testing.T) {
	var file struct {
		Details    struct{ Name, ID string }
		Migrations map[string]bool
	}
	text, err := os.ReadFile("../../../FyneApp.toml")
	if err == nil {
		err = toml.Unmarshal(text, &file)
	}
	if m, d := Metadata(), file.Details; err != nil || d.Name != m.Name || d.ID != m.ID || !file.Migrations["fyneDo"] {
		t.Errorf("FyneApp.toml says %+v (%v)", file, err)
	}
}
