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
	test.Tap(u.steps.buttons[workflow.EditCase])
	u.form().Set("Runs", "6").Set("Snapshots", "16").Set("Time step", "0.04").Set("Settled below", "0.002")
	u.finish()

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
	u.analyses()
	u.choose("Export a figure (PNG, SVG, PDF)…")
	u.form().Set("Format", "PDF").Set("Width", "12 cm")
	u.finish()
	wrote("wake.pdf")
	u.choose("Export on a grid (HDF5, CSV)…")
	u.form().Set("Spacing", "20 mm").Set("Statistics", "true")
	u.finish()
	wrote("wake-grid.h5")
	export("Export the field's values (CSV)…", "field.csv")
	test.Tap(u.steps.buttons[workflow.Export])
	u.form().Set("Folder", filepath.Join(dir, "vtk")).Set("To", "0.1")
	u.finish()
	wrote("vtk/wake.pvd")

	u.click("Next: Study")
	u.form().Set("Duration", "2")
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
	u.settle()
	if before == nil || u.field.Scene() == nil || u.field.Scene() == before {
		t.Fatal("clicking a row did not show its case")
	}
	export("Export the chart or table…", "errors.csv")
	test.Tap(u.steps.buttons[workflow.Export])
	if item := u.form().Get("Item"); item != "wake (reconstruction)" {
		t.Errorf("after a study, the export for ParaView starts at %s", item)
	}
	u.form().Cancel()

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
	u.choose("Undo the deletion of bases/basis")
	u.settle()
	if u.selected.Name != "basis" || len(stale(u.tree.items)) > 0 {
		t.Errorf("after an undo %v is shown, and %d items are stale", u.selected.Ref, len(stale(u.tree.items)))
	}
	u.click("Delete")
	u.finish()
	u.click("best")
	u.settle()
	u.sees("1 stale", "Stale: ")
	if size := u.window.Content().MinSize(); size.Width > 950 || size.Height > 470 {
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

// analyses works the Analyse menu on the selected reconstruction, and leaves that in view.
func (u *user) analyses() {
	u.t.Helper()
	shows := func(tab string) { u.until(tab, func() bool { return u.sheets.Front() == tab && !u.sheets.Folded() }) }
	u.choose("History at a point…")
	u.form().Set("Point", "500 mm", "0.25").Confirm()
	shows(historyTab)
	u.choose("Profile along a line…")
	u.form().Set("From", "0.6", "0").Set("To", "0.6", "41 cm").Confirm()
	shows(profileTab)
	u.choose("Colours…")
	u.form().Set("Range", "0", "2").Set("Map", "Grey").Confirm()
	u.choose("Table of all results")
	u.settle()
	shows(resultsTab)
	u.choose("Compare two flows…")
	u.form().Set("Second", "test-001").Confirm()
	u.settle()
	if u.field.Scene().Title != "wake and test-001" || u.field.View().Colours.Max != 2 {
		u.t.Errorf("%q is shown in %+v", u.field.Scene().Title, u.field.View().Colours)
	}
	u.choose("Phase-averaged cycle")
	u.settle()
	if !u.field.Scene().Clock.Phase {
		u.t.Errorf("the cycle has the clock %+v", u.field.Scene().Clock)
	}
	u.choose("Phase-averaged cycle")
	u.settle()
	if u.helpPage() != "analysis" && u.helpPage() != "remedies" {
		u.t.Errorf("F1 leads to %q", u.helpPage())
	}
}
