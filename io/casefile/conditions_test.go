package casefile_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"rodas/io/casefile"
	"rodas/solver/mesh"
	"rodas/testcases"
)

const pulsing = minimal + `[[condition]]
boundary = "inlet"
flatness = "k"
frequency = "f"
amplitude = ["a", 0.1]
[[condition]]
boundary = "obstacle"
rotation = "a"
[parameters]
k = [2, 6]
f = [0.5, 1]
a = [-0.2, 0.4]
`

const effective = "[fluid]\ndensity = 998\nviscosity = 1e-3\n[reference]\nlength = 0.01\n" +
	"[training]\nruns = 9\nspeed_range = [0.2, 0.6]\neffective_reynolds_range = [60, 300]\n"

func TestEveryCaseReadsBackFromItsOwnText(t *testing.T) {
	cases := []*casefile.Case{parse(t, pulsing), parse(t, effective)}
	for _, name := range testcases.Names() {
		cases = append(cases, builtIn(t, name))
	}
	for _, c := range cases {
		text, err := c.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		if again := parse(t, string(text)); !reflect.DeepEqual(c, again) {
			t.Errorf("%+v\nbecame\n%+v", c, again)
		}
	}
}

func TestANamedParameterReachesEveryNumberThatNamesIt(t *testing.T) {
	c := parse(t, strings.Replace(pulsing, "1e-3", `"mu"`, 1)+"mu = [0.001, 0.003]\n")
	want := casefile.Values{{"reynolds", 120}, {"index", 1}, {"a", -0.1}, {"f", 0.6}, {"k", 5}, {"mu", 0.002}}
	run := c.At(want)
	inlet, rotor := (*run.Conditions)[0], (*run.Conditions)[1]
	got := []float64{
		inlet.Profile.Flatness, run.ForcingHz(), inlet.Signal.Amplitudes[0], rotor.Rotation, run.Speed * 998 * 0.01,
	}
	if !slices.EqualFunc(got, []float64{5, 0.6, -0.1, -0.1, 120 * 0.002}, near) {
		t.Errorf("got %v", got)
	}
	same := func(a, b casefile.Value) bool { return a.Name == b.Name && near(a.Value, b.Value) }
	if values := c.Values(run); !slices.EqualFunc(values, want, same) {
		t.Errorf("the run has %v", values)
	}
	c.With(run, casefile.Values{{"k", 3}})
	if (*run.Conditions)[0].Profile.Flatness != 5 {
		t.Error("With changed the run that it was given")
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }

func TestEffectiveViscosityFreesTheSpeed(t *testing.T) {
	c := parse(t, effective)
	runs := c.TrainingRuns()
	if len(runs) != 9 {
		t.Fatalf("got %d runs, want 9", len(runs))
	}
	for i, run := range runs {
		stratum := int((run.Reynolds - 60) / 240 * 9)
		if !near(run.Parameters.Speed, 0.4) || stratum != i {
			t.Errorf("run %d has the speed %g and Re %g", i, run.Parameters.Speed, run.Reynolds)
		}
	}
	if c.Turbulent() || !strings.Contains(c.Assumption(), "Re 1996 to 5988") {
		t.Errorf("it assumes %q", c.Assumption())
	}
	real := parse(t, strings.Replace(effective, "effective_reynolds_range", "#", 1))
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 0.2, Y: 0.1}}, 2, 2)
	doubts := real.Doubts(m)
	if len(doubts) != 1 || !strings.Contains(doubts[0], "effective_reynolds_range = [60, 300]") {
		t.Errorf("the real fluid raises %q", doubts)
	}
}

// unitPoints returns the training runs in the unit cube of their ranges.
func unitPoints(c *casefile.Case) (points [][]float64) {
	for _, run := range c.TrainingRuns() {
		var point []float64
		for _, p := range c.OwnParameters() {
			value, _ := c.Values(run.Parameters).Get(p.Name)
			point = append(point, (value-c.Extent(p).Min)/(c.Extent(p).Max-c.Extent(p).Min))
		}
		points = append(points, point)
	}
	return points
}

