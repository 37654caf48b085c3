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

func TestWakeByThePapersMethod(t *testing.T) {
	t.Parallel()
	data := shared.Path(t, "data/wake/piv-dense.csv")
	project := cylinder.light(t)
	rodas(t, "import", project, data, "--name", "piv")
	r := ask[assimilated](t, "assimilate", project, "piv", "--name", "flow", "--method", "rodas")
	atMost(t, "the error in frequency", math.Abs(r.DominantHz/wakeHz-1), 0.002)
	atMost(t, "the error over the whole domain", wakeError(sampleWake(t, project, "flow")), 0.022)
	f := ask[forces](t, "forces", project, "flow")
	atMost(t, "the error in mean drag", math.Abs(f.MeanDrag/0.3230-1), 0.01)
	atMost(t, "the error in its coefficient", math.Abs(f.MeanCd/3.128-1), 0.02)
	atMost(t, "the error in Strouhal number", math.Abs(f.Strouhal/0.3129-1), 0.01)
}

func TestWakeByDefault(t *testing.T) {
	t.Parallel()
	folder := shared.Path(t, "data/wake")
	project := cylinder.light(t)
	for _, name := range []string{"piv-dense", "piv-sparse", "probes"} {
		rodas(t, "import", project, filepath.Join(folder, name+".csv"), "--name", name)
		r := ask[assimilated](t, "assimilate", project, name, "--name", "flow")
		got, want := sampleWake(t, project, "flow")
		atMost(t, name+": the error", wakeError(got, want), 0.019)
		atMost(t, name+": the error in frequency", math.Abs(r.DominantHz/wakeHz-1), 0.002)
		atMost(t, name+": the error in Re", math.Abs(r.Parameters["reynolds"]/143.7-1), 0.01)
		covered := coverage(got, want)
		f := ask[forces](t, "forces", project, "flow")
		t.Logf("%s: %.3f of the true values lie within two deviations; the drag is %.4f ± %.4f", name, covered, f.MeanDrag, 2*f.MeanDragSD)
		if covered < 0.85 || covered > 0.995 || len(r.Warnings) > 0 {
			t.Errorf("%s: the warnings are %v", name, r.Warnings)
		}
		atMost(t, name+": the error in mean drag, in deviations", math.Abs(f.MeanDrag-0.3230)/f.MeanDragSD, 3)
	}
}
