package testcases_test

import (
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// stored returns a measurement's times, points, cell and velocity, as h5py reads them.
func stored(t *testing.T, project, name string) []float64 {
	t.Helper()
	return slices.Concat(numbers(t, output(t, pythonCommand(`import h5py, sys
m = h5py.File(sys.argv[1])["measurements"][sys.argv[2]]
print("value")
for part in m["times"][:], m["points"][:], abs(m.attrs["cell"]).sum(keepdims=True), m["velocity"][:]:
    print(*part.ravel(), sep="\n")`, project, name)))...)
}

func wantSame(t *testing.T, what string, got, want []float64) {
	t.Helper()
	same := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 || math.IsNaN(a) && math.IsNaN(b) }
	if !slices.EqualFunc(got, want, same) {
		t.Errorf("%s: %d values differ from the %d that are wanted", what, len(got), len(want))
	}
}

// An edit gives what an import with the same options would, whatever came before it.
func TestAnEditEqualsAnImportWithTheSameOptions(t *testing.T) {
	t.Parallel()
	var rows [][]float64
	for i := range 4 * 6 * 8 {
		frame, x, y := float64(i/48), float64(10*(i%8)), float64(10*(i/8%6))
		rows = append(rows, []float64{frame, x, y, 1000.5 + y*frame, x - 7.3})
	}
	project, data := emptyProject(t, "coarse"), table(t, rows)
	mask := tableFile(t, "x,y", [][]float64{{0, 0}, {0.505, 0}, {0.505, 1}, {0, 1}})
	said := ask[struct{ Warnings []string }](t, "import", project, data, "--name", "m", "--rotate", "30", "--mirror-x")
	if !strings.Contains(strings.Join(said.Warnings, " "), "far from the case's inflow") {
		t.Errorf("1000 m/s give the warnings %q", said.Warnings)
	}
	placed := []string{
		"--length-unit", "mm", "--velocity-unit", "mm/s", "--origin", "500,200mm", "--mirror-y", "--rotate", "0",
	}
	part := []string{"--crop", "0,0.555,0,1", "--bin", "2", "--mask", mask}
	rodas(t, slices.Concat([]string{"import", project, data, "--name", "whole", "--time-factor", "0.04"}, placed)...)
	rodas(t, slices.Concat([]string{"import", project, data, "--name", "part", "--time-factor", "0.04"},
		placed, part)...)
	must(t, os.Remove(data))

	rodas(t, slices.Concat([]string{"edit", project, "m", "--mirror-x=false", "--dt", "25 Hz"}, placed, part)...)
	wantSame(t, "the first edit", stored(t, project, "m"), stored(t, project, "part"))
	must(t, os.Remove(mask))
	rodas(t, "edit", project, "m", "--shift", "0,5mm")
	rodas(t, "edit", project, "m", "--shift", "0,-5mm")
	wantSame(t, "there and back", stored(t, project, "m"), stored(t, project, "part"))
	rodas(t, "edit", project, "m", "--no-crop", "--bin", "1", "--mask", "none")
	wantSame(t, "all taken off", stored(t, project, "m"), stored(t, project, "whole"))
	if out, err := exec.Command(program(), "edit", project, "m", "--length-unit", "px").CombinedOutput(); err == nil {
		t.Errorf("pixels without a scale give: %s", out)
	}
	rodas(t, "check", project)
}

func TestUndoBringsBackWhatWasLost(t *testing.T) {
	t.Parallel()
	project := tinyProject(t)
	rodas(t, "assimilate", project, "window", "--name", "flow")
	info := func() string { return string(rodas(t, "info", project, "--json")) }
	steps := [][]string{
		{"rename", project, "window", "a/b"},
		{"measure", project, "test-001", "--name", "a/b", "--noise", "0.1"},
		{"delete", project, "basis", "train-001", "flow"},
	}
	var states []string
	for _, step := range steps {
		states = append(states, info())
		rodas(t, step...)
	}
	for i, want := range slices.Backward(states) {
		rodas(t, "undo", project)
		if info() != want {
			t.Fatalf("after undoing %q the project is %s, want %s", steps[i], info(), want)
		}
	}
	if out, err := exec.Command(program(), "undo", project).CombinedOutput(); err == nil {
		t.Errorf("a fourth undo gives: %s", out)
	}
	rodas(t, "delete", project, "flow")
	rodas(t, "assimilate", project, "window", "--name", "flow", "--method", "rodas")
	rodas(t, "undo", project)
	if !strings.Contains(info(), `"flow-2"`) {
		t.Errorf("the newer item of that name is lost: %s", info())
	}
	rodas(t, "check", project)
}
