package testcases_test

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rodas/testcases/shared"
)

// scored is what assimilate says of its own result.
type scored struct {
	assimilated
	Reasons      []string
	Untimed      bool
	HoldoutError float64 `json:"holdout_error"`
	HoldoutSkill float64 `json:"holdout_skill"`
	Expected     float64 `json:"expected_error"`
	Verdict      string
	Placement    *placement
}

type placement struct {
	Shift          [2]float64
	Degrees, Scale float64
}

func (s scored) warns(words string) bool {
	return strings.Contains(strings.Join(s.Warnings, " "), words)
}

// unzipped unpacks a file into the test's own folder.
func unzipped(t testing.TB, path string) string {
	t.Helper()
	packed, err := os.Open(path)
	must(t, err)
	r, err := gzip.NewReader(packed)
	must(t, err)
	data, err := io.ReadAll(r)
	plain := filepath.Join(t.TempDir(), strings.TrimSuffix(filepath.Base(path), ".gz"))
	must(t, errors.Join(err, packed.Close(), os.WriteFile(plain, data, 0o666)))
	return plain
}

// coverage returns the share of the true values that lie within two deviations.
func coverage(got, want [][]float64) (share float64) {
	for i, row := range want {
		for c := 3; c < 5; c++ {
			if math.Abs(got[i][c]-row[c]) <= 2*got[i][c+3] {
				share += 0.5 / float64(len(want))
			}
		}
	}
	return share
}

// rigScene imports a flow of ../shared/data/rig, which DOLFINx simulated, as "data".
func rigScene(t *testing.T, project, name string, options ...string) (folder string) {
	t.Helper()
	folder = shared.Path(t, "data/rig/"+name)
	data := unzipped(t, filepath.Join(folder, "data.csv.gz"))
	rodas(t, append([]string{"import", project, data, "--name", "data", "--replace"}, options...)...)
	return folder
}

// A cut of the ideal scene is part of the project, so that any clone is tested against another solver.
func TestAnotherSolversFlow(t *testing.T) {
	t.Parallel()
	project, truth := small.light(t), unzipped(t, "testdata/rig/truth.csv.gz")
	rodas(t, "import", project, unzipped(t, "../assets/wake/window.csv.gz"), "--name", "piv")
	r := ask[scored](t, "assimilate", project, "piv", "--name", "flow")
	text, err := os.ReadFile(truth)
	must(t, err)
	got, want := numbers(t, rodas(t, "sample", project, "flow", "--at", truth)), numbers(t, text)
	atMost(t, "the error on the coarse mesh", wakeError(got, want), 0.02)
	atMost(t, "the share beyond two deviations", 1-coverage(got, want), 0.15)
	atMost(t, "the error in Re", math.Abs(r.Parameters["reynolds"]/143.7-1), 0.02)
	atMost(t, "the error in mean drag", math.Abs(ask[forces](t, "forces", project, "flow").MeanDrag/0.323198-1), 0.015)
	miss := wakeError(got, want)
	atMost(t, "the factor between the error and the one expected", max(miss/r.Expected, r.Expected/miss), 2.5)
}

func TestValidationOfTheRig(t *testing.T) {
	validating(t)
	shared.Path(t, "data/rig")
	project := cylinder.light(t)
	for _, s := range []scene{
		{"ideal", "", "", 0.003, 0.002},
		{"ideal-probes", "", "", 0.003, 0.002},
		{"drift", "", "", 0.013, 0.01},
		{"drift-probes", "", "", 0.013, 0.01},
		{"snapshots", "--untimed", "", 0.013, 0.01},
		{"misplaced", "", "--align", 0.003, 0.002},
	} {
		checkScene(t, project, "An imperfect rig", s)
	}
}

// scene is a flow of the rig, with the options that it needs and its limits.
type scene struct {
	name, onImport, option string
	limit, dragLimit       float64
}

// checkScene reconstructs a scene, and holds it to its limits and to a section of docs/validation.md.
func checkScene(t *testing.T, project, section string, scene scene) {
	folder := rigScene(t, project, scene.name, strings.Fields(scene.onImport)...)
	r := ask[scored](t,
		append([]string{"assimilate", project, "data", "--name", "flow"}, strings.Fields(scene.option)...)...)
	truth := unzipped(t, filepath.Join(folder, "truth.csv.gz"))
	text, err := os.ReadFile(truth)
	must(t, err)
	got, want := numbers(t, rodas(t, "sample", project, "flow", "--at", truth)), numbers(t, text)
	var facts struct {
		Drag      float64
		Lift      float64    `json:"rms_lift"`
		Placement *placement `json:"true_placement"`
	}
	text, err = os.ReadFile(filepath.Join(folder, "facts.json"))
	must(t, errors.Join(err, json.Unmarshal(text, &facts)))
	f := ask[forces](t, "forces", project, "flow")

	t.Logf("%s: %s, %s, expected error %.3g, placement %+v", scene.name, r.Method, r.Verdict, r.Expected, r.Placement)
	atMost(t, scene.name+": the error", wakeError(got, want), scene.limit)
	holds(t, wakeError(got, want), section, "Error", "`"+scene.name+"`")
	atMost(t, scene.name+": the error in mean drag", math.Abs(f.MeanDrag/facts.Drag-1), scene.dragLimit)
	atMost(t, scene.name+": the error in rms lift", math.Abs(f.RMSLift/facts.Lift-1), 0.03)
	atMost(t, scene.name+": the share beyond two deviations", 1-coverage(got, want), 0.15)
	if r.Verdict != "good" || len(r.Warnings) > 0 {
		t.Errorf("%s is %s, with the warnings %q", scene.name, r.Verdict, r.Warnings)
	}
	if want := facts.Placement; want != nil {
		miss := math.Hypot(r.Placement.Shift[0]-want.Shift[0], r.Placement.Shift[1]-want.Shift[1])
		atMost(t, "the error in the shift", miss, 0.002)
		atMost(t, "the error in the turn", math.Abs(r.Placement.Degrees-want.Degrees), 0.1)
		atMost(t, "the error in the scale", math.Abs(r.Placement.Scale-want.Scale), 0.005)
	}
}

func TestValidationOfRigsThatAreNotAsStated(t *testing.T) {
	validating(t)
	shared.Path(t, "data/rig")
	project := cylinder.light(t)
	warnings := map[string]string{"inflow": "is rough", "misplaced": "--align", "snapshots": "times explain nothing"}
	for name, want := range warnings {
		rigScene(t, project, name)
		r := ask[scored](t, "assimilate", project, "data", "--name", "flow")
		t.Logf("%s: %s, expected error %.3g, %q", name, r.Verdict, r.Expected, r.Warnings)
		if !r.warns(want) || (r.Verdict == "good") != (name == "snapshots") ||
			r.warns("--align") != (name == "misplaced") {
			t.Errorf("%s: want a warning with %q", name, want)
		}
	}
}
