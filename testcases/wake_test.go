package testcases_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"rodas/testcases/shared"
)

// wakeHz is the shedding frequency of the reference wake, which another solver simulated.
const wakeHz = 4.496

// sampleWake returns a reconstruction and the truth at the reference wake's rows.
func sampleWake(t *testing.T, project, name string) (got, want [][]float64) {
	t.Helper()
	path := shared.Path(t, "data/wake/truth.csv")
	truth, err := os.ReadFile(path)
	must(t, err)
	return numbers(t, rodas(t, "sample", project, name, "--at", path)), numbers(t, truth)
}

// wakeError returns the mean over instants of ‖u − truth‖/‖truth‖.
func wakeError(got, want [][]float64) (mean float64) {
	errs, norms := map[float64]float64{}, map[float64]float64{}
	for i, row := range want {
		for c := 3; c < 5; c++ {
			errs[row[0]] += (got[i][c] - row[c]) * (got[i][c] - row[c])
			norms[row[0]] += row[c] * row[c]
		}
	}
	for time := range errs {
		mean += math.Sqrt(errs[time]/norms[time]) / float64(len(errs))
	}
	return mean
}

func TestValidationOfTheWakeByThePapersMethod(t *testing.T) {
	validating(t)
	data := shared.Path(t, "data/wake/piv-dense.csv")
	project := cylinder.light(t)
	rodas(t, "import", project, data, "--name", "piv")
	r := ask[assimilated](t, "assimilate", project, "piv", "--name", "flow", "--method", "rodas")
	atMost(t, "the error in frequency", math.Abs(r.DominantHz/wakeHz-1), 0.002)
	holds(t, wakeError(sampleWake(t, project, "flow")),
		"Another solver's flow", "Error", "The first, by the paper's method")
	f := ask[forces](t, "forces", project, "flow")
	atMost(t, "the error in mean drag", math.Abs(f.MeanDrag/0.3230-1), 0.01)
	atMost(t, "the error in its coefficient", math.Abs(f.MeanCd/3.128-1), 0.02)
	atMost(t, "the error in Strouhal number", math.Abs(f.Strouhal/0.3129-1), 0.01)
}

func TestValidationOfTheWake(t *testing.T) {
	validating(t)
	folder := shared.Path(t, "data/wake")
	project := cylinder.light(t)
	rows := map[string]string{"piv-dense": "280 pixels, 16", "piv-sparse": "280 pixels, 5.3", "probes": "8 probes"}
	for name, row := range rows {
		rodas(t, "import", project, filepath.Join(folder, name+".csv"), "--name", name)
		r := ask[assimilated](t, "assimilate", project, name, "--name", "flow")
		got, want := sampleWake(t, project, "flow")
		holds(t, wakeError(got, want), "Another solver's flow", "Error", row)
		atMost(t, name+": the error in frequency", math.Abs(r.DominantHz/wakeHz-1), 0.002)
		atMost(t, name+": the error in Re", math.Abs(r.Parameters["reynolds"]/143.7-1), 0.003)
		covered := coverage(got, want)
		f := ask[forces](t, "forces", project, "flow")
		const format = "%s: %.3f of the true values lie within two deviations; the drag is %.4f ± %.4f"
		t.Logf(format, name, covered, f.MeanDrag, 2*f.MeanDragSD)
		if covered < 0.85 || covered > 0.995 || len(r.Warnings) > 0 {
			t.Errorf("%s: the warnings are %v", name, r.Warnings)
		}
		atMost(t, name+": the error in mean drag, in deviations", math.Abs(f.MeanDrag-0.3230)/f.MeanDragSD, 3)
	}
}

func TestValidationOfTheWakeFromDaVis(t *testing.T) {
	validating(t)
	folder := shared.Path(t, "data/wake/davis")
	project := cylinder.light(t)
	r := ask[imported](t, "import", project, folder, "--name", "piv", "--dt", "0.04175365")
	if r.Sensors != "pixels" || r.Missing == 0 || len(r.Warnings) > 0 {
		t.Errorf("imported %+v", r)
	}
	rodas(t, "assimilate", project, "piv", "--name", "flow")
	holds(t, wakeError(sampleWake(t, project, "flow")), "Another solver's flow", "Error", "280 pixels, 5.3")
}
