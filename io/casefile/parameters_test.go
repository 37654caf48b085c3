package casefile

import (
	"math"
	"testing"
)

func TestEveryParameterReadsBackAsItWasSet(t *testing.T) {
	const text = "[fluid]\nmodel = \"carreau-yasuda\"\ndensity = 2\nviscosity = 0.004\n" +
		"viscosity_inf = 0.001\nlambda = 1\nyasuda = 2\n" +
		"[reference]\nlength = 0.1\n[training]\nruns = 4\nreynolds_range = [100, 200]\nindex = [0.5, 0.9]\n"
	c, err := Parse("c.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	if run := c.At(nil); !(math.Hypot(run.Speed-3, run.Fluid.Index-0.7) <= 1e-14) {
		t.Errorf("the middle run is %+v", run)
	}
	for _, p := range c.OwnParameters() {
		want := c.Extent(p).Max
		got, _ := c.Values(c.At(Values{{p.Name, want}})).Get(p.Name)
		if !(math.Abs(got/want-1) <= 1e-14) {
			t.Errorf("%s was set to %g, and is %g", p.Name, want, got)
		}
	}
	c.Fluid.Model = Newtonian
	if run := c.At(Values{{"index", 0.5}}); run.Fluid.Index != 1 || len(c.OwnParameters()) != 1 {
		t.Errorf("a Newtonian fluid took an index: %+v", run)
	}
}
