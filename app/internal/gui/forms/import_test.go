package forms_test

import (
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/workflow"
)

func newImportBench(t *testing.T) *bench {
	b := newBench(t)
	formtest.Queued(fyne.CurrentApp(), make(chan func(), 64))
	return b
}

func TestImportAsksForTheInterval(t *testing.T) {
	b := newImportBench(t)
	path := b.write("probe 7.csv", "frame;x;y;u;v\n1;0,5;0,2;1,5;0\n2;0,5;0,2;1,25;0\n")
	f := b.show(workflow.Import)
	b.expect(f, false, "Fill in “File or folder”")
	b.expect(f.Set("File or folder", path+"x").Settle(), false, "no such file")
	b.expect(f.Set("File or folder", `"`+path+`"`), false, "One moment")
	b.expect(f.Settle(), false, "Fill in “Frame interval”")
	if f.Has("Scale") || f.Has("Pulse gap") || f.Has("Time unit") {
		t.Error("the form shows fields that do not matter")
	}
	b.confirm(f.Set("Frame interval", "0,5").Set("Decimal mark", "Comma").Settle())
	m, err := b.Project.Measurement(b.item("probe 7"))
	b.must(err)
	if m.Times[1]-m.Times[0] != 0.5 || m.Velocity[1][0] != 1.25 {
		t.Errorf("imported %v at %v", m.Velocity, m.Times)
	}
	f = b.show(workflow.Import).Set("File or folder", path).Settle().Set("Frame interval", "1")
	b.expect(f.Set("Name", "probe 7"), true, "cannot be made again")

	// The latest request wins, and what another file needed is forgotten.
	timed := b.write("timed.csv", "t,x,y,u,v\n0,0.5,0.2,1,0\n3,0.5,0.2,2,0\n")
	f.Set("File or folder", b.write("junk.csv", "nothing\n")).Set("File or folder", timed).Set("Name", "timed").Settle()
	if f.Has("Frame interval") {
		t.Error("a file with times was asked for an interval")
	}
	b.confirm(f)
	m, err = b.Project.Measurement(b.item("timed"))
	b.must(err)
	if m.Times[1] != 3 {
		t.Errorf("the times are %v", m.Times)
	}
}

// cameraFolder writes frames as OpenPIV does, in pixels, with v against y and some vectors flagged.
func (b *bench) cameraFolder() string {
	b.must(os.Mkdir(filepath.Join(b.dir, "camera"), 0o777))
	for frame := range 3 {
		var text strings.Builder
		text.WriteString("# x\ty\tu\tv\tmask\n")
		for i := range 30 * 16 {
			x, y := float64(16*(i%30)), float64(16*(i/30))
			u, v := 2+3*math.Sin(x/60)*math.Cos(y/60), 3*math.Cos(x/60)*math.Sin(y/60)
			fmt.Fprintf(&text, "%g\t%g\t%.4f\t%.4f\t%d\n", x, y, u, v, max(1-(i+frame)%37, 0))
		}
		b.write(fmt.Sprintf("camera/field_%d.txt", frame+1), text.String())
	}
	return filepath.Join(b.dir, "camera")
}

func TestImportInPixels(t *testing.T) {
	for _, mode := range []look.Mode{look.Light, look.Dark} {
		b := newImportBench(t)
		fyne.CurrentApp().Settings().SetTheme(look.Theme(mode))
		forms.ImportFiles(b.Host, []string{b.cameraFolder()})
		f := b.form().Settle()
		b.shoot("units-" + string(mode))
		b.expect(f.Set("Frame interval", "0.1"), false, "“Length unit”")
		b.expect(f.Set("Length unit", "px").Set("Velocity unit", "px").Settle(), false, "Fill in")
		b.expect(f.Set("Scale", "0.001").Settle().Set("Pulse gap", "0.002").Settle(), true, "Try “Flip v”")
		b.shoot("data-" + string(mode))
		f.Set("Flip v", "true").Set("Origin", "0.1", "0.22").Settle()
		if strings.Contains(f.Says(), "wrong sign") {
			t.Errorf("with v flipped: %s", f.Says())
		}
		b.shoot("placement-" + string(mode))
		if _, err := b.Project.FindOne("camera"); err == nil {
			t.Error("the preview stored something")
		}
		b.confirm(f)
		m, err := b.Project.Measurement(b.item("camera"))
		b.must(err)
		if m.Points[0] != [2]float64{0.1, 0.22} || math.Abs(m.Velocity[1][0]-1) > 1e-12 || len(m.Times) != 3 {
			t.Errorf("the first vector is %v at %v", m.Velocity[1][:2], m.Points[0])
		}
	}
}

// shoot draws the window, and keeps the picture if RODAS_SHOTS names a folder.
func (b *bench) shoot(name string) {
	if folder := os.Getenv("RODAS_SHOTS"); folder != "" {
		f, err := os.Create(filepath.Join(folder, "import-"+name+".png"))
		b.must(err)
		b.must(png.Encode(f, b.Window.Canvas().Capture()))
		b.must(f.Close())
	}
}

func TestImportLetsTheUserSayWhatColumnsAre(t *testing.T) {
	b := newImportBench(t)
	path := b.write("odd.csv",
		"wann,wo,hoch,schnell,quer\n0,0.5,0.2,1,2\n0,0.6,0.2,3,4\n0.5,0.5,0.2,5,6\n0.5,0.6,0.2,7,8\n")
	f := b.show(workflow.Import).Set("File or folder", path).Settle()
	b.expect(f, false, "“Columns”")
	for name, role := range map[string]string{"wann": "Time", "wo": "x", "hoch": "y", "schnell": "u", "quer": "u"} {
		f.Set("Columns", name, role).Settle()
	}
	b.expect(f, false, "nly one row can be “u”")
	b.confirm(f.Set("Columns", "quer", "v").Set("Crop", "0.55, 1, 0, 1").Settle())
	m, err := b.Project.Measurement(b.item("odd"))
	b.must(err)
	if fmt.Sprint(m.Times, m.Velocity) != "[0 0.5] [[3 4] [7 8]]" {
		t.Errorf("imported %v at %v", m.Velocity, m.Times)
	}
}
