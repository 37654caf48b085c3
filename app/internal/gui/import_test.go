package gui

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/handbook"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"
)

func TestDroppedDataAreImported(t *testing.T) {
	u := newUser(t)
	drop := func(path string) {
		u.dropped(fyne.Position{}, []fyne.URI{storage.NewFileURI(path)})
		u.settle()
	}
	table := filepath.Join(t.TempDir(), "probes.csv")
	const text = "t,x,y,u,v\n0,0.5,0.2,1,0\n0,0.2,0.2,1,0\n0,0.6,0.1,,\n0,0.7,0.3,1,0\n"
	if err := os.WriteFile(table, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	drop(emptyProject(t))
	drop(table)
	f := u.form().Settle()
	u.sees("2 valid", "1 invalid", "1 outside the fluid")
	f.Set("Origin", "0.1", "0").Settle()
	u.sees("3 valid", "0 outside the fluid")
	u.finish()
	if _, err := u.project.FindOne("probes"); err != nil {
		t.Error(err)
	}
	other := emptyProject(t)
	drop(other)
	if u.project.Path() != other {
		t.Error("a dropped project was not opened")
	}
}

func TestAWarningBelongsToItsItem(t *testing.T) {
	u, _ := opened(t)
	table := filepath.Join(t.TempDir(), "fast.csv")
	succeed(t, os.WriteFile(table, []byte("t,x,y,u,v\n0,0.5,0.2,1500,30\n1,0.5,0.2,1400,-30\n"), 0o666))
	forms.ImportFiles(u.host(), []string{table})
	if f := u.form().Settle().Set("Origin", "9", "0").Settle(); f.Ready() {
		t.Error("data with no vector in the fluid can be imported")
	}
	u.form().Set("Origin", "0", "0").Settle()
	u.finish()
	const warning = "far from the case's inflow"
	warns := func() bool { return u.banner.content.Visible() && strings.Contains(u.banner.text.Text, warning) }
	u.waitsFor("warning") // in the tree
	if !warns() {
		t.Errorf("after the import the window says: %s", u.text())
	}
	u.click("demo")
	if warns() {
		t.Error("the warning stays over another item")
	}
	u.click("fast")
	u.settle()
	if !warns() {
		t.Error("the warning does not come back with its item")
	}
	u.choose("Export for ParaView (VTK)…")
	if says := u.form().Says(); !strings.Contains(says, warning) {
		t.Errorf("the export says: %s", says)
	}
	u.form().Cancel()
	u.click("Edit…")
	u.settle()
	u.form().Set("Velocity unit", "mm/s").Set("Frame interval", "25 Hz").Settle()
	u.finish()
	u.sees("25 Hz")
	if warns() {
		t.Error("the warning outlives its cause")
	}
}

func TestEveryHelpPageExists(t *testing.T) {
	pages := slices.Collect(maps.Values(kindPages))
	for _, entry := range formPages {
		pages = append(pages, entry[1])
	}
	for _, page := range append(pages, "remedies", handbook.FirstPage) {
		if !slices.Contains(handbook.Pages(), page) {
			t.Errorf("the manual has no page %q", page)
		}
	}
}