func TestRunsFillSeveralRangesEvenly(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		c := parse(t, pulsing)
		c.Training.Runs, c.Training.Seed = rapid.IntRange(1, 40).Draw(r,
			"runs"), rapid.IntRange(0, 1000).Draw(r, "seed")
		points := unitPoints(c)
		for d := range points[0] {
			strata := map[int]bool{}
			for _, point := range points {
				strata[int(point[d]*float64(len(points)))] = true
			}
			if len(strata) != len(points) {
				r.Fatalf("parameter %d has runs in %d of %d strata", d, len(strata), len(points))
			}
		}
		least := math.Inf(1)
		for i, a := range points {
			for _, b := range points[:i] {
				least = min(least, floats.Distance(a, b, 2))
			}
		}
		if spacing := math.Pow(float64(len(points)), -0.25); least < 0.5*spacing {
			r.Fatalf("two of %d runs lie %g apart", len(points), least)
		}
	})
}

func TestAnEnlargedCaseKeepsItsRunsAndFillsTheGaps(t *testing.T) {
	sized := func(text string, runs int, earlier *casefile.Case) *casefile.Case {
		c := parse(t, text)
		c.Training.Runs = runs
		if earlier != nil {
			c.Training.Drawn = c.DrawnAfter(earlier)
		}
		return c
	}
	for _, text := range []string{minimal, pulsing} {
		first := sized(text, 10, nil)
		second := sized(text, 20, first)
		third := sized(text, 40, second)
		runs := third.TrainingRuns()
		if !reflect.DeepEqual(runs[:10], first.TrainingRuns()) || !reflect.DeepEqual(runs[:20], second.TrainingRuns()) {
			t.Error("runs were lost")
		}
		if other := sized(strings.Replace(text, "200]", "210]", 1), 40, second); other.Training.Drawn != 0 {
			t.Error("a case of another range counts as an enlargement")
		}
	}
	shares := slices.Concat(append(unitPoints(sized(minimal, 30, sized(minimal, 10, nil))), []float64{0, 1})...)
	slices.Sort(shares)
	for i := 1; i < len(shares); i++ {
		if gap := shares[i] - shares[i-1]; gap > 1.7/30 {
			t.Errorf("there is a gap of %g at %g", gap, shares[i])
		}
	}
}

func TestContradictionsNameTheirKeyAndLine(t *testing.T) {
	wall := "[[condition]]\nboundary = 'walls'\n"
	inlet := "[[condition]]\nboundary = 'inlet'\n"
	for _, c := range [][2]string{
		{minimal + "[boundaries]\noutlet = []", "line 9: boundaries.outlet must name at least one"},
		{minimal + "[boundaries]\ninlet = []\noutlet = []", "line 9: boundaries.inlet must name"},
		{minimal + "[boundaries]\naxis = 'x'", "line 9: boundaries.axis needs axisymmetric"},
		{minimal + inlet + "tilt = 'b'\n[parameters]\nb = [0.1, -0.1]", "line 12: parameters.b must give the smaller"},
		{minimal + inlet + "tilt = 'b'\n[parameters]\nb = [0, 2]", "line 10: condition[1].tilt must be from -1 to 1"},
		{minimal + inlet + "tilt = 'skew'", "line 10: condition[1].tilt must be a number, or"},
		{minimal + "[parameters]\nb = [0, 2]", "line 9: parameters.b is used by nothing"},
		{minimal + "[parameters]\nspeed = [0, 2]", "line 9: parameters.speed is the name of a built-in"},
		{minimal + inlet + wall + "type = 'slip'\nspeed = 1", "line 13: condition[2].speed cannot move"},
		{minimal + inlet + "amplitude = 0.5", "line 8: condition[1].frequency is missing"},
		{minimal + inlet + "signal_table = [[0, 1], [0, 2]]", "line 10: condition[1].signal_table must be listed"},
		{minimal + inlet + "profile_table = [[0, 1], [6, 2]]", "line 10: condition[1].profile_table has s from 0 to 6"},
		{minimal + inlet + "profile_table = 'inflow.csv'", "only a case that is read from a file"},
		{minimal + "[[condition]]\nboundary = 'outlet'", "line 9: condition[1].boundary names the outlet"},
		{minimal + "[[condition]]\nboundary = 'wals'", `did you mean "walls"?`},
		{"axisymmetric = true\n" + minimal + wall + "rotation = 1", "line 11: condition[1].rotation has no meaning"},
		{pulsing + wall + "speed = 1\namplitude = 1\nfrequency = 2", "condition[3].frequency is 2, but an earlier"},
		{pulsing + "[test]\nreynolds = [110, 120, 130]\nk = [3, 4]", "test.k has 2 values for 3 test runs"},
		{effective + "[test]\nreynolds = 100", "list the test runs as test.effective_reynolds"},
		{
			strings.Replace(effective, "[60, 300]", "[300, 60]", 1),
			"line 9: training.effective_reynolds_range must give",
		},
		{"axisymmetric = true\n[geometry]\nwall = [[0, -1], [5, -1]]\n[fluid]",
			"line 3: geometry.wall makes a channel that reaches below"},
		{
			"[[geometry.side]]\nname = 'a'\npoints = [[0, 0], [1, 0], [1, 1]]",
			"line 1: geometry.side[1] starts at (0, 0), but",
		},
	} {
		text, want := c[0], c[1]
		if _, err := casefile.Parse("c.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngave %v\nwant %s", text, err, want)
		}
	}
}

