package testcases_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rodas/testcases/shared"
)

type decomposed struct {
	Rank        int
	Eigenvalues [][2]float64
	Warnings    []string
}

// projectWith returns a project with no runs, and the file imported as "m".
func projectWith(t *testing.T, file string) string {
	t.Helper()
	project := emptyProject(t, "coarse")
	rodas(t, "import", project, file, "--name", "m")
	return project
}

func TestGroynesMatchPyDMD(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile(shared.Path(t, "data/groynes-pydmd.json"))
	must(t, err)
	var sections map[string]json.RawMessage
	var spectra map[string][][2]float64
	must(t, json.Unmarshal(text, &sections))
	must(t, json.Unmarshal(sections["discrete eigenvalues, upper half plane, [real, imaginary]"], &spectra))
	project := projectWith(t, shared.Path(t, "data/groynes.h5"))
	for method, title := range map[string]string{
		"exact": "exact", "tls": "total least squares", "unitary": "unitary piDMD",
	} {
		got := ask[decomposed](t, "dmd", project, "m", "--method", method, "--rank", "11").Eigenvalues
		got = slices.DeleteFunc(got, func(z [2]float64) bool { return z[1] < 0 })
		want, worst := spectra[title+", rank 11"], 0.0
		if len(got) != len(want) {
			t.Fatalf("%s: got %v, want %v", method, got, want)
		}
		for _, w := range want {
			nearest := math.Inf(1)
			for _, z := range got {
				nearest = min(nearest, math.Hypot(z[0]-w[0], z[1]-w[1]))
			}
			worst = max(worst, nearest)
		}
		atMost(t, "the error in the eigenvalues of "+method, worst, 1e-6)
	}
}

// standingWave imports two sensors that read cos(0.5k) and 2cos(0.5k), less one frame if it is not negative.
func standingWave(t *testing.T, dropped int) string {
	t.Helper()
	table := []byte("t,x,y,u,v\n")
	for k := range 40 {
		if u := math.Cos(0.5 * float64(k)); k != dropped {
			table = fmt.Appendf(table, "%d,0.4,0.2,%g,0\n%[1]d,0.5,0.2,%[3]g,0\n", k, u, 2*u)
		}
	}
	path := filepath.Join(t.TempDir(), "two.csv")
	must(t, os.WriteFile(path, table, 0o600))
	return projectWith(t, path)
}

func expectHalfARadian(t *testing.T, project string, flags ...string) {
	t.Helper()
	d := ask[decomposed](t, append([]string{"dmd", project, "m"}, flags...)...)
	if d.Rank != 2 || len(d.Warnings) > 0 {
		t.Fatalf("%s: got %+v", flags, d)
	}
	for k, want := range []float64{0.5, -0.5} {
		angle := math.Atan2(d.Eigenvalues[k][1], d.Eigenvalues[k][0])
		atMost(t, fmt.Sprint("the error in angle with ", flags), math.Abs(angle-want), 1e-9)
	}
}

func TestTwoSensorsAndOneDelay(t *testing.T) {
	t.Parallel()
	project := standingWave(t, -1)
	if d := ask[decomposed](t, "dmd", project, "m"); !strings.Contains(strings.Join(d.Warnings, ""), "--delays") {
		t.Errorf("without delays, the warnings are %q", d.Warnings)
	}
	expectHalfARadian(t, project, "--delays", "1")
	expectHalfARadian(t, project, "--delays", "1", "--rank", "2")
	expectHalfARadian(t, project, "--delays", "1", "--method", "tls")
	expectHalfARadian(t, project, "--method", "optimized")
}

func TestADroppedFramePointsToOptimizedDMD(t *testing.T) {
	t.Parallel()
	project := standingWave(t, 17)
	out, err := exec.Command(program(), "dmd", project, "m").CombinedOutput()
	if err == nil || !strings.Contains(string(out), "--method optimized") {
		t.Errorf("got %v: %s", err, out)
	}
	expectHalfARadian(t, project, "--method", "optimized")
}
