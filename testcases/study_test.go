package testcases_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

type studiedLike struct {
	studied
	Caveat string
	Notes  []string
}

func TestStudyLikeAMeasurement(t *testing.T) {
	t.Parallel()
	project := tiny.whole(t)
	rodas(t, "measure", project, "test-001", "--name", "rig",
		"--per-cycle", "7.3", "--noise", "0.1", "--missing", "0.2")
	like := func(flags ...string) (r studiedLike, perCycle, noise, missing float64) {
		r = ask[studiedLike](t, append([]string{"study", project, "--like", "rig"}, flags...)...)
		text := strings.ReplaceAll(r.Notes[0], "about ", "")
		_, text, _ = strings.Cut(text, "24 pixels, ")
		// Those that are absent stay zero.
		_, _ = fmt.Sscanf(text, "%g frames a cycle, %g %% noise, %g %% missing", &perCycle, &noise, &missing)
		return r, perCycle, noise, missing
	}
	noisy, perCycle, noise, missing := like()
	atMost(t, "the error in the copied rate", math.Abs(perCycle-7.3), 0.01)
	atMost(t, "the error in the copied noise, in per cent", math.Abs(noise-10), 1.5)
	atMost(t, "the error in the copied gaps, in per cent", math.Abs(missing-20), 5)
	if !strings.Contains(noisy.Caveat, "no model error") || !strings.Contains(noisy.Notes[1], "the auto method") {
		t.Errorf("the study says %q and %q", noisy.Caveat, noisy.Notes)
	}
	rodas(t, "assimilate", project, "rig", "--name", "flow")
	if r, _, _, _ := like(); !strings.Contains(r.Notes[1], `reconstruction "flow"`) {
		t.Errorf("the noise did not come from the reconstruction: %q", r.Notes)
	}
	clean, perCycle, noise, _ := like("--noise", "0", "--missing", "0", "--per-cycle", "9.3")
	if perCycle != 9.3 || noise != 0 || clean.AtSamples >= noisy.AtSamples {
		t.Errorf("flags did not override the copy: %q gives %g, and the copy %g",
			clean.Notes, clean.AtSamples, noisy.AtSamples)
	}
}

// The paper's method knows of neither drift nor placement, so it shows that both reach the data.
// A study measures its first run as measure does, so both must find the same truth.
func TestMeasureAndStudyShareTheirFlaws(t *testing.T) {
	t.Parallel()
	project := tiny.whole(t)
	method := []string{"--method", "rodas", "--modes", "8"}
	ideal := ask[studied](t, append([]string{"study", project}, method...)...)
	for _, flaw := range [][]string{{"--drift", "0.1", "--seed", "4"}, {"--misplace", "0.02,0.02,3,1.05"}} {
		study := ask[studied](t, append(append([]string{"study", project}, method...), flaw...)...)
		rodas(t, append([]string{"measure", project, "test-001", "--name", "rig"}, flaw...)...)
		r := ask[assimilated](t, append([]string{"assimilate", project, "rig", "--name", "flow"}, method...)...)
		atMost(t, fmt.Sprint("study less assimilate, with ", flaw), math.Abs(r.Errors.Between-study.Between), 1e-6)
		atMost(t, fmt.Sprint("the ideal error over that with ", flaw), ideal.Between/study.Between, 0.8)
	}
}
