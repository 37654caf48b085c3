package forms_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/workflow"
)

func TestImportRunAsksForWhatTheFilesLack(t *testing.T) {
	b := newImportBench(t)
	b.must(os.Mkdir(filepath.Join(b.dir, "theirs"), 0o700))
	for _, n := range []int{1, 2, 3} {
		b.write(fmt.Sprintf("theirs/%d.dat", n),
			"VARIABLES=X,Y,A,B\nZONE I=2 J=2 F=POINT\n0 0 1.5 0\n2200 0 1.5 0\n0 410 1.5 0\n2200 410 1.5 0\n")
	}
	forms.ImportRun(b.Host)
	f := b.form()
	b.expect(f, false, "Fill in “File or folder”")
	b.expect(f.Set("File or folder", filepath.Join(b.dir, "theirs")).Settle(), false, "(“Length unit”)")
	b.expect(f.Set("Length unit", "mm").Settle(), false, "the file has A, B")
	b.expect(f.Set("Velocity field", "A,B").Set("Velocity unit", "m/s").Settle(), false, "(“Frame interval”)")
	b.expect(f.Set("Frame interval", "0.1").Settle(), true, "Re 150, inflow 1.5 m/s, measured at the inlet")
	b.confirm(f.Set("Role", "Test"))
	run := b.item("theirs")
	r, err := b.Project.RunRecord(run)
	b.must(err)
	if workflow.Role(run) != workflow.Test || len(r.Times) != 3 || r.Times[2] != 0.2 {
		t.Errorf("imported %+v", r)
	}
}

func TestDroppedResultsOpenAsARun(t *testing.T) {
	b := newImportBench(t)
	var paths []string
	for n := range 3 {
		paths = append(paths, b.write(fmt.Sprintf("theirs%d.vtk", n),
			"# vtk DataFile Version 3.0\nrun\nASCII\nDATASET UNSTRUCTURED_GRID\n"+
				"POINTS 4 double\n0 0 0 2.2 0 0 2.2 0.41 0 0 0.41 0\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n9\n"+
				"POINT_DATA 4\nVECTORS U double\n1.5 0 0 1.5 0 0 1.5 0 0 1.5 0 0\n"))
	}
	forms.ImportFiles(b.Host, paths)
	f := b.form().Settle()
	if f.Title() != "Import another solver's run" {
		t.Fatalf("the form is %q", f.Title())
	}
	b.expect(f.Set("Frame interval", "0.1").Settle(), true, "3 files")
}
