package gui

import (
	"os"
	"path/filepath"
	"testing"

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
	if drop(other); u.project.Path() != other {
		t.Error("a dropped project was not opened")
	}
}
