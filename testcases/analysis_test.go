package testcases_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// reconstructed has the measurement "window" of test-001, and its reconstruction "flow".
func reconstructed(t *testing.T, build trained, method string, measuring ...string) (project string, hz float64) {
	project = build.whole(t)
	rodas(t, append([]string{"measure", project, "test-001", "--name", "window"}, measuring...)...)
	return project, ask[assimilated](t, "assimilate", project,
		"window", "--name", "flow", "--method", method).DominantHz
}

func column(rows [][]float64, k int) (values []float64) {
	for _, row := range rows {
		values = append(values, row[k])
	}
	return values
}

// Many times are answered from a few solutions for the pressure, and two times each from its own.
func TestSamplingManyTimesGivesWhatSamplingOneDoes(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		build  trained
		method string
		limit  float64
	}{{small, "harmonic", 1e-6}, {small, "tracked", 1e-6}, {small, "kalman", 1e-5}, {carreau, "harmonic", 1e-4}} {
		project, hz := reconstructed(t, c.build, c.method, "--noise", "0.02")
		var rows [][]float64
		for j := range 1500 {
			rows = append(rows, []float64{float64(j) / 701 / hz, 0.3 + 0.1*float64(j%3), 0.23})
		}
		all := numbers(t, rodas(t, "sample", project, "flow", "--at", table(t, rows)))
		few := numbers(t, rodas(t, "sample", project, "flow", "--at", table(t, [][]float64{rows[333], rows[1201]})))
		worst := 0.0
		for k := range few[0] {
			worst = max(worst, math.Abs(all[333][k]-few[0][k]), math.Abs(all[1201][k]-few[1][k]))
		}
		atMost(t, c.method+": the difference", worst, c.limit)
		out := rodas(t, "sample", project, "flow", "--at", table(t, rows[333:334]), "--fields", "p,u")
		if got := numbers(t, out)[0]; !bytes.HasPrefix(out, []byte("t,x,y,p,u\n")) || got[3] != few[0][5] {
			t.Errorf("--fields p,u gives %s", out)
		}
	}
}

func TestStatisticsAreThoseOfTheSamples(t *testing.T) {
	t.Parallel()
	project, hz := reconstructed(t, small, "harmonic", "--noise", "0.02")
	var rows [][]float64
	for j := range 90 {
		rows = append(rows, []float64{float64(j) / 90 / hz, 0.41, 0.233})
	}
	points := tableFile(t, "x,y", [][]float64{{0.41, 0.233}, {0.2, 0.2}})
	out := rodas(t, "statistics", project, "flow", "--at", points)
	got := numbers(t, out)
	if !bytes.HasPrefix(out, []byte("x,y,u_mean,v_mean,u_rms,v_rms,uv\n")) || !math.IsNaN(got[1][2]) {
		t.Fatalf("the table is %s", out)
	}
	for _, flags := range [][]string{nil, {"--phase-averaged"}} {
		samples := numbers(t,
			rodas(t, append([]string{"sample", project, "flow", "--at", table(t, rows)}, flags...)...))
		u, v := column(samples, 3), column(samples, 4)
		covariance := stat.Covariance(u, v, nil) * 89 / 90
		wanted := []float64{
			stat.Mean(u, nil), stat.Mean(v, nil), stat.PopStdDev(u, nil), stat.PopStdDev(v, nil), covariance,
		}
		for k, want := range wanted {
			atMost(t, fmt.Sprint(flags, " column ", k+3), math.Abs(got[0][k+2]-want), 1e-4)
		}
	}
	truth := numbers(t, rodas(t, "statistics", project, "test-001", "--at", points))
	atMost(t, "the rms of v, against the run's", math.Abs(got[0][5]/truth[0][5]-1), 0.01)
}

// A drifting flow keeps its amplitude in the phase average, where an average at one frequency would lose it.
func TestPhaseAverageFollowsADrift(t *testing.T) {
	t.Parallel()
	project, hz := reconstructed(t, small, "kalman", "--drift", "0.04", "--cycles", "30", "--per-cycle", "8")
	var rows [][]float64
	for j := range 40 {
		rows = append(rows, []float64{float64(j) / 40 / hz, 0.45, 0.2})
	}
	cycle := numbers(t,
		rodas(t, "sample", project, "flow", "--at", table(t, rows), "--phase-averaged", "--fields", "v"))
	whole := numbers(t, rodas(t, "statistics", project, "flow", "--at", tableFile(t, "x,y", [][]float64{{0.45, 0.2}})))
	atMost(t, "the rms of v that is lost", math.Abs(stat.PopStdDev(column(cycle, 3), nil)/whole[0][5]-1), 0.02)
}

