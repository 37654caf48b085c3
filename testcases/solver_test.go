package testcases_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"rodas/testcases/shared"
)

// solved is what assimilate says of a run of the solver.
type solved struct {
	scored
	Viscosity [2]float64 `json:"viscosity_factor"`
}

// wakePoints returns rows of t, x and y behind the cylinder, at some times.
func wakePoints(times ...float64) (rows [][]float64) {
	for _, t := range times {
		for i := range 60 {
			rows = append(rows, []float64{t, 0.3 + 0.011*float64(i), 0.05 + 0.3*math.Mod(float64(i)*math.Phi, 1)})
		}
	}
	return rows
}

func columnError(got, want [][]float64, column int) float64 {
	var miss, size float64
	for i := range want {
		miss, size = math.Hypot(miss, got[i][column]-want[i][column]), math.Hypot(size, want[i][column])
	}
	return miss / size
}

func TestTheSolverGivesItsOwnPressureAndForcesAndForecasts(t *testing.T) {
	t.Parallel()
	project := tiny.whole(t)
	rodas(t, "measure", project, "test-001", "--name", "piv", "--per-cycle", "6.3", "--cycles", "12", "--noise", "0.03")
	r := ask[solved](t, "assimilate", project, "piv", "--name", "flow", "--method", "solver", "--forecast", "0.5")
	if r.Method != "solver" || math.Abs(r.Viscosity[0]-1) > 0.02 {
		t.Fatalf("%+v", r)
	}
	atMost(t, "the error", r.Errors.Between, 0.012)
	atMost(t, "the error in Re", math.Abs(r.Parameters["reynolds"]/125-1), 0.005)
	end := 12 / r.DominantHz
	for _, part := range []struct {
		what            string
		times           []float64
		speed, pressure float64 // limits
	}{
		{"the record", []float64{0.61 * end, 0.87 * end}, 0.01, 0.025},
		{"a cycle's forecast", []float64{end + 0.3}, 0.05, 0.1},
	} {
		points := tableFile(t, "t,x,y", wakePoints(part.times...))
		got := numbers(t, rodas(t, "sample", project, "flow", "--at", points))
		want := numbers(t, rodas(t, "sample", project, "test-001", "--at", points))
		atMost(t, "the error in "+part.what, wakeError(got, want), part.speed)
		atMost(t, "the pressure's error in "+part.what, columnError(got, want, 5), part.pressure)
	}
	own, truth := ask[forces](t, "forces", project, "flow"), ask[forces](t, "forces", project, "test-001")
	atMost(t, "the error in mean drag", math.Abs(own.MeanDrag/truth.MeanDrag-1), 0.02)
	if c := ask[checked](t, "check", project); !c.OK {
		t.Errorf("%+v", c)
	}
}

// measurementTable returns a stored measurement as the plain table.
func measurementTable(t *testing.T, project, name string) []byte {
	return output(t, pythonCommand(`import h5py, sys
m = h5py.File(sys.argv[1])["measurements"][sys.argv[2]]
print("t,x,y,u,v")
for t, frame in zip(m["times"][:], m["velocity"][:]):
    for (x, y), (u, v) in zip(m["points"][:], frame.reshape(-1, 2)):
        print(t, x, y, u, v, sep=",")`, project, name))
}

func tinyVariant(t *testing.T, oldAndNew ...string) (project string) {
	text, err := os.ReadFile("testdata/tiny.toml")
	must(t, err)
	project, definition := filepath.Join(t.TempDir(), "p.h5"), filepath.Join(t.TempDir(), "case.toml")
	must(t, os.WriteFile(definition, []byte(strings.NewReplacer(oldAndNew...).Replace(string(text))), 0o666))
	rodas(t, "new", project, "--case", definition, "--mesh", "coarse")
	return project
}

func TestTheSolverFindsAnotherViscosity(t *testing.T) {
	t.Parallel()
	thinner := tinyVariant(t, "viscosity = 1e-3", "viscosity = 0.75e-3", "runs = 3", "runs = 2", "reynolds = 125",
		"reynolds = 166.67")
	rodas(t, "simulate", thinner)
	rodas(t, "measure", thinner, "test-001", "--name", "piv", "--per-cycle", "8.3", "--cycles", "30", "--noise", "0.01")
	data, project := filepath.Join(t.TempDir(), "piv.csv"), tiny.light(t)
	must(t, os.WriteFile(data, measurementTable(t, thinner, "piv"), 0o666))
	rodas(t, "import", project, data, "--name", "piv")
	r := ask[solved](t, "assimilate", project, "piv", "--name", "flow", "--method", "solver")
	atMost(t, "the error in the viscosity", math.Abs(r.Viscosity[0]/0.75-1), 0.08)
	if !r.warns("times the case's viscosity") {
		t.Errorf("%q", r.Warnings)
	}
}

func TestTheSolverFollowsAPulsingInflow(t *testing.T) {
	t.Parallel()
	const pulse = "[[condition]]\nboundary = \"inlet\"\nfrequency = 3.5\namplitude = [0.2]\n\n[training]"
	project := tinyVariant(t, "[training]", pulse, "[110, 140]", "[30, 40]", "reynolds = 125", "reynolds = 36",
		"time_step = 0.1", "time_step = 0.03")
	rodas(t, "simulate", project)
	rodas(t, "basis", project, "--no-mesh-check")
	rodas(t, "measure", project, "test-001", "--name", "piv", "--per-cycle", "7.3", "--cycles", "8", "--noise", "0.02")
	r := ask[solved](t, "assimilate", project, "piv", "--name", "flow", "--method", "solver")
	atMost(t, "the error", r.Errors.Between, 0.015)
	if r.Method != "solver" {
		t.Errorf("%+v", r)
	}
}

