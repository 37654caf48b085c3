package forms_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/solver/mesh"
)

func TestDefaultsAloneGiveAResult(t *testing.T) {
	b := newBench(t)
	for _, step := range []struct {
		action workflow.Action
		want   string
	}{
		{workflow.BuildBasis, "basis-2"}, {workflow.Measure, "test-001-data"}, {workflow.Decompose, "test-001-data"},
		{workflow.RunStudy, "study"}, {workflow.Assimilate, "flow-2"},
	} {
		b.Selected = b.item(b.confirm(b.show(step.action)).Show.String())
		if b.Selected.Name != step.want {
			t.Fatalf("%s made %s, not %s", step.action, b.Selected.Ref, step.want)
		}
	}
	if s := b.Selected.Sources; s[0].Name != "test-001-data" || s[1].Name != "basis-2" {
		t.Errorf("the reconstruction came from %v, not from the newest data and basis", s)
	}
	if stored, err := study.Load(b.Project, b.item("study")); err != nil || len(stored.Sections) == 0 {
		t.Errorf("the study is not a full one: %v", err)
	}
	if path := b.confirm(b.show(workflow.Export)).Path; path != filepath.Join(b.dir, "demo-flow-2", "flow-2.pvd") {
		t.Errorf("exported to %s", path)
	}
}

func TestValidationAndKeys(t *testing.T) {
	b := newBench(t)
	behind := 0
	b.Window.Canvas().SetOnTypedKey(func(*fyne.KeyEvent) { behind++ })
	f := b.show(workflow.Measure)
	f.Press(fyne.KeyDelete)
	refusals := map[string]string{
		"fast": "not a number", "NaN": "not a number", "-1": "above zero", "": "needs a value",
	}
	for text, why := range refusals {
		b.expect(f.Set("Sampling rate", text), false, why)
		f.Press(fyne.KeyReturn)
	}
	f.Press(fyne.KeyEscape)
	if b.tasks != 0 || formtest.IsOpen(b.Window) {
		t.Fatal("Enter confirmed a wrong form, or Escape did not close it")
	}
	f.Press(fyne.KeyDelete)
	if behind != 1 {
		t.Errorf("the window got %d keys; want only the one after the form had closed", behind)
	}

	f = b.show(workflow.Measure).Set("Sampling rate", "7,5").Set("Noise", "2").Set("Name", "window")
	b.expect(f, true, "replaces the measurement “window”. What was made from it becomes stale: reconstruction “flow”")
	f.Set("Run", "train-001")
	if f.Get("Name") != "window" {
		t.Error("a name that the user typed was overwritten")
	}
	f.Press(fyne.KeyReturn)
	rate, _ := b.item("window").Setting("per_cycle")
	if noise, _ := b.item("window").Setting("noise"); rate != "7.5" || noise != "0.02" {
		t.Errorf("stored %s frames a cycle, and noise %s", rate, noise)
	}
}

func TestCase(t *testing.T) {
	b := newBench(t)
	before := b.item("demo").ID
	b.confirm(b.show(workflow.EditCase))
	if b.item("demo").ID != before {
		t.Error("an unchanged case was stored again")
	}
	f := b.show(workflow.EditCase)
	if f.Has("Relaxation time") || !f.Set("Rheology", "Carreau-Yasuda").Has("Relaxation time") {
		t.Error("the Carreau-Yasuda fields do not follow the rheology")
	}
	b.expect(f, true, "makes 5 runs stale")
	b.expect(f.Set("High-shear viscosity", "1"), false, "High-shear viscosity: must be from 0 to the viscosity at rest")
	b.expect(f.Set("Rheology", "Newtonian"), true, "No run becomes stale")
	b.expect(f.Set("Inlet", "intake"), false, "intake")
	b.expect(f.Set("Inlet", "inlet").Set("Sensors", "Probes").Set("Probes", "0,3 0,1\n0.4"), false, "line 2")
	b.expect(f.Set("Probes", "0,3\t0,1\n0.4,0.2\n").Set("Reynolds numbers", "130; 140,5"), true, "1 still to simulate")
	b.confirm(f)
	c := b.currentCase()
	if c.Fluid.Model != casefile.Newtonian || c.Sensors.HasWindow() ||
		!slices.Equal(c.Test.Reynolds, []float64{130, 140.5}) ||
		!slices.Equal(c.Sensors.Probes, []mesh.Point{{X: 0.3, Y: 0.1}, {X: 0.4, Y: 0.2}}) {
		t.Errorf("stored %s", c.Text)
	}

	f = b.show(workflow.Simulate)
	b.expect(f, true, "simulates 1 of the case's 6 runs")
	b.confirm(f)
	b.item("test-002")
	b.expect(b.show(workflow.Simulate), false, "up to date")
}

func TestSensorWindow(t *testing.T) {
	b := newBench(t)
	forms.SensorWindow(b.Host, mesh.Box{Min: mesh.Point{X: 0.90004, Y: 0.1}, Max: mesh.Point{X: 0.49987, Y: 0.30012}})
	f := b.form()
	b.expect(f.Set("Window, y", "100", "300"), false, "outside the mesh")
	b.confirm(f.Set("Window, y", "0,1", "0,3"))
	want := mesh.Box{Min: mesh.Point{X: 0.5, Y: 0.1}, Max: mesh.Point{X: 0.9, Y: 0.3}}
	if s := b.currentCase().Sensors; s.Window != want || s.NX != 24 || s.NY != 12 || b.item("flow").Stale != "" {
		t.Errorf("stored %+v", s)
	}
}