func TestOtherProgramsReadTheExports(t *testing.T) {
	t.Parallel()
	project, _ := reconstructed(t, small, "harmonic", "--misplace", "9mm,-4mm")
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	rodas(t, "dmd", project, "window", "--name", "modes")
	rodas(t, "export", project, "modes", "--out", folder)
	for range 2 { // each replaces its own
		for _, call := range []string{
			"grid --out " + in("g.nc") + " --spacing 50mm --to 40ms",
			"grid --out " + in("g.csv") + " --statistics --spacing 0.05",
			"picture --out " + in("f.svg"), "picture --out " + in("f.pdf"),
			"picture --out " + in("f.png") + " --paper-width 8cm",
			"chart --out " + in("c.csv") + " --line 0.5,0,0.5,0.41", "export --statistics --out " + folder,
		} {
			words := strings.Fields(call)
			said := ask[struct{ Warnings []string }](t, append([]string{words[0], project, "flow"}, words[1:]...)...)
			if !strings.Contains(strings.Join(said.Warnings, " "), "seem misplaced") {
				t.Errorf("%s does not repeat the warning, but: %q", call, said.Warnings)
			}
		}
	}
	sample := numbers(t, rodas(t, "sample", project, "flow", "--at", table(t, [][]float64{{0, 0.5, 0.25}})))[0]
	output(t, pythonCommand(`import sys, glob, struct, h5py, meshio, netCDF4, numpy as np, xml.dom.minidom
folder, u = sys.argv[1], float(sys.argv[2])
with netCDF4.Dataset(folder + "/g.nc") as g:
    assert g["u"].dimensions == ("t", "y", "x") and g["u"].units == "m/s" and "misplaced" in g.comment
    assert (g["x"][10], g["y"][5]) == (0.5, 0.25) and abs(g["u"][0, 5, 10] - u) < 1e-6 and np.isnan(g["u"][0, 4, 4])
with h5py.File(folder + "/g.nc") as g:
    assert g["v"].dims[2][0].name == "/x"
means = meshio.read(folder + "/flow-statistics_0000.vtu")
wall = (means.points[:, 1] == 0) & (means.points[:, 0] > 1.5)
assert (means.point_data["mean_wall_shear"][wall, 0] > 0).all(), "the flow drags the wall along"
flux = means.point_data["mean_stream_function"][means.points[:, 1] == 0.41]
table = np.genfromtxt(folder + "/g.csv", delimiter=",", names=True)
assert abs(flux.mean() / (table["u_mean"][(table["x"] == 0) & (table["y"] == 0.2)][0] / 1.5 * 0.41) - 1) < 0.02
modes = [meshio.read(name).field_data for name in sorted(glob.glob(folder + "/modes_*.vtu"))]
assert 3 < max(m["frequency_hz"][0] for m in modes[:3]) < 6 and all("growth_per_s" in m for m in modes)
assert "verdict" in xml.dom.minidom.parse(folder + "/f.svg").toxml()
png = open(folder + "/f.png", "rb").read()
assert abs(struct.unpack(">I", png[16:20])[0] / struct.unpack(">I", png[41:45])[0] - 0.08) < 1e-4, "8 cm wide"`,
		folder, fmt.Sprint(sample[3])))
	must(t, os.WriteFile(in("mine.csv"), []byte("t,x,y,u,v\n0,0,0,1,1\n"), 0o666))
	if exec.Command(program(), "grid", project, "flow", "--out", in("mine.csv"), "--to", "0").Run() == nil {
		t.Error("a grid has replaced a user's table")
	}
}

func TestReportStandsAlone(t *testing.T) {
	t.Parallel()
	project, _ := reconstructed(t, small, "harmonic", "--misplace", "9mm,-4mm")
	const name = `<script>"x"`
	rodas(t, "rename", project, "flow", name)
	folder := t.TempDir()
	rodas(t, "report", project, name, "--out", filepath.Join(folder, "r.html"))
	page, err := os.ReadFile(filepath.Join(folder, "r.html"))
	must(t, err)
	for _, want := range []string{
		"&lt;script&gt;", "seem misplaced", "Expected error", "is simulated", "Mean drag (N/m)</dt><dd>0.", " ± ",
		"Reynolds stress", "Mean pressure on obstacle", "Spectrum of v", "Portilla", "<dt>Misfit</dt><dd>How far",
	} {
		if !bytes.Contains(page, []byte(want)) {
			t.Errorf("the report lacks %q", want)
		}
	}
	files, _ := os.ReadDir(folder)
	links := bytes.Count(page, []byte(`href="`)) + bytes.Count(page, []byte(`src="`))
	inside := bytes.Count(page, []byte(`href="#`))
	if len(files) != 1 || links != inside+bytes.Count(page, []byte(`src="data:`)) ||
		bytes.Contains(page, []byte("<script")) {
		t.Errorf("there are %d files, and %d links of which %d stay on the page", len(files), links, inside)
	}
	all := ask[struct {
		Results []struct{ Name, Measurement string }
	}](t, "results", project).Results
	if len(all) != 1 || all[0].Name != name || all[0].Measurement != "window" {
		t.Errorf("the results are %+v", all)
	}
}
