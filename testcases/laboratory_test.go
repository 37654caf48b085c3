package testcases_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// warned runs a command, which must succeed, and returns its standard error.
func warned(t *testing.T, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(program(), args...)
	cmd.Stderr = &stderr
	if err := cmd.Run(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return stderr.String()
}

func TestSnapshotsGiveForcesAndACycle(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	rodas(t, "measure", project, "test-001", "--name", "m", "--untimed",
		"--cycles", "1", "--per-cycle", "9", "--noise", "0.03")
	r := ask[scored](t, "assimilate", project, "m", "--name", "flow")
	if r.Method != "tracked" || !r.Untimed || r.Verdict != "good" || len(r.Warnings) > 0 {
		t.Errorf("%+v", r)
	}
	atMost(t, "the error", r.Errors.AtSamples, 0.005)
	got := ask[struct {
		forces
		Lift []float64 `json:"lift_n_per_m"`
	}](t, "forces", project, "flow")
	want := ask[forces](t, "forces", project, "test-001")
	atMost(t, "the error in mean drag", math.Abs(got.MeanDrag/want.MeanDrag-1), 0.005)
	atMost(t, "the error in rms lift, from nine frames", math.Abs(got.RMSLift/want.RMSLift-1), 0.01)
	type exported struct{ Frames int }
	frames := ask[exported](t, "export", project, "flow", "--out", t.TempDir()).Frames
	phases := ask[exported](t, "export", project, "flow", "--out",
		t.TempDir(), "--phase-averaged", "--per-cycle", "4").Frames
	if len(got.Lift) != 9 || frames != 9 || phases != 5 {
		t.Errorf("there are %d forces, %d frames and %d phases", len(got.Lift), frames, phases)
	}
	text := warned(t, "sample", project, "flow", "--at",
		table(t, [][]float64{{3, 1, 0.2}, {3.4, 1, 0.2}, {9.5, 1, 0.2}}))
	const between = "1 of the 3 rows lie between"
	const outside = "1 of the 3 rows lie outside the record"
	if !strings.Contains(text, between) || !strings.Contains(text, outside) {
		t.Errorf("the warnings are %q", text)
	}
}

func TestALongDriftingRecordIsAsGoodAsAShortOne(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	probes := filepath.Join(t.TempDir(), "probes.toml")
	definition, _, _ := bytes.Cut(rodas(t, "case", project), []byte("[sensors]"))
	sensors := "[sensors]\nprobes = [[0.3, 0.24], [0.45, 0.15], [0.6, 0.27], [0.8, 0.12], [1.0, 0.25], [1.3, 0.17]]\n"
	must(t, os.WriteFile(probes, append(definition, sensors...), 0o600))
	rodas(t, "case", project, probes)
	var errors []float64
	for _, cycles := range []string{"40", "400"} {
		rodas(t, "measure", project, "test-001", "--name", "m",
			"--drift", "0.02", "--cycles", cycles, "--per-cycle", "3.3", "--noise", "0.01")
		r := ask[scored](t, "assimilate", project, "m", "--name", "flow")
		errors = append(errors, r.Errors.Between)
		if r.Method != "tracked" || r.Verdict != "good" {
			t.Errorf("%s cycles: %+v", cycles, r)
		}
	}
	atMost(t, "the error over 400 cycles, over that over 40", errors[1]/errors[0], 1.15)
	got, want := ask[forces](t, "forces", project, "flow"), ask[forces](t, "forces", project, "test-001")
	atMost(t, "the error in rms lift", math.Abs(got.RMSLift/want.RMSLift-1), 0.02)
}

func TestAWrongIntervalIsNamedWithItsRemedy(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	points := scattered(rand.New(rand.NewPCG(4, 4)), 12, 0.3, 0.9)
	rows := probe(t, project, "test-001", points, 30, 0.05)
	r := reconstruct(t, project, rows, func(row []float64) { row[0] *= 2 })
	text := strings.Join(r.Warnings, " ")
	if !strings.Contains(text, "--time-factor 0.5") || strings.Contains(text, "ambiguous") {
		t.Errorf("the warnings are %q", text)
	}
	for i := range rows {
		rows[i] = append([]float64{2 * rows[i][0]}, rows[i][1:5]...)
	}
	rodas(t, "import", project, table(t, rows), "--name", "mended", "--time-factor", "0.5")
	if r := ask[scored](t, "assimilate", project, "mended", "--name", "flow"); r.Verdict != "good" ||
		len(r.Warnings) > 0 {
		t.Errorf("%+v", r)
	}
}