func TestExport(t *testing.T) {
	b := newBench(t)
	f := b.show(workflow.Export)
	b.expect(f.Set("Folder", filepath.Join(b.Project.Path(), "out")), false, "is a file")
	b.expect(f.Set("Folder", b.dir), true, "not empty")
	b.expect(f.Set("From", "0").Set("To", "-1"), false, "before the start")
	b.confirm(f.Set("To", "1").Set("Frame rate", "2"))
	if files, _ := filepath.Glob(filepath.Join(b.dir, "*.vtu")); len(files) != 3 {
		t.Errorf("wrote %v", files)
	}
	b.Selected = b.item("basis")
	if b.show(workflow.Export).Has("From") {
		t.Error("a basis was offered a time range")
	}
}

func TestExportReplacesOnlyWhenTold(t *testing.T) {
	b := newBench(t)
	b.Selected = b.item("coarse")
	path := b.write("coarse.pvd", "the user's")
	var task forms.Task
	b.Start = func(started forms.Task) { task = started }
	for _, replace := range []bool{false, true} {
		f := b.show(workflow.Export).Set("Folder", b.dir)
		if replace {
			b.expect(f.Set("Replace", "true"), true, "will be lost")
		}
		f.Confirm()
		_, err := task.Run(t.Context(), nil)
		content, _ := os.ReadFile(path)
		if (err == nil) != replace || (string(content) == "the user's") == replace {
			t.Errorf("with Replace %t the file holds %q, after %v", replace, content, err)
		}
	}
}

func TestNewProject(t *testing.T) {
	b := newBench(t)
	pick.Remember(b.dir)
	forms.NewProject(b.Host)
	f := b.form().Set("Mesh", "coarse").Set("Case", "From a file…")
	b.expect(f.Set("Case file", b.write("bad.toml", "[fluid]\ndensty = 1\n")), false, "line 2")
	if path := f.Set("Case", "demo").Get("Project file"); path != filepath.Join(b.dir, "demo-2.h5") {
		t.Errorf("offered %s", path)
	}
	b.expect(f.Set("Project file", filepath.Join(b.dir, "demo")), false, "exists")
	path := b.confirm(f.Set("Project file", filepath.Join(b.dir, "new", "wake"))).Open
	if _, err := os.Stat(filepath.Join(b.dir, "new", "wake.h5")); err != nil {
		t.Fatal(err)
	}
	b.open(path)
	b.item("coarse")
	b.expect(b.show(workflow.Assimilate), false, "no basis yet")
}

func TestRenameAndDelete(t *testing.T) {
	b := newBench(t)
	forms.Rename(b.Host, b.item("train-001"))
	b.expect(b.form().Set("Name", "train-002"), false, "already")
	b.confirm(b.form().Set("Name", "slow"))

	forms.Delete(b.Host, b.item("coarse"))
	b.expect(b.form(), false, "cannot do without")
	b.form().Cancel()
	forms.Delete(b.Host, b.item("slow"), b.item("basis"))
	b.expect(b.form(), true, "1 item made from this will stay, but become stale: reconstruction “flow”.")
	b.confirm(b.form())
	if _, err := b.Project.FindOne("slow"); err == nil || b.item("flow").Stale == "" {
		t.Error("the run is still there, or the reconstruction is not stale")
	}
}

// A dialog that had to scroll would be as high as the window lets it be.
func TestEveryFormFitsASmallScreen(t *testing.T) {
	b := newBench(t)
	steps, err := workflow.Steps(b.Project)
	b.must(err)
	for _, step := range steps {
		f := b.show(step.Action)
		if f.Has("Rheology") {
			f.Set("Rheology", "Carreau-Yasuda")
		} else if f.Has("Noise") {
			f.Set("Noise", "1")
		}
		if height := f.Size().Height; height > 640 || height < 100 {
			t.Errorf("%s is %g high", step.Action, height)
		}
		f.Cancel()
	}
}

func TestPlaceProbes(t *testing.T) {
	b := newBench(t)
	o := b.confirm(b.show(workflow.PlaceProbes).Set("Probes", "3").Set("Allowed x", "0.5", "0.9"))
	item, err := b.Project.FindOne(o.Show.String())
	if err != nil {
		t.Fatal(err)
	}
	layout, err := workflow.LayoutOf(b.Project, item)
	outside := slices.ContainsFunc(layout.Probes(), func(p mesh.Point) bool { return p.X < 0.5 || p.X > 0.9 })
	if err != nil || len(layout.Points) != 3 || outside {
		t.Errorf("the probes are at %v: %v", layout.Points, err)
	}
}

func TestTheKeyboardReachesTabsAndTakesUnits(t *testing.T) {
	b := newBench(t)
	f := b.show(workflow.EditCase)
	f.Press(fyne.KeyPageDown)
	if f.Tab() != "Training runs" {
		t.Errorf("Page Down leads to %q", f.Tab())
	}
	f.Press(fyne.KeyLeft)
	f.Press(fyne.KeyLeft)
	if f.Tab() != "Solver" {
		t.Errorf("the arrows lead to %q", f.Tab())
	}
	f.Set("Density", "0,001 g/cm³").Set("Viscosity", "1 cP")
	if !strings.Contains(f.Says(), "No run becomes stale") {
		t.Errorf("the same fluid in other units gives: %s", f.Says())
	}
	f.Set("Density", "3 mm")
	if !strings.Contains(f.Says(), "not a unit of density") {
		t.Errorf("a length for a density gives: %s", f.Says())
	}
	f.Cancel()
}