func TestRunsThatNeverSettleAreOrdinary(t *testing.T) {
	t.Parallel()
	project := tinyVariant(t, "frames = 12", "duration = 40\nspacing = 0.4",
		"settled = 0.02", "settled = 1e-9\nmax_time = 25")
	result := ask[struct {
		Unsettled int
		Warnings  []string
	}](t, "simulate", project)
	basis := ask[struct {
		Snapshots int
		MeshError struct{ Velocity float64 } `json:"mesh_error"`
	}](t, "basis", project, "--modes", "60")
	if result.Unsettled != 4 || len(result.Warnings) > 0 || basis.Snapshots != 3*101 || basis.MeshError.Velocity == 0 {
		t.Errorf("%+v, %+v", result, basis)
	}
	atMost(t, "the mesh's error", basis.MeshError.Velocity, 0.2)
	rodas(t, "sensors", project, "--count", "8", "--apply")
	report := t.TempDir()
	rodas(t, "study", project, "--method", "kalman", "--noise", "0.03", "--cycles", "6", "--report", report)
	methods, err := os.ReadFile(filepath.Join(report, "methods.csv"))
	must(t, err)
	for _, method := range []string{"auto", "kalman", "solver"} {
		_, row, _ := strings.Cut(string(methods), "\n"+method+",")
		miss := math.NaN()
		_, _ = fmt.Sscanf(row, "%g,", &miss) // a failure leaves NaN
		atMost(t, "the error of "+method, miss, 0.05)
	}
}

func TestWatchStoresOnCtrlC(t *testing.T) {
	t.Parallel()
	project, folder := tinyProject(t), t.TempDir()
	rows := strings.SplitAfter(string(measurementTable(t, project, "window")), "\n")
	cmd := exec.Command(program(), "watch", project, folder, "--name", "live", "--json")
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	const frames, pixels = 30, 24
	drag, lines := 0.0, bufio.NewScanner(out)
	for j := range frames {
		text := rows[0] + strings.Join(rows[1+j*pixels:][:pixels], "")
		must(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("frame_%d.csv", j)), []byte(text), 0o666))
		var answer map[string]float64
		if !lines.Scan() || json.Unmarshal(lines.Bytes(), &answer) != nil ||
			len(answer) != 5 || !(answer["latency_s"] > 0) {
			t.Errorf("frame %d is answered by %q", j, lines.Text())
			break
		}
		drag += answer["drag_n_per_m"] / frames
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	if lines.Scan() {
		t.Errorf("one line too many: %s", lines.Text())
	}
	must(t, cmd.Wait())
	truth := ask[forces](t, "forces", project, "test-001").MeanDrag
	atMost(t, "the error in the live drag", math.Abs(drag/truth-1), 0.01)
	atMost(t, "the error in the stored drag",
		math.Abs(ask[forces](t, "forces", project, "live").MeanDrag/truth-1), 0.01)
	rodas(t, "dmd", project, "live-record")
}

var pinball = train("pinball", "pinball", "standard")

func TestValidationOfThePinball(t *testing.T) {
	validating(t)
	project := pinball.whole(t)
	rodas(t, "sensors", project, "--count", "16", "--apply")
	var errors [2]float64
	for i, method := range []string{"kalman", "solver"} {
		errors[i] = ask[scores](t, "study", project, "--method", method, "--noise", "0.03").Between
	}
	t.Logf("from 16 probes, kalman is off by %.3g and solver by %.3g", errors[0], errors[1])
	atMost(t, "the solver's error over kalman's", errors[1]/errors[0], 0.5)

	shared.Path(t, "data/rig")
	checkScene(t, project, "The solver in the loop", scene{"pinball", "", "", 0.013, 0.01})
	checkScene(t, cylinder.light(t), "The solver in the loop", scene{"drift", "", "--method solver", 0.012, 0.01})
}

// BenchmarkSolverMethod sets the solver's pass through a record, with its eight members and its forecast,
// against a plain run of that record's length: alone, and in each of eight lanes.
func BenchmarkSolverMethod(b *testing.B) {
	const cycles = 40
	project := cylinder.whole(b)
	rodas(b, "measure", project, "test-001", "--name", "piv",
		"--per-cycle", "8.3", "--cycles", fmt.Sprint(cycles), "--noise",
		"0.03")
	light := filepath.Join(b.TempDir(), "light.h5")
	rodas(b, "copy", project, light, "--light")
	for b.Loop() {
		r, cheap := timed[assimilated](b, program(), "assimilate", light, "piv", "--name", "flow", "--json")
		_, whole := timed[assimilated](b, program(), "assimilate", light,
			"piv", "--name", "flow", "--method", "solver", "--json")
		_, step, _ := sweep(b, nearRe100(b, 1), "standard")
		steps := cycles / r.DominantHz * r.Parameters["reynolds"] * 1e-3 / (0.1 * 0.1) / 0.025 // Ū = Re ν/D
		_, inLane, _ := sweep(b, nearRe100(b, 8), "standard")
		pass := 1e3 * (whole.cpu - cheap.cpu).Seconds() / steps
		b.ReportMetric(pass, "ms/step")
		b.ReportMetric(pass/step, "single-runs")
		b.ReportMetric(pass/(8*inLane), "runs-in-all-lanes")
	}
}
