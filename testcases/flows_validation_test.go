package testcases_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/testcases/shared"
)

func TestValidationOfFurtherBenchmarks(t *testing.T) {
	validating(t)
	const section = "Further benchmarks"
	for name, quantities := range map[string][]struct {
		key       string
		published float64
		limit     float64
	}{
		"cavity-1000": {{"u_min", -0.3885698, 0.005}, {"v_max", 0.3769447, 0.005}, {"v_min", -0.5270771, 0.005}},
		"step-800":    {{"reattachment", 12.2, 0.01}},
		"womersley":   {{"error", 0, 0.005}, {"wall_shear_error", 0, 0.005}},
		"sphere-100":  {{"cd", 1.087, 0.01}},
	} {
		result := benchmarkResult(t, name, "fine")
		for _, q := range quantities {
			miss := result[q.key]
			if q.published != 0 {
				miss = math.Abs(miss/q.published - 1)
			}
			atMost(t, name+": the error in "+q.key, miss, q.limit)
			holds(t, miss, section, "Difference", "`"+name+"`", "`"+q.key+"`")
		}
	}
}

func TestValidationOfAnUnknownInflow(t *testing.T) {
	validating(t)
	shared.Path(t, "data/rig")
	project := train("rig", "rig", "standard").light(t)
	checkScene(t, project, "An unknown inflow", scene{name: "inflow", limit: 0.02, dragLimit: 0.015})
	checkScene(t, project, "An unknown inflow",
		scene{name: "everything", option: "--align", limit: 0.03, dragLimit: 0.015})
}

func TestValidationOfTheStenosis(t *testing.T) {
	validating(t)
	project := filepath.Join(t.TempDir(), "stenosis.h5")
	rodas(t, "new", project, "--case", "stenosis")
	rodas(t, "simulate", project)
	rodas(t, "basis", project, "--no-mesh-check")
	s := ask[struct {
		scores
		Shear float64 `json:"wall_shear_error"`
	}](t, "study", project, "--noise", "0.05")
	atMost(t, "the error in the velocity", s.Between, 0.01)
	atMost(t, "the error in the wall shear stress", s.Shear, 0.05)
	holds(t, s.Between, "A pulsing artery", "Error", "Velocity")
	holds(t, s.Shear, "A pulsing artery", "Error", "Wall shear")
}

// The example holds one of the five data sets. The others are read from ../shared/data/nozzle.
func TestValidationOfTheNozzle(t *testing.T) {
	validating(t)
	const section = "A laboratory flow"
	dir := t.TempDir()
	rodas(t, "example", "nozzle", dir)
	example := ask[struct {
		Error   float64 `json:"error_in_other_profiles"`
		Verdict string
	}](t, "example", "nozzle", dir)
	holds(t, example.Error, section, "Error", "468")
	if example.Verdict != "rough" {
		t.Errorf("one profile gives the verdict %s", example.Verdict)
	}
	project := filepath.Join(dir, "nozzle.h5")
	for set, limit := range map[string]float64{
		"243": 0.0715, "297": 0.1122, "468": 0.077, "763": 0.0506, "999": 0.0649,
	} {
		path := shared.Path(t, "data/nozzle/expansion-"+set+".csv")
		text, err := os.ReadFile(path)
		must(t, err)
		var given, others [][]float64
		for _, row := range numbers(t, text) {
			if row[1] == 0.008 {
				given = append(given, row[:4])
			} else {
				others = append(others, row)
			}
		}
		rodas(t, "import", project, table(t, given), "--name", "lab", "--replace")
		rodas(t, "assimilate", project, "lab", "--name", "found")
		var miss, size, covered float64
		for i, got := range numbers(t, rodas(t, "sample", project, "found", "--at", table(t, others))) {
			miss, size = math.Hypot(miss, got[3]-others[i][3]), math.Hypot(size, others[i][3])
			if math.Abs(got[3]-others[i][3]) <= 2*got[6] {
				covered++
			}
		}
		t.Logf("%s: %.0f %% lie within two deviations", set, 100*covered/float64(len(others)))
		atMost(t, set+": the error in u", miss/size, limit)
		holds(t, miss/size, section, "Error", set)
	}
}

// wakeRows samples a run of the fast wake on a grid 3 D wide, between two distances behind the cylinder's centre, in D.
// It scales the flow to 0.35 m/s, and has a frame every stride × 0.7 D/U.
func wakeRows(t *testing.T, project, run string, reynolds, from, to float64, columns, stride int) [][]float64 {
	const diameter, lines, frames = 0.01, 15, 110
	speed := reynolds * 1e-3 / (998 * diameter)
	var queries [][]float64
	for frame := 0; frame < frames; frame += stride {
		for k := range columns * lines {
			x := from + (to-from)*(float64(k%columns)+0.5)/float64(columns)
			y := 3 * ((float64(k/columns)+0.5)/lines - 0.5)
			queries = append(queries, []float64{float64(frame) * 0.7 * diameter / speed, diameter * x, diameter * y})
		}
	}
	rows, factor := numbers(t, rodas(t, "sample", project, run, "--at", table(t, queries))), 0.35/speed
	for i, row := range rows {
		rows[i] = []float64{row[0] / factor, row[1], row[2], factor * row[3], factor * row[4]}
	}
	return rows
}

func TestValidationOfAnEffectiveViscosity(t *testing.T) {
	validating(t)
	const section, columns = "An effective viscosity", 16
	project, fast := train("tunnel", "geometry/tunnel.toml", "standard").light(t), filepath.Join(t.TempDir(), "fast.h5")
	rodas(t, "new", fast, "--case", "testdata/fast-wake.toml")
	rodas(t, "simulate", fast)
	for run, reynolds := range map[string]float64{"test-001": 1000, "test-002": 3900} {
		seen, random := wakeRows(t, fast, run, reynolds, 0.6, 2.6, 10, 1), rand.New(rand.NewPCG(1, 2))
		for i, row := range seen {
			seen[i] = append(row[:3], row[3]+0.01*random.NormFloat64())
		}
		rodas(t, "import", project, table(t, seen), "--name", "u", "--replace")
		r := ask[scored](t, "assimilate", project, "u", "--name", "flow")
		want := wakeRows(t, fast, run, reynolds, 2.6, 6.6, columns, 2)
		got := numbers(t, rodas(t, "sample", project, "flow", "--at", table(t, want)))
		points := 15 * columns
		mean := make([][]float64, len(want))
		for i := range want {
			mean[i] = make([]float64, 5)
			for j := i % points; j < len(want); j += points {
				floats.AddScaled(mean[i], float64(points)/float64(len(want)), want[j])
			}
		}
		name := fmt.Sprint("Re ", reynolds)
		t.Logf("%s: %s, expected %.3g, the true mean %.3g", name, r.Verdict, r.Expected, wakeError(mean, want))
		atMost(t, name+": the error over the true mean's", wakeError(got, want)/wakeError(mean, want), 0.9)
		atMost(t, name+": the share beyond two deviations", 1-coverage(got, want), 0.2)
		if r.Verdict == "good" {
			t.Errorf("%s is called good", name)
		}
	}
}
