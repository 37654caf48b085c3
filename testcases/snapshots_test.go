package testcases_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"rodas/testcases/shared"
)

type importedRun struct {
	Frames           int
	Reynolds, Period float64
	Regime           string
	Interpolated     bool
	From             string `json:"parameters_from"`
	Warnings         []string
}

func importRun(t *testing.T, project, name string, args ...string) importedRun {
	t.Helper()
	return ask[importedRun](t, append([]string{"import", project, "--as", "snapshots", "--name", name}, args...)...)
}

func refusesRun(t *testing.T, words, project, name string, args ...string) {
	t.Helper()
	args = append([]string{"import", project, "--as", "snapshots", "--name", name}, args...)
	out, err := exec.Command(program(), args...).CombinedOutput()
	if err == nil || !strings.Contains(string(out), words) {
		t.Errorf("want a refusal with %q; got %v: %s", words, err, out)
	}
}

func exportRun(t *testing.T, project, run string) string {
	t.Helper()
	return ask[struct{ Collection string }](t, "export", project, run, "--out", t.TempDir()).Collection
}

// runNames returns the training runs and the test runs.
func runNames(t *testing.T, project string) (training, test []string) {
	listRuns := pythonCommand("import h5py, sys; print(*h5py.File(sys.argv[1])['runs'])", project)
	for _, name := range strings.Fields(string(output(t, listRuns))) {
		if strings.HasPrefix(name, "test") {
			test = append(test, name)
		} else {
			training = append(training, name)
		}
	}
	return training, test
}

func TestExportImportsBackUnchanged(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	training, _ := runNames(t, project)
	collection := exportRun(t, project, training[0])
	if r := importRun(t, project, "back", collection); r.Interpolated || r.From != "file" || len(r.Warnings) > 0 {
		t.Errorf("%+v", r)
	}
	output(t, pythonCommand(`import h5py, sys, numpy as np
runs = h5py.File(sys.argv[1])["runs"]
a, b = runs[sys.argv[2]], runs["back"]
for k in "times velocity pressure drag lift".split(): assert np.array_equal(a[k], b[k]), k
for k in "reynolds inflow_speed density viscosity index regime period cycles".split():
    assert a.attrs[k] == b.attrs[k], k`, project, training[0]))
	refusesRun(t, "--replace", project, "back", collection)
	if r := importRun(t, project, "back", filepath.Dir(collection),
		"--replace", "--start", "0.05"); r.Regime != "oscillating" {
		t.Errorf("a part of a cycle is taken as %s", r.Regime)
	}

	rodas(t, "measure", project, training[0], "--name", "gappy", "--missing", "0.5")
	for _, collection := range []string{collection, exportRun(t, project, "gappy")} {
		data, err := os.ReadFile(strings.TrimSuffix(collection, ".pvd") + "_0000.vtu")
		must(t, err)
		types := regexp.MustCompile(`type="(\w+)" Name="(?:connectivity|offsets)"`).FindAllStringSubmatch(string(data),
			-1)
		textOrNaN := regexp.MustCompile(`(?i)format="ascii"|[\s">]-?nan[\s"<]`)
		if len(types) != 2 || types[0][1] != types[1][1] || textOrNaN.Match(data) {
			t.Errorf("%s has NaN as text, or the integer types %q", collection, types)
		}
	}
}

// foreignRun saves a run as another solver might, and returns the folder and the true period.
func foreignRun(t *testing.T, project, run, style string) (string, float64) {
	dir := t.TempDir()
	convert := exec.Command(python, "testdata/foreign.py", exportRun(t, project, run), dir, style)
	period, err := strconv.ParseFloat(strings.TrimSpace(string(output(t, convert))), 64)
	must(t, err)
	return dir, period
}

