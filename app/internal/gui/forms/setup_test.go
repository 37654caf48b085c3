package forms_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

// newProject opens the form, with a path that is free.
func (b *bench) newProject(name string) formtest.Form {
	formtest.Queued(fyne.CurrentApp(), make(chan func(), 16))
	forms.NewProject(b.Host)
	return b.form().Set("Project file", filepath.Join(b.dir, name))
}

func TestOwnChannel(t *testing.T) {
	b := newBench(t)
	b.newProject("rig").Set("Case", "Your own…").Set("Mesh", "coarse").Confirm()
	f := b.form()
	b.expect(f, false, "One moment")
	b.expect(f.Settle(), true, "Re 100 to 150")
	b.expect(f.Set("Centre", "40", "48"), false, "shape 1 leaves the channel through the top wall")
	f.Set("Centre", "40", "25").Set("Type", "Rectangle").Set("Size", "8", "8").Set("Number of shapes",
		"2").Set("Edit shape", "2")
	b.expect(f.Set("Centre", "46", "25"), false, "shape 2 overlaps or touches shape 1")
	f.Set("Type", "Polygon").Set("Corners", "70 0\n80 0\n75 6").Set("Fluid", "Air").Set("Wall type", "Slip")
	b.expect(f.Set("Range given as", "Inflow speed").Set("Inflow speed", "0,2", "0,3").Settle(),
		true, "Re 106.4 to 159.6")
	b.open(b.confirm(f).Open)
	d, err := b.Project.Domain()
	b.must(err)
	c := b.currentCase()
	wrongArea := math.Abs(d.Area()*1e6-(200*50-64-30)) > 1e-6
	if wrongArea || c.Reference.Length != 0.008 || c.Boundaries.WallType != casefile.Slip || !c.Sensors.HasWindow() {
		t.Errorf("made %g m² from\n%s", d.Area(), c.Text)
	}
	b.newProject("next").Set("Case", "Your own…").Confirm()
	f = b.form()
	if f.Get("Size") != "8 8" {
		t.Errorf("the next project starts from %s", f.Get("Size"))
	}
	f.Cancel()
}

// duct is 40 mm × 20 mm, with two edges at each end.
const duct = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 1 "Inflow"
1 2 "Auslass"
1 3 "Wall"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 40 0 0
3 40 10 0
4 40 20 0
5 0 20 0
6 0 10 0
$EndNodes
$Elements
8
1 1 2 1 1 5 6
2 1 2 1 1 6 1
3 1 2 2 2 2 3
4 1 2 2 2 3 4
5 1 2 3 3 1 2
6 1 2 3 3 4 5
7 3 2 0 1 1 2 3 6
8 3 2 0 1 6 3 4 5
$EndElements
`

func TestMeshFileRoles(t *testing.T) {
	b := newBench(t)
	f := b.newProject("duct").Set("Case", "Your own…").Set("Mesh", "From a file…")
	b.expect(f.Set("Mesh file", b.write("bad.msh", "Point(1)")).Settle(), false, "no Gmsh mesh")
	f.Set("Mesh file", b.write("duct.msh", duct)).Settle().Confirm()
	f = b.form()
	b.expect(f, false, `“Auslass”: the boundary "Auslass", from (40, 0) to (40, 20), has no role`)
	b.open(b.confirm(f.Set("“Auslass”", "Outlet").Set("Unit", "mm").Settle()).Open)
	c := b.currentCase()
	if c.Reference.Length != 0.02 || !slices.Equal(c.Boundaries.Walls, []string{"Wall"}) ||
		c.Boundaries.Obstacle != nil {
		t.Errorf("stored %s", c.Text)
	}
}

func TestOwnPulsingPipe(t *testing.T) {
	b := newBench(t)
	b.newProject("pipe").Set("Case", "Your own…").Set("Mesh", "coarse").Confirm()
	f := b.form().Set("Number of shapes", "0").Set("Axisymmetric", "true").Set("Outline", "A wall's outline")
	f.Set("Upper wall", "0 3\n6 3\n9 2\n12 3\n20 3").Set("Element size", "0,4")
	f.Set("Number of conditions", "1").Set("Boundary", "inlet").Set("In time", "Sine or harmonics")
	b.expect(f.Set("Amplitudes", "pulse; 0,1").Set("Frequency", "1").Settle(), false, `none there is named "pulse"`)
	f.Set("Number of parameters", "1").Set("Parameter name", "pulse").Set("Range", "0.2", "0.5")
	b.open(b.confirm(f.Settle()).Open)
	c := b.currentCase()
	signal := (*c.At(nil).Conditions)[0].Signal
	if !c.Axisymmetric() || c.Reference.Length != 0.006 || signal.Hz != 1 ||
		!slices.Equal(signal.Amplitudes, []float64{0.35, 0.1}) {
		t.Errorf("made\n%s", c.Text)
	}
	if outcome := b.confirm(b.show(workflow.EditCase)); outcome.Message != "The case is unchanged." {
		t.Errorf("the form changed the case to\n%s", b.currentCase().Text)
	}
}

func TestAnEffectiveViscosityIsOfferedForAFastWake(t *testing.T) {
	b := newBench(t)
	b.newProject("tunnel").Set("Case", "Your own…").Set("Mesh", "coarse").Confirm()
	f := b.form().Set("Element size", "1").Settle()
	if f.Has("Effective viscosity") {
		t.Error("it is offered for a laminar wake")
	}
	b.expect(f.Set("Range given as", "Inflow speed").Set("Inflow speed", "0.3", "0.5"),
		true, "a real wake is turbulent")
	b.open(b.confirm(f.Set("Effective viscosity", "true")).Open)
	c := b.currentCase()
	if !c.FreeSpeed() || c.Training.Speed != (casefile.Range{Min: 0.3, Max: 0.5}) || len(c.TestRuns()) != 1 {
		t.Errorf("made\n%s", c.Text)
	}
	b.expect(b.show(workflow.EditCase).Set("Effective viscosity", "false"), true, "a real wake is turbulent")
}
