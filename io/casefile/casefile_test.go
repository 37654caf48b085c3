package casefile_test

import (
	"errors"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/io/casefile"
	"rodas/solver/flow"
	"rodas/solver/mesh"
	"rodas/testcases"
)

const minimal = `[fluid]
density = 998
viscosity = 1e-3
[reference]
length = 0.01
[training]
reynolds_range = [100, 200]
`

func parse(t testing.TB, text string) *casefile.Case {
	t.Helper()
	c, err := casefile.Parse("dir/water.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func builtIn(t testing.TB, name string) *casefile.Case {
	t.Helper()
	text, _ := testcases.Text(name)
	return parse(t, string(text))
}

func TestBuiltInCases(t *testing.T) {
	for name, want := range map[string][3]int{"cylinder": {60, 12, 17}, "carreau": {192, 9, 10}, "demo": {14, 2, 17}} {
		c := builtIn(t, name)
		got := [3]int{len(c.TrainingRuns()), len(c.TestRuns()), int(c.Sampling.PerCycle)}
		points := c.Sensors.Points()
		if got != want || c.Name != name || len(points) != 280 ||
			!(math.Hypot(points[21].X-0.33, points[21].Y-0.09) <= 1e-12) {
			t.Errorf("%s: got %v, want %v; sensor 21 is at %v", name, got, want, points[21])
		}
	}
	run := builtIn(t, "carreau").Runs()[192+6]
	fluid := flow.Fluid{Density: 1, Viscosity: 0.005, ViscosityInf: 0.001, Lambda: 0.02, Yasuda: 1.25, Index: 1.25}
	if run.Name != "test-007" || !run.Test || run.Parameters.Fluid != fluid ||
		!(math.Abs(run.Parameters.Speed-6.25) <= 1e-12) {
		t.Errorf("got %+v", run)
	}
}

func TestDefaultsAndShortForms(t *testing.T) {
	c := parse(t, "\ufeff"+minimal+"runs = 5.0\r\n[boundaries]\nwalls = ['top', 7]\ninlet = 'left'\nobstacle = []\n"+
		"[test]\nreynolds = 150\n[sensors]\nprobes = [[1, 0.5]]\n[basis]\ninner_product = 'Mass'")
	want := &casefile.Case{
		Name:      "water",
		Fluid:     casefile.Fluid{Model: casefile.Newtonian, Density: 998, Viscosity: 0.001},
		Reference: casefile.Reference{Length: 0.01},
		Boundaries: casefile.Boundaries{
			Inlet: []string{"left"}, Outlet: []string{"outlet"}, Walls: []string{"top", "7"},
		},
		Training: casefile.Training{Runs: 5, Seed: 1, Reynolds: casefile.Range{Min: 100, Max: 200}, Frames: 34},
		Test:     casefile.Test{Reynolds: []float64{150}},
		Sampling: casefile.Sampling{PerCycle: 17, Cycles: 6},
		Sensors:  casefile.Sensors{Probes: []mesh.Point{{X: 1, Y: 0.5}}},
		Basis:    casefile.Basis{InnerProduct: casefile.Mass},
	}
	want.Boundaries.Inflow, want.Boundaries.WallType = casefile.Parabolic, casefile.NoSlip
	if !reflect.DeepEqual(c, want) {
		t.Errorf("got  %+v\nwant %+v", c, want)
	}
}

func TestNoBreakSpacesServeAsBlanks(t *testing.T) {
	got, want := parse(t, strings.ReplaceAll(minimal, " ", "\u00a0")), parse(t, minimal)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	with := func(old, new string) string { return strings.Replace(minimal, old, new, 1) }
	for _, c := range []struct{ text, want string }{
		{"", "the case file is empty"},
		{"# 20 \xb0C\nname = 'a' # \xb5m\nname = \"#\xe9\"", "line 3: the text is in an unknown code page"},
		{with("viscosity", "viscocity"), "line 3: fluid.viscocity is an unknown key; did you mean viscosity?"},
		{
			with("reynolds_range", "reynolds"),
			"line 7: training.reynolds is an unknown key; did you mean reynolds_range?",
		},
		{with("[fluid]", "[Fluids]"), "line 1: Fluids is an unknown section; did you mean fluid?"},
		{minimal + "cycles = 3", "line 8: training.cycles is an unknown key; did you mean cycles under [sampling]?"},
		{with("998", `"998"`), `line 2: fluid.density must be a number, not the text "998"`},
		{with("998", "nan"), "line 2: fluid.density must be a finite number above zero"},
		{with("density = 998\n", ""), "line 1: fluid.density is missing"},
		{with("0.01", "0,01"), "write decimals with a point"},
		{with("[100, 200]", "[200, 100]"), "line 7: training.reynolds_range must give the smaller number first"},
		{with("[fluid]", "[fluid]\nmodel = 'carreau'"), `did you mean "carreau-yasuda"?`},
		{with("[fluid]", "[fluid]\nmodel = 'carreau-yasuda'\nlambda = 1"), "training.index is missing"},
		{minimal + "index = 0.5", "line 8: training.index has no meaning for a Newtonian fluid"},
		{minimal + "runs = 2.5", "line 8: training.runs must be a whole number, not 2.5"},
		{minimal + "runs = 1_000_000_000", "line 8: training.runs must be from 1 to 10000"},
		{
			minimal + "[boundaries]\nwalls = 'inlet'",
			"line 9: boundaries.walls names the group \"inlet\", which already",
		},
		{minimal + "[sensors]\nx = [0, 1]\ny = [0, 1]\nnx = 1e6\nny = 1e6", "line 11: sensors.nx and ny make"},
		{minimal + "[[test]]\nreynolds = 1", "line 8: test must be a section"},
		{"\nsolver = { time_step = -1 }\n" + minimal, "line 2: solver.time_step must be from 0"},
	} {
		_, err := casefile.Parse("my.toml", []byte(c.text))
		var fault *casefile.Error
		if !errors.As(err, &fault) || !strings.HasPrefix(err.Error(), "my.toml: ") ||
			!strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// Projects store their runs by name, so these draws must never change.
func TestDrawsArePinned(t *testing.T) {
	runs := builtIn(t, "cylinder").TrainingRuns()
	got := [2]float64{runs[0].Reynolds, runs[59].Reynolds}
	want := [2]float64{100.99710158137277, 199.97616318189506}
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDrawsFillEveryStratum(t *testing.T) {
	c := builtIn(t, "carreau")
	rapid.Check(t, func(t *rapid.T) {
		c.Training.Seed, c.Training.Runs = rapid.IntMin(0).Draw(t, "seed"), rapid.IntRange(3, 100).Draw(t, "runs")
		check := func(values []float64, low, high float64) {
			slices.Sort(values)
			for k, x := range values {
				if int((x-low)/(high-low)*float64(len(values))) != k {
					t.Fatalf("draw %d of %d is %g", k, len(values), x)
				}
			}
		}
		byIndex := map[float64][]float64{}
		runs := c.TrainingRuns()
		for _, run := range runs {
			index := run.Parameters.Fluid.Index
			byIndex[index] = append(byIndex[index], run.Parameters.Reynolds(0.1))
		}
		if len(runs) != c.Training.Runs || len(byIndex) != 3 {
			t.Fatalf("got %d runs of %d indices", len(runs), len(byIndex))
		}
		for _, reynolds := range byIndex {
			check(reynolds, 100, 200)
		}

		hypercube := *c
		hypercube.Training.Index, hypercube.Training.IndexRange = nil, casefile.Range{Min: 0.5, Max: 1.5}
		var reynolds, indices []float64
		for _, run := range hypercube.TrainingRuns() {
			reynolds, indices = append(reynolds, run.Reynolds), append(indices, run.Parameters.Fluid.Index)
		}
		if len(indices) != c.Training.Runs {
			t.Fatalf("got %d runs, want %d", len(indices), c.Training.Runs)
		}
		if len(indices) > 20 && slices.IsSorted(indices) {
			t.Fatal("the index rises with the Reynolds number")
		}
		check(reynolds, 100, 200)
		check(indices, 0.5, 1.5)
	})
}

func roundTrip(c *casefile.Case) error {
	text, err := c.Marshal()
	if err != nil {
		return err
	}
	again, err := casefile.Parse("again.toml", text)
	if err == nil && !reflect.DeepEqual(c, again) {
		return errors.New("the case changed on its way through\n" + string(text))
	}
	return err
}

func TestMarshalRoundTrip(t *testing.T) {
	c := builtIn(t, "carreau")
	rapid.Check(t, func(t *rapid.T) {
		c.Name = rapid.String().Draw(t, "name")
		c.Fluid.Density = rapid.Float64Range(1e-30, 1e30).Draw(t, "density")
		c.Solver.Tolerance = rapid.Float64Range(0, 1).Draw(t, "tolerance")
		c.Test.Reynolds = rapid.SliceOfN(rapid.Float64Range(1, 1e4), 1, 30).Draw(t, "reynolds")
		if err := roundTrip(c); err != nil {
			t.Fatal(err)
		}
	})
	c.Training.Runs = 0
	if _, err := c.Marshal(); err == nil {
		t.Error("an invalid case was written")
	}
}

func TestManualsExamplesParse(t *testing.T) {
	page, err := os.ReadFile("../../docs/cases.md")
	examples := regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllSubmatch(page, -1)
	if len(examples) == 0 {
		t.Fatalf("no example: %v", err)
	}
	for _, example := range examples {
		parse(t, string(example[1]))
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(minimal + "[sensors]\nprobes = [[1, 2]]\n[solver]\nsettled = 1e-3"))
	for _, name := range testcases.Names() {
		text, _ := testcases.Text(name)
		f.Add(text)
	}
	f.Add([]byte(channel + circle + polygon))
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := casefile.Parse("fuzz.toml", data)
		if err != nil {
			return
		}
		if err := roundTrip(c); err != nil || len(c.Runs()) < c.Training.Runs {
			t.Errorf("%d runs, %v", len(c.Runs()), err)
		}
	})
}