func TestValidationOfAProjectOfImportedRuns(t *testing.T) {
	validating(t)
	source, project := small.whole(t), emptyProject(t, "standard")
	training, test := runNames(t, source)
	for i := 0; i < len(training); i += 2 {
		if i%4 == 0 {
			importRun(t, project, training[i], exportRun(t, source, training[i]))
		} else {
			dir, _ := foreignRun(t, source, training[i], "tecplot")
			importRun(t, project, training[i], dir)
		}
	}
	dir, period := foreignRun(t, source, test[0], "tecplot")
	r := importRun(t, project, "truth", dir, "--role", "test")
	if r.From != "inlet" || !r.Interpolated || r.Regime != "oscillating" || r.Frames != 45 {
		t.Errorf("%+v", r)
	}
	atMost(t, "error in the period", math.Abs(r.Period/period-1), 1e-4)
	atMost(t, "error in Re", math.Abs(r.Reynolds/120.601-1), 1e-3)

	basis := ask[struct {
		Runs     int
		Warnings []string
	}](t, "basis", project)
	if basis.Runs != 7 || len(basis.Warnings) > 0 {
		t.Errorf("%+v", basis)
	}
	rodas(t, "measure", project, "truth", "--name", "m", "--per-cycle", "5.3", "--noise", "0.02")
	result := ask[assimilated](t, "assimilate", project, "m", "--name", "r")
	atMost(t, "error between samples", result.Errors.Between, 0.02)
	atMost(t, "error in the estimated Re", math.Abs(result.Parameters["reynolds"]/120.601-1), 0.01)
	study := ask[struct{ Warnings []string }](t, "study", project)
	if !strings.Contains(fmt.Sprint(study.Warnings), "no true drag") {
		t.Errorf("the study warns %q", study.Warnings)
	}
}

func TestCellDataInMillimetres(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	_, test := runNames(t, project)
	dir, period := foreignRun(t, project, test[0], "cells")
	refusesRun(t, "--length-unit", project, "cells", dir)
	refusesRun(t, "--dt", project, "cells", dir, "--length-unit", "mm")
	must(t, os.Remove(filepath.Join(dir, "case_100.vtk")))
	step := fmt.Sprint(period / 17.3)
	r := importRun(t, project, "cells", dir, "--length-unit", "mm", "--velocity-unit", "m/s",
		"--reynolds", "120.601", "--dt", step)
	if r.Frames != 44 || r.From != "options" || !strings.Contains(fmt.Sprint(r.Warnings), "gap after case_50.vtk") {
		t.Errorf("%+v", r)
	}
	atMost(t, "error in the period", math.Abs(r.Period/period-1), 1e-4)
	if r := importRun(t, project, "one", filepath.Join(dir, "case_0.vtk"),
		"--length-unit", "mm"); r.Regime != "steady" {
		t.Errorf("one frame is taken as %s", r.Regime)
	}
	rodas(t, "basis", project, "--no-mesh-check")
}

func TestLinearFieldIsCarriedExactly(t *testing.T) {
	t.Parallel()
	project, path := emptyProject(t, "coarse"), filepath.Join(t.TempDir(), "linear.dat")
	write := func(length float64) {
		text := "VARIABLES=x,y,u,v,p\nZONE I=2 J=2 F=POINT\n"
		for _, p := range [][2]float64{{0, 0}, {length, 0}, {0, 0.41}, {length, 0.41}} {
			text += fmt.Sprintln(p[0], p[1], 1+p[0], -p[1], 3*p[0]+p[1])
		}
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
	write(1.5)
	refusesRun(t, "outside it, within x = 1.5", project, "linear", path)
	write(2.2)
	r := importRun(t, project, "linear", path)
	if math.Abs(r.Reynolds-100) > 1e-6 || !strings.Contains(fmt.Sprint(r.Warnings), "On the obstacle") {
		t.Errorf("%+v", r)
	}
	output(t, pythonCommand(`import meshio, sys, numpy as np
m = meshio.read(sys.argv[1][:-4] + "_0000.vtu")
x, y, z = m.points.T
assert np.allclose(m.point_data["velocity"], np.c_[1 + x, -y, z], 0, 1e-6)
assert np.allclose(m.point_data["pressure"], 3 * x + y, 0, 1e-6)`,
		exportRun(t, project, "linear")))
}

func TestGenuineResultsInspect(t *testing.T) {
	t.Parallel()
	type summary struct {
		Nodes, Triangles int
		Area             float64
	}
	for name, want := range map[string]summary{
		"ascii.vtu": {18, 22, 1.035}, "no-compression.vtu": {18, 22, 1.035},
		"zlib.vtu": {18, 22, 1.035}, "binary.vtk": {18, 22, 1.035},
		"Triangle.vtu": {9, 8, 4}, "SemiDisk.vtk": {1282, 60 + 2*1140, 1.57}, "flow.tec": {441, 800, 1},
	} {
		got := ask[summary](t, "inspect", shared.Path(t, "data/meshes/"+name))
		got.Area = math.Round(1000*got.Area) / 1000
		if got != want {
			t.Errorf("%s: %+v, not %+v", name, got, want)
		}
	}
}
