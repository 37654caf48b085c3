package testcases_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// projectOf makes a project of a case's text, and simulates it.
func projectOf(t *testing.T, text string) (project, definition string, warnings []string) {
	t.Helper()
	project, definition = filepath.Join(t.TempDir(), "p.h5"), filepath.Join(t.TempDir(), "case.toml")
	must(t, os.WriteFile(definition, []byte(text), 0o666))
	warnings = ask[scored](t, "new", project, "--case", definition).Warnings
	rodas(t, "simulate", project)
	return project, definition, warnings
}

type builtBasis struct {
	Runs      int
	Warnings  []string
	MeshError struct{ Velocity, Drag, Period float64 } `json:"mesh_error"`
}

type loads struct {
	Drag         float64 `json:"mean_drag_n_per_m"`
	DragSD       float64 `json:"mean_drag_sd_n_per_m"`
	FlowRate     float64 `json:"mean_flow_rate"`
	PressureDrop float64 `json:"mean_pressure_drop_pa"`
	Warnings     []string
	Bodies       []struct {
		Name   string
		Drag   float64 `json:"mean_drag"`
		Lift   float64 `json:"mean_lift"`
		Moment float64 `json:"mean_moment"`
	}
}

const narrowingPipe = `axisymmetric = true
[geometry]
unit = "mm"
wall = [[0, 2], [6, 2], [10, 1], [24, 1]]
element_size = 0.16
[fluid]
density = 1000
viscosity = 0.004
[[condition]]
boundary = "inlet"
flatness = "flatness"
[parameters]
flatness = [2, 5]
[training]
runs = 8
reynolds_range = [20, 60]
[test]
reynolds = 43
flatness = 3.2
[sensors]
x = [0.001, 0.012]
y = [-0.001, 0.001]
nx = 6
ny = 3
`

func TestASteadyAxisymmetricFamilyIsEnlargedAndEstimated(t *testing.T) {
	t.Parallel()
	project, definition, _ := projectOf(t, narrowingPipe)
	must(t, os.WriteFile(definition, []byte(strings.Replace(narrowingPipe, "runs = 8", "runs = 14", 1)), 0o666))
	rodas(t, "case", project, definition)
	rodas(t, "case", project, definition) // which must not draw anew
	more := ask[struct{ Runs, Steady, Steps int }](t, "simulate", project)
	if more.Runs != 6 || more.Steady != 6 || more.Steps != 0 {
		t.Errorf("enlarging simulated %+v", more)
	}
	b := ask[builtBasis](t, "basis", project)
	if b.Runs != 14 || len(b.Warnings) > 0 || !(b.MeshError.Velocity > 1e-3) {
		t.Errorf("built %+v", b)
	}
	rodas(t, "measure", project, "test-001", "--name", "piv", "--noise", "0.01")
	r := ask[struct {
		scored
		Intervals map[string][2]float64
	}](t, "assimilate", project, "piv", "--name", "flow")
	for name, truth := range map[string]float64{"reynolds": 43, "flatness": 3.2} {
		span := r.Intervals[name]
		if truth < span[0] || truth > span[1] || span[1]-span[0] > 0.6*truth ||
			math.Abs(r.Parameters[name]/truth-1) > 0.03 {
			t.Errorf("%s is %g, and was found within %g", name, truth, span)
		}
	}
	atMost(t, "the error", r.Errors.Between, 0.005)

	at := numbers(t, rodas(t, "sample", project, "flow", "--at",
		table(t, [][]float64{{0, 0.008, 0.001}, {0, 0.008, -0.001}})))
	if at[0][3] != at[1][3] || at[0][4] != -at[1][4] || !(at[0][4] < 0) || at[0][7] != at[1][7] {
		t.Errorf("across the axis the samples are %v", at)
	}
	walls := filepath.Join(t.TempDir(), "walls.csv")
	rodas(t, "forces", project, "flow", "--walls-out", walls)
	f := ask[loads](t, "forces", project, "flow", "--walls-out", walls)
	speed := 43 * 0.004 / (1000 * 0.004)
	atMost(t, "the error in the flow rate", math.Abs(f.FlowRate/(math.Pi*4e-6*speed)-1), 0.005)
	narrowPart := 8 * 0.004 * (4 * speed) * 0.014 / 1e-6
	if f.PressureDrop < narrowPart || f.PressureDrop > 2*narrowPart {
		t.Errorf("the pressure drops by %g Pa, and by Poiseuille's law by %g in the narrow part",
			f.PressureDrop, narrowPart)
	}

	exported := filepath.Join(t.TempDir(), "vtk")
	collection := ask[struct{ Collection string }](t, "export", project, "test-001", "--out", exported).Collection
	rodas(t, "import", project, collection, "--as", "snapshots", "--name", "again", "--role", "test")
	rodas(t, "import", project, collection, "--as", "snapshots",
		"--name", "other", "--role", "test", "--parameter", "flatness=4")
	info := string(rodas(t, "info", project))
	if strings.Count(info, "flatness = 3.2") != 2 || !strings.Contains(info, "flatness = 4,") {
		t.Errorf("the imported runs are\n%s", info)
	}
}