func TestMeshesThatContradictTheCase(t *testing.T) {
	const bare = "[boundaries]\nobstacle = []\n"
	for _, c := range []struct {
		text   string
		bottom float64
		want   string
	}{
		{"axisymmetric = true\n" + minimal + bare, -1, "axisymmetric does not suit the mesh: y is the radius"},
		{"axisymmetric = true\n" + minimal + bare, 0, "boundaries.axis does not suit the mesh"},
		{minimal + bare + "[[condition]]\nboundary = 'walls'\nrotation = 1", 0, "condition[1] does not suit the mesh"},
	} {
		m := mesh.Rectangle(mesh.Box{Min: mesh.Point{Y: c.bottom}, Max: mesh.Point{X: 4, Y: 2}}, 4, 4)
		if err := parse(t, c.text).CheckMesh(m); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestTablesComeFromFilesAsPeopleWriteThem(t *testing.T) {
	want := []mesh.Point{{X: 1}, {X: 0.5, Y: 0.25}, {}, {X: 0.5, Y: -0.25}}
	read := func(table string) (*casefile.Case, error) {
		dir := t.TempDir()
		text := "[geometry]\nlength = 9\nheight = 4\n[[geometry.shape]]\ntype = 'table'\nnose = [2, 2]\nchord = 1\n" +
			"points = 'foil.dat'\n" + minimal
		path := filepath.Join(dir, "c.toml")
		if os.WriteFile(path, []byte(text), 0o666) != nil ||
			os.WriteFile(filepath.Join(dir, "foil.dat"), []byte(table), 0o666) != nil {
			t.Fatal("the files cannot be written")
		}
		return casefile.ReadFile(path)
	}
	for _, table := range []string{
		"20-32C AIRFOIL\n 1.0  0.0\n 0.5  0.25\n 0 0\n 0.5 -0.25\n",
		"\ufeffx,y\r\n1,0\r\n0.5,0.25\r\n0,0\r\n0.5,-0.25\r\n",
		"x;y\n1;0\n0,5;0,25 # crest\n\n0;0\n0,5;−0,25",
		"\"x\",\"y\"\n\"1\",\"0\"\n\"0,5\",\"0,25\"\n\"0\",\"0\"\n\"0,5\",\"-0,25\"\n",
		"1, 0\n0.5, 0.25\n0, 0\n0.5, -0.25\n",
		"Lednicer's layout\n3. 2.\n\n0 0\n0.5 0.25\n1 0\n\n0 0\n0.5 -0.25\n",
	} {
		if c, err := read(table); err != nil || !slices.Equal(slices.Compact(c.Geometry.Shapes[0].Points), want) {
			t.Errorf("%q gave %v, %v", table, c, err)
		}
	}
	if _, err := read("1 0\n0.5 0.2 7\n"); err == nil ||
		!strings.Contains(err.Error(), `foil.dat: line 2: "0.5 0.2 7" is not two`) {
		t.Errorf("got %v", err)
	}
}
