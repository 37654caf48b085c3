package testcases_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"rodas/testcases/shared"
)

var (
	failingLine = regexp.MustCompile("(?m)^- `([^`]*)`: `rodas import P.h5 (\\S+) ([^`]*)`.*Right: (.*)$")
	rightValue  = regexp.MustCompile(`(Frames|points|invalid|mean u|mean v) (-?\d+(?:\.\d+)?)`)
)

// Each line of data/failing/README.md has a command, and what it must store.
func TestImportOfIrregularFiles(t *testing.T) {
	t.Parallel()
	dir := shared.Path(t, "data/failing")
	readme, err := os.ReadFile(filepath.Join(dir, "README.md"))
	must(t, err)
	empty := filepath.Join(t.TempDir(), "p.h5")
	rodas(t, "new", empty, "--case", "cylinder", "--mesh", "coarse")
	lines := failingLine.FindAllStringSubmatch(string(readme), -1)
	if len(lines) < 32 {
		t.Fatalf("only %d lines were understood", len(lines))
	}
	for _, line := range lines {
		t.Run(line[1], func(t *testing.T) {
			project, right := copyOf(t, empty), line[4]
			files, _ := filepath.Glob(filepath.Join(dir, line[2]))
			cmd := exec.Command(program(), append(append([]string{"import", project, "--json"}, files...),
				strings.Fields(line[3])...)...)
			cmd.Dir = dir
			if strings.HasPrefix(right, "refuse") {
				if out, err := cmd.Output(); err == nil || !strings.Contains(string(out), "--plane") {
					t.Errorf("%v: %s", err, out)
				}
				return
			}
			var stored struct {
				Frames, Points, Missing float64
				Warnings                []string
			}
			must(t, json.Unmarshal(output(t, cmd), &stored))
			if strings.Contains(line[3], "snapshots") {
				checkForeignRun(t, project, right, stored.Frames)
				return
			}
			if strings.Contains(right, "warn") && !mentions(stored.Warnings, "dropped") ||
				strings.Contains(right, "no such advice") && len(stored.Warnings) > 0 {
				t.Errorf("the warnings are %q", stored.Warnings)
			}
			u, v := meanVector(storedMeasurement(t, project, "m").Velocity)
			got := map[string]float64{"Frames": stored.Frames,
				"points": stored.Points, "invalid": stored.Missing, "mean u": u,
				"mean v": v}
			for _, m := range rightValue.FindAllStringSubmatch(right, -1) {
				if want, _ := strconv.ParseFloat(m[2], 64); !(math.Abs(got[m[1]]-want) <= 1e-4*math.Abs(want)) {
					t.Errorf("%s is %g, not %g", m[1], got[m[1]], want)
				}
			}
		})
	}
}

func meanVector(frames [][]float64) (u, v float64) {
	count := 0.0
	for _, frame := range frames {
		for i := 0; i < len(frame); i += 2 {
			if !math.IsNaN(frame[i]) {
				u, v, count = u+frame[i], v+frame[i+1], count+1
			}
		}
	}
	return u / count, v / count
}

// checkForeignRun holds a run to u = 1 + 0.2 x + t and v = 0.1 y.
func checkForeignRun(t *testing.T, project, right string, frames float64) {
	wantFrames, at := 1.0, 0.0
	if _, err := fmt.Sscanf(right, "%g frames", &wantFrames); err == nil {
		at = 0.1
	}
	got := numbers(t, rodas(t, "sample", project, "m", "--at", tableFile(t, "t,x,y", [][]float64{{at, 1.5, 0.3}})))[0]
	if frames != wantFrames || !(math.Hypot(got[3]-1.3-at, got[4]-0.03) <= 1e-6) {
		t.Errorf("%g frames, and %v", frames, got)
	}
}

func TestTrackedParticlesAreReconstructed(t *testing.T) {
	t.Parallel()
	project, random := small.whole(t), rand.New(rand.NewPCG(1, 1))
	const frames, interval = 40, 0.031
	for particles, limit := range map[int]float64{15: 0.02, 300: 0.01} {
		var places [][]float64
		for i := range frames * particles {
			places = append(places, []float64{interval * float64(i/particles), 0.3 + 0.4*random.Float64(),
				0.06 + 0.28*random.Float64()})
		}
		rows := numbers(t, rodas(t, "sample", project, "test-001", "--at", tableFile(t, "t,x,y", places)))
		for i, row := range rows {
			rows[i] = []float64{
				row[0], row[1], row[2], row[3] + 0.03*random.NormFloat64(), row[4] + 0.03*random.NormFloat64(),
			}
		}
		rodas(t, "import", project, tableFile(t, "t,x,y,u,v", rows), "--name", "ptv", "--replace")
		r := ask[scored](t, "assimilate", project, "ptv", "--name", "flow")
		points := tableFile(t, "t,x,y", wakePoints(0.2, 0.55, 0.9))
		got := numbers(t, rodas(t, "sample", project, "flow", "--at", points))
		want := numbers(t, rodas(t, "sample", project, "test-001", "--at", points))
		t.Logf("%d particles: %s, %s, expected error %.3g, %q", particles, r.Method, r.Verdict, r.Expected, r.Warnings)
		atMost(t, "the error", wakeError(got, want), limit)
		if r.Verdict == "unusable" {
			t.Error("the verdict is unusable")
		}
	}
}

func TestValidationOfAnOpenFOAMRun(t *testing.T) {
	validating(t)
	script, dir := shared.Path(t, "baseline/openfoam_cycle.py"), t.TempDir()
	run, project := filepath.Join(dir, "case"), filepath.Join(dir, "p.h5")
	var theirs struct{ Strouhal float64 }
	lines := strings.Split(strings.TrimSpace(string(output(t, exec.Command(python, script, "--keep", run)))), "\n")
	must(t, json.Unmarshal([]byte(lines[len(lines)-1]), &theirs))

	rodas(t, "new", project, "--case", "cylinder")
	imported := importRun(t, project, "foam", run)
	atMost(t, "the error in Re", math.Abs(imported.Reynolds/100-1), 0.002)
	atMost(t, "the error in the period", math.Abs(0.1/imported.Period/theirs.Strouhal-1), 0.001)
	rodas(t, "basis", project)
	rodas(t, "import", project, filepath.Join(run, "postProcessing", "probes"), "--name", "probes")
	rodas(t, "assimilate", project, "probes", "--name", "flow")
	importRun(t, project, "plane", filepath.Join(run, "postProcessing", "plane"), "--role", "test")
	points := tableFile(t, "t,x,y", wakePoints(4.1, 4.2, 4.3))
	want := numbers(t, rodas(t, "sample", project, "plane", "--at", points))
	for _, item := range []string{"foam", "flow"} {
		atMost(t, item+" against OpenFOAM's own plane",
			wakeError(numbers(t, rodas(t, "sample", project, item, "--at", points)),
				want), 0.03)
	}
}