// Two cylinders that turn in opposite senses, side by side, bear the same drag, and opposite lifts and moments.
func TestEachBodyHasItsLoad(t *testing.T) {
	t.Parallel()
	body := "[[geometry.shape]]\ntype = 'circle'\ndiameter = 1\ncentre = [3, %g]\nname = '%s'\n" +
		"[[condition]]\nboundary = '%[2]s'\nrotation = %g\n"
	project, _, _ := projectOf(t, "[geometry]\nlength = 10\nheight = 6\nelement_size = 0.08\n"+
		fmt.Sprintf(body, 2.0, "lower", 1.0)+fmt.Sprintf(body, 4.0, "upper", -1.0)+
		"[fluid]\ndensity = 1\nviscosity = 0.1\n[training]\nruns = 1\nreynolds_range = [10, 10]\n")
	f := ask[loads](t, "forces", project, "train-001")
	if len(f.Bodies) != 2 || f.Bodies[0].Name != "lower" {
		t.Fatalf("the bodies are %+v", f.Bodies)
	}
	lower, upper := f.Bodies[0], f.Bodies[1]
	asymmetry := []float64{lower.Drag/upper.Drag - 1, lower.Lift/upper.Lift + 1, lower.Moment/upper.Moment + 1}
	atMost(t, "the asymmetry", floats.Norm(asymmetry, math.Inf(1)), 0.02)
	if lower.Moment >= 0 || lower.Lift >= 0 || math.Abs(lower.Drag+upper.Drag-f.Drag) > 1e-12 { // the Magnus effect
		t.Errorf("the loads are %+v, of %g in all", f.Bodies, f.Drag)
	}
}

const crudeCylinder = `[geometry]
length = 2.2
height = 0.41
element_size = 0.016
[[geometry.shape]]
type = "circle"
centre = [0.2, 0.205]
diameter = 0.1
[fluid]
density = 1
viscosity = 0.001
[training]
runs = 6
reynolds_range = [100, 160]
[test]
reynolds = 131
`

// Data from a mesh of some 400 triangles fit its own runs perfectly.
// The error bars must hold the mesh's error all the same.
func TestErrorBarsIncludeTheDiscretisationError(t *testing.T) {
	t.Parallel()
	project, _, warnings := projectOf(t, crudeCylinder)
	says := func(warnings []string, words string) bool {
		return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, words) })
	}
	b := ask[builtBasis](t, "basis", project)
	rodas(t, "measure", project, "test-001", "--name", "piv")
	r, f := ask[scored](t, "assimilate", project, "piv", "--name", "flow"), ask[loads](t, "forces", project, "flow")
	t.Logf("%+v; %s, %+v", b, r.Verdict, f)
	if !says(warnings, "too few for its boundary layer") ||
		!says(b.Warnings, "too coarse") || !says(f.Warnings, "too coarse") {
		t.Errorf("the warnings are %q, %q and %q", warnings, b.Warnings, f.Warnings)
	}
	if r.Verdict == "good" || r.Expected < 0.1 {
		t.Errorf("it is %s, with the expected error %g", r.Verdict, r.Expected)
	}
	// the mean C_D in this channel is within 2 % of 3.15 over the range
	const converged = 3.15 * 0.5 * 1.31 * 1.31 * 0.1
	atMost(t, "the drag's error, in deviations", math.Abs(f.Drag-converged)/f.DragSD, 2)
}

// A run at one speed stands for the flow at any other.
// So a test run at twice the training runs' speed is found as well.
func TestAnEffectiveViscosityFreesTheSpeed(t *testing.T) {
	t.Parallel()
	text := strings.NewReplacer("element_size = 0.016", "element_size = 0.007", "viscosity = 0.001", "viscosity = 1e-5",
		"reynolds_range", "speed_range = [0.2, 3]\neffective_reynolds_range",
		"reynolds = 131", "effective_reynolds = 131\nspeed = 2.9")
	project, _, warnings := projectOf(t, text.Replace(crudeCylinder))
	rodas(t, "basis", project, "--no-mesh-check")
	rodas(t, "measure", project, "test-001", "--name", "piv", "--noise", "0.02", "--per-cycle", "6.3")
	r := ask[scored](t, "assimilate", project, "piv", "--name", "flow")
	atMost(t, "the error", r.Errors.Between, 0.005)
	atMost(t, "the error in the speed", math.Abs(r.Parameters["speed"]/2.9-1), 0.005)
	atMost(t, "the error in the effective Re", math.Abs(r.Parameters["effective_reynolds"]/131-1), 0.05)
	const assumption = "An effective viscosity stands in"
	for _, item := range []string{"flow", "test-001"} {
		if f := ask[scored](t, "forces", project, item); !f.warns(assumption) {
			t.Errorf("the forces of %s come with %q", item, f.Warnings)
		}
	}
	if r.Verdict != "rough" || !r.warns(assumption) || len(warnings) > 0 {
		t.Errorf("it is %s, with %q; new warned of %q", r.Verdict, r.Warnings, warnings)
	}
}

func TestCavityWomersleyAndSphereOnCoarseMeshes(t *testing.T) {
	t.Parallel()
	result := func(name string) map[string]float64 { return benchmarkResult(t, name, "coarse") }
	atMost(t, "the error in the cavity's least v", math.Abs(result("cavity-1000")["v_min"]/-0.5270771-1), 0.01)
	miss, found := result("womersley")["error"]
	if !found {
		t.Error("validate gives no error for Womersley's flow")
	}
	atMost(t, "the error in Womersley's flow", miss, 0.01)
	atMost(t, "the error in the sphere's drag", math.Abs(result("sphere-100")["cd"]/1.087-1), 0.01)
}

// benchmarkResult returns the numbers that validate prints.
func benchmarkResult(t *testing.T, name, mesh string) map[string]float64 {
	numbers := map[string]float64{}
	for key, raw := range ask[map[string]json.RawMessage](t, "validate", name, "--mesh", mesh) {
		if x, err := strconv.ParseFloat(string(raw), 64); err == nil {
			numbers[key] = x
		}
	}
	return numbers
}
