package gui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func TestWholeWorkflow(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "wake.h5")
	u := newUser(t)
	wrote := func(pattern string) {
		t.Helper()
		files, _ := filepath.Glob(filepath.Join(dir, pattern))
		if len(files) == 0 {
			t.Fatalf("no file matches %s", pattern)
		} else if info, err := os.Stat(files[0]); err != nil || info.Size() == 0 {
			t.Fatalf("%s is empty: %v", files[0], err)
		}
	}
	export := func(label, file string) {
		t.Helper()
		u.choose(label)
		u.form().Set("Name", filepath.Join(dir, file)).Confirm()
		u.until(file, func() bool { return strings.Contains(u.status.message.Text, file) })
		u.settle()
		wrote(file)
	}

	u.click("New project")
	u.form().Set("Case", "demo").Set("Mesh", "coarse").Set("Project file", path)
	u.finish()
	u.click("Assimilate")
	u.sees("There is no basis yet")
	u.click("OK")

	u.click("Next: Simulate")
	u.form().Confirm()
	u.until("the live lift", func() bool { return u.sheets.Front() == liftTab })
	u.click("Basis")
	u.sees("is still running")
	u.click("OK")
	u.settle()
	u.sees("Training runs", "Test runs", "Saved")

	u.click("Next: Basis")
	u.finish()
	if u.selected.Kind != record.Bases || u.sheets.Front() != "Singular values" {
		t.Fatalf("after the basis, %v is shown with %q", u.selected.Ref, u.sheets.Front())
	}
	u.click("Next: Measure")
	u.form().Set("Name", "piv")
	u.finish()
	u.click("DMD")
	u.finish()
	if u.sheets.Front() != "Spectrum" {
		t.Fatalf("after the DMD, the tab is %q", u.sheets.Front())
	}
	u.click("Next: Assimilate")
	u.form().Set("Name", "wake")
	u.finish()
	u.sees("RECONSTRUCTION", "Error between", "Mean Cd")
	export("Export the picture (PNG)…", "field.png")
	export("Export the field's values (CSV)…", "field.csv")
	test.Tap(u.steps.buttons[workflow.Export])
	u.form().Set("Folder", filepath.Join(dir, "vtk")).Set("To", "0.1")
	u.finish()
	wrote("vtk/wake.pvd")

	u.click("Next: Study")
	u.finish()
	u.click("Re")
	u.click("Re") // downwards
	u.click("Copy")
	lines := strings.Split(u.app.Clipboard().Content(), "\n")
	if len(lines) != 4 || !strings.HasPrefix(lines[1], "test-002\t152.195\t") {
		t.Fatalf("the sorted table was copied as %q", lines)
	}
	before := u.field.Scene()
	for _, o := range u.visible() {
		if table, ok := o.(interface{ Select(widget.TableCellID) }); ok {
			table.Select(widget.TableCellID{})
		}
	}
	if u.settle(); before == nil || u.field.Scene() == nil || u.field.Scene() == before {
		t.Fatal("clicking a row did not show its case")
	}
	export("Export the chart or table…", "errors.csv")

	u.click("wake")
	u.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: fyne.KeyF2})
	u.form().Set("Name", "best")
	u.finish()
	if u.selected.Name != "best" {
		t.Fatalf("after a rename, %v is selected", u.selected.Ref)
	}
	u.click("basis")
	u.click("Delete")
	if says := u.form().Says(); !strings.Contains(says, "best") {
		t.Errorf("the warning does not name what depends on the basis: %s", says)
	}
	u.finish()
	u.click("best")
	u.settle()
	u.sees("1 stale", "Stale: ")
	if size := u.window.Content().MinSize(); size.Width > 1300 || size.Height > 660 {
		t.Errorf("the window needs %v", size)
	}
	test.Tap(u.steps.next) // the basis is due again
	if title := u.form().Title(); title != "Build a basis" {
		t.Errorf("the next step is %q", title)
	}
	u.form().Cancel()

	u.quit()
	u.until("the window to close", func() bool { return u.closed })
	p, err := workflow.Edit(path)
	if err != nil {
		t.Fatal(err)
	}
	_, missing := p.Find("best", record.Reconstructions)
	isBasis := func(it workflow.Item) bool { return it.Kind == record.Bases }
	if missing != nil || p.Unsaved() || slices.ContainsFunc(p.Items(), isBasis) {
		t.Errorf("the file lacks the last changes: %v", missing)
	}
	if err := p.Close(); err != nil {
		t.Fatal(err)
	}
}
