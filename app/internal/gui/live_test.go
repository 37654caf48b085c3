package gui

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"rodas/io/project/record"
)

func TestLiveShowsFramesAndStoresThemOnStop(t *testing.T) {
	u, path, folder := newUser(t), filepath.Join(t.TempDir(), "p.h5"), t.TempDir()
	trainedProject(t, path)
	u.Open(path)
	u.settle()
	item, err := u.project.Find("window", record.Measurements)
	succeed(t, err)
	m, err := u.project.Measurement(item)
	succeed(t, err)

	u.click("Live")
	u.form().Set("Folder", folder).Set("Frame interval", fmt.Sprint(m.Times[1]-m.Times[0])).Confirm()
	for j, values := range m.Velocity {
		text := []byte("x,y,u,v\n")
		for i, at := range m.Points {
			text = fmt.Appendf(text, "%g,%g,%g,%g\n", at[0], at[1], values[2*i], values[2*i+1])
		}
		succeed(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("B%04d.csv", j)), text, 0o666))
	}
	u.until("the live forces", func() bool { return u.sheets.Front() == forcesTab && u.field.Scene() != nil })
	u.waitsFor(fmt.Sprintf("Live: frame %d,", len(m.Times)))
	u.until("the last frame's facts", func() bool { return u.inspector.name.Text == "Live" })
	u.sees("NEWEST FRAME", "Misfit")
	u.tree.reveal(item.Ref)
	u.until("the measurement", func() bool { return !u.field.Busy() && u.field.Scene().Title == item.Name })
	u.click("Live")
	if u.field.Scene().Title != "Live" {
		t.Fatalf("the step Live leads to %q, and not back to the frames", u.field.Scene().Title)
	}
	u.click("Stop")
	u.settle()
	if u.selected.Kind != record.Reconstructions || u.selected.Name != "live" {
		t.Fatalf("after Stop, %v is shown", u.selected.Ref)
	}
	u.sees(fmt.Sprintf("Stored %d frames", len(m.Times)), "good")
}
