package testcases_test

import (
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type studied struct {
	scores
	MeanDrag float64 `json:"mean_drag_error"`
	MaxDrag  float64 `json:"max_drag_error"`
	Warnings []string
	Cases    []struct {
		Run            string
		Index          float64
		EstimatedIndex float64 `json:"estimated_index"`
	}
}

type forces struct {
	MeanDrag   float64 `json:"mean_drag_n_per_m"`
	MeanDragSD float64 `json:"mean_drag_sd_n_per_m"`
	RMSLift    float64 `json:"rms_lift_n_per_m"`
	MeanCd     float64 `json:"mean_cd"`
	Strouhal   float64
}

// The published values are Schäfer and Turek's, refined by FeatFlow and John (2004).
// docs/validation.md has the fine mesh.
func TestDFGBenchmarks(t *testing.T) {
	t.Parallel()
	for name, quantities := range map[string]map[string][2]float64{
		"dfg-2d1 standard": {"cd": {5.57953523, 0.002}, "cl": {0.01061895, 0.03}, "dp": {0.11752017, 0.003}},
		"dfg-2d1 coarse":   {"cd": {5.57953523, 0.005}, "cl": {0.01061895, 0.15}, "dp": {0.11752017, 0.005}},
		"dfg-2d2 coarse":   {"cd": {3.22739, 0.003}, "cl": {0.98657, 0.005}, "strouhal": {0.30184, 0.003}},
		"dfg-2d3 coarse":   {"cd": {2.95092158, 0.005}, "cl": {0.47795, 0.1}, "dp": {-0.1116, 0.05}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			benchmark, mesh, _ := strings.Cut(name, " ")
			r := ask[struct{ Cd, Cl, Dp, Strouhal float64 }](t, "validate", benchmark, "--mesh", mesh)
			got := map[string]float64{"cd": r.Cd, "cl": r.Cl, "dp": r.Dp, "strouhal": r.Strouhal}
			for key, want := range quantities {
				atMost(t, "the error in "+key, math.Abs(got[key]/want[0]-1), want[1])
			}
		})
	}
}

func TestThePapersMethodOnCarreauFluids(t *testing.T) {
	t.Parallel()
	r := ask[studied](t, "study", carreau.whole(t), "--method", "rodas", "--per-cycle", "14.3")
	atMost(t, "the error", r.AtSamples, 0.02)
	if r.MaxDrag == 0 {
		t.Error("the study gives no error in drag")
	}
	atMost(t, "the worst error in mean drag", r.MaxDrag, 0.005)
}

func TestReport(t *testing.T) {
	t.Parallel()
	checkReport(t, tiny.whole(t), 1)
}

func TestValidationOfAReportOnCarreauFluids(t *testing.T) {
	validating(t)
	checkReport(t, carreau.whole(t), 2, "profile-u-1", "profile-v-2")
}

// checkReport has a project of so many test runs write a study's report, which has the usual charts and some more.
func checkReport(t *testing.T, project string, runs int, moreCharts ...string) {
	dir := filepath.Join(t.TempDir(), "a report")
	rodas(t, "study", project, "--method", "rodas", "--per-cycle", "14.3", "--report", dir)

	page, err := os.ReadFile(filepath.Join(dir, "index.html"))
	must(t, err)
	if outside := regexp.MustCompile(`(src|href)="https?:|<script`).Find(page); outside != nil {
		t.Errorf("the page is not self-contained: %s", outside)
	}
	charts := []string{
		"strouhal-reynolds",
		"strouhal-correlation",
		"error-modes",
		"error-frames",
		"error-frames-between",
		"drag-1",
	}
	for _, name := range append(charts, moreCharts...) {
		svg, err := os.ReadFile(filepath.Join(dir, name+".svg"))
		must(t, err)
		must(t, xml.Unmarshal(svg, &struct{}{}))
		picture, err := os.ReadFile(filepath.Join(dir, name+".png"))
		must(t, err)
		_, err = png.Decode(strings.NewReader(string(picture)))
		must(t, err)
	}
	for name, rows := range map[string]int{"cases": runs, "drag": runs, "strouhal": runs, "frames": 10} {
		table, err := os.ReadFile(filepath.Join(dir, name+".csv"))
		must(t, err)
		if got := strings.Count(string(table), "\n") - 1; got != rows {
			t.Errorf("%s.csv has %d rows, not %d", name, got, rows)
		}
	}
	// The study is in the project, and its report can be written again from there.
	again := t.TempDir()
	rodas(t, "export", project, "study", "--out", again)
	second, err := os.ReadFile(filepath.Join(again, "index.html"))
	must(t, err)
	if string(second) != string(page) {
		t.Error("the stored study gives another page")
	}
}

// From velocity alone, the forces on a run must be those that the solver found with pressure.
func TestForcesMatchTheSolvers(t *testing.T) {
	t.Parallel()
	for _, project := range []string{small.whole(t), carreau.whole(t)} {
		got := ask[forces](t, "forces", project, "test-001")
		want := numbers(t, output(t, pythonCommand(`
import sys, h5py, numpy as np
run = h5py.File(sys.argv[1])["runs/test-001"]
print("drag,lift\n%r,%r" % (run["drag"][:].mean(), np.sqrt((run["lift"][:] ** 2).mean())))`, project)))[0]
		atMost(t, "the error in mean drag", math.Abs(got.MeanDrag/want[0]-1), 0.002)
		atMost(t, "the error in rms lift", math.Abs(got.RMSLift/want[1]-1), 0.02)
	}
}
