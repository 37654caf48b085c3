package words

import "testing"

func TestInForm(t *testing.T) {
	for text, want := range map[string]string{
		"try a smaller time_step than 0.1 under [solver] in the case file": "try a smaller “Time step” than 0.1 in " +
			"the Case form",
		"Training.runs: solver.tolerance must be at most 1": "Training.runs: “Tolerance” must be at most 1",
		"it (--dt), or (dmd --delays)":                      "it (“Frame interval”), or (“Delays”)",
		"/data/a--dt/fluid.density and test.csv":            "/data/a--dt/fluid.density and test.csv",
		"my.toml:3: solver.tolerance must be at most 1":     "my.toml:3: solver.tolerance must be at most 1",
	} {
		if got := InForm(text); got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}
