package piv_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"rodas/io/piv"
	"rodas/testcases/shared"
)

// Every export below holds this field, in which the vector at (3, 1) mm is invalid.
const field = "[{0.001 0.001} {0.003 0.001} {0.001 0.002} {0.003 0.002}] [0] [[1.5 2 NaN NaN 5 6 7 8]]"

// rows writes the field with falling y. The layout takes x, y, u, v and a code.
func rows(layout string, good, bad int) string {
	return fmt.Sprintf(layout+"\n", 1, 2, 5, 6, good) + fmt.Sprintf(layout+"\n", 3, 2, 7, 8, good) +
		fmt.Sprintf(layout+"\n", 1, 1, 1.5, 2, good) + fmt.Sprintf(layout+"\n", 3, 1, 3, 4, bad)
}

const (
	zeroed = "1 2 5 6\n3 2 7 8\n1 1 1.5 2\n3 1 0 -0\n"
	byY    = "1,1,1.5,2,1\n1,2,5,6,1\n3,1,3,4,2\n3,2,7,8,3\n"
	tsi    = `TITLE="C:\run\" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", ` +
		`DATASETAUXDATA MicrosecondsPerDeltaT="1000.0" ZONE I=2, J=2, F=POINT` + "\n"
	davis   = "#DaVis 8.4.0 2D-vector 16 2 2 \"position\" \"mm\" \"position\" \"mm\" \"velocity\" \"m/s\"\n"
	dantec  = ">>*HEADER*<<\nFileID:DSExport.CSV\nGridSize:{Width=2, Height=2}\nTimeStamp:0\n\n>>*DATA*<<\n"
	dantecs = `"x","y","X (pix)[pix]","Y (pix)[pix]","X (mm)[mm]","Y (mm)[mm]",` +
		`"U pix[px]","V pix[px]","U[m/s]","V[m/s]","Status"` + "\n"
	plain5 = "%v %v %v %v %v"
)

var (
	millimetres = piv.Settings{LengthUnit: "mm", VelocityUnit: "m/s"}
	pixels      = piv.Settings{Scale: 0.001, PulseGap: 0.001}
	with        = func(s string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(s) }
)

var exports = []struct {
	format, text string
	need         error
	settings     piv.Settings
}{
	{"openpiv", rows(plain5, 0, 1), piv.ErrNoUnits, millimetres},
	{"openpiv", "# x\ty\tu\tv\tflags\tmask\n" + rows("%v\t%v\t%v\t%v\t0\t%v", 0, 1), piv.ErrNoUnits, pixels},
	{"openpiv", rows("%v %v %v %v 1.7 %v", 0, 1), piv.ErrNoUnits, millimetres},
	{"openpiv", with(rows("%v %v %v %v %v.5", 9, 9), "3 4", "NaN 4"), piv.ErrNoUnits, millimetres},
	{"openpiv", `VARIABLES= "X pix", "Y pix", "U pix/dt", "V pix/dt", "CHC", ZONE I=2, J=2` + "\n" +
		with(rows(plain5, 0, 0), "3 4", "NaN NaN"), piv.ErrNoScale, pixels},
	{"tsi", tsi + rows("%v, %v, %v, %v, %v", 2, -1), nil, piv.Settings{}},
	{"tsi", with(tsi, `"CHC",`, `"CHC", "Unc low", "Unc high",`) + rows("%v, %v, %v, %v, %v, 0.1, 0.2", 1, 0),
		nil, piv.Settings{}},
	{
		"tsi", tsi + with(rows("%v, %v, %v, %v, %v, 0.1, 0.2", 1, 1), "3, 4", "9.99e+009, 9.99e+009"),
		nil, piv.Settings{},
	},
	{
		"tsi", with(tsi, " mm", " pixel", " m/s", " pixel") + rows(plain5, 1, -3),
		piv.ErrNoScale, piv.Settings{Scale: 0.001},
	},
	{"davis", davis + with(zeroed, " ", "\t", ".", ","), nil, piv.Settings{}},
	{"davis", davis + with(zeroed, ".", ",", "7", "7.0"), nil, piv.Settings{}},
	{"tsi", with(tsi, " ", "\u00a0") + rows(plain5, 1, -1), nil, piv.Settings{}},
	{"davis", with(davis, "2D", "3D") + with(zeroed, "\n", " 0\n"), nil, piv.Settings{}},
	{"davis", with(davis, "m/s", "mm") + zeroed, piv.ErrNoPulseGap, piv.Settings{PulseGap: 0.001}},
	{"davis", `#DaVis 10.x 2C vector field 4 2 2 "x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]"` +
		"\n" + with(zeroed, " ", ";"),
		nil, piv.Settings{}},
	{"davis", "x [mm];y [mm];Velocity u [m/s];Velocity v [m/s];Velocity |V| [m/s]\n" +
		with(zeroed, " ", ";", "\n", ";0\n"), nil, piv.Settings{}},
	{"davis", "TITLE = \"B1\"\nVARIABLES = \"x\", \"y\", \"Vx\", \"Vy\"\nZONE T=\"Frame 0\", I=2, J=2\n" + zeroed,
		piv.ErrNoUnits, millimetres},
	{"davis", "VARIABLES = \"x [mm]\", \"y [mm]\", \"z [mm]\", \"Vx [m/s]\", \"Vy [m/s]\", \"isValid\"\n" +
		"ZONE I=2, J=2, F=POINT\nSTRANDID=1, SOLUTIONTIME=7\n" + rows("%v %v 0 %v %v %v", 1, 0),
		nil, piv.Settings{}},
	{"pivlab", "PIVlab by W.Th.\nFRAME: 1, filenames: a & b\n" +
		"x [mm] y [mm] u [m/s] v [m/s] Vector type [-] simple shear [1/s]\n" + with(byY, ",", " ", "\n", " 0\n"),
		nil, piv.Settings{}},
	{"pivlab", "PIVlab\nFRAME: 1, conversion factor xy (px -> m): 1, conversion factor uv (px/frame -> m/s): 1\n" + byY,
		piv.ErrNoScale, pixels},
	{"pivlab", byY, piv.ErrNoUnits, millimetres},
	{"pivlab", "# PIVlab\n# x [px] y [px] u [px/frame] v [px/frame] isNaN?\n" +
		"VARIABLES = \"x\", \"y\", \"u\", \"v\", \"isNaN\"\nZONE I=2, J=2, K=1, F=POINT, T=\"1\"\n" +
		rows(plain5, 0, 1),
		piv.ErrNoScale, pixels},
	{"dantec", dantec + dantecs + rows("0,0,9,9,%v,%v,9,9,%v,%v,%v", 0, 16), nil, piv.Settings{}},
	{"dantec", dantec + with(dantecs, ",", "\t") +
		with(rows("0,0,9,9,%v,%v,9,9,%v,%v,s%v", 0, 1), "s0", "Valid", "s1", "Rejected", ",", "\t", ".", ","),
		nil, piv.Settings{}},
	{"dantec", "TITLE=\"DynamicStudio Exported Data\"\nVARIABLES=" + dantecs + "ZONE I=2 J=2 F=POINT\n" +
		rows("0 0 9 9 %v %v 9 9 %v %v %v", 0, 1), nil, piv.Settings{}},
	{"pivview", "# PIVTEC\n# var 1: 'x' - in [mm]\n# var 2: 'y' - in [mm]\n" +
		"# var 3: 'u' - in [m/s]\n# var 4: 'v' - in [m/s]\nVARIABLES = x y u v flag\nZONE I=2, J=2\n" +
		rows(plain5, 3, 1), nil, piv.Settings{}},
	{"tecplot", "variables = \"v\" \"u\" \"T\" \"x\" \"y\"\nzone i=2 j=2 f=block\n6 8 2 NaN\n5 7 1.5 3\n4*20\n" +
		"1 3 1 3\n2 2 1 1",
		piv.ErrNoUnits, millimetres},
	{"table", "x,y,u,v,isValid\n" + rows("%v,%v,%v,%v,%v", 1, 0), nil, piv.Settings{LengthUnit: "mm"}},
}

func TestEveryProgramsExport(t *testing.T) {
	for _, c := range exports {
		s, err := read(c.text, c.settings)
		got := show(s, err)
		// In PIVlab's Tecplot export y points up.
		wrongGrid := s.NX != 2 || s.NY != 2 || s.YDown != (c.format == "pivlab" && !strings.Contains(c.text, "ZONE"))
		if got != field || s.Format != c.format || wrongGrid || len(s.Warnings) > 0 {
			t.Errorf("%s\ngot %s\n%+v", c.text, got, s)
		}
		if _, err := read(c.text, piv.Settings{}); !errors.Is(err, c.need) {
			t.Errorf("%s\nwithout settings: got %v, want %v", c.text, err, c.need)
		}
		if got := show(read(c.text, piv.Settings{Raw: true})); got != with(field, "0.00", "") {
			t.Errorf("%s\nraw: got %s", c.text, got)
		}
	}
}

func TestZonesAreFrames(t *testing.T) {
	const text = "VARIABLES = \"x [m]\" \"y [m]\" \"u [m/s]\" \"v [m/s]\"\nZONE I=2 SOLUTIONTIME=0.5\n0 0 1 2\n" +
		"1 0 3 4\n" +
		"ZONE I=2 SOLUTIONTIME=2 VARSHARELIST=([1,2]=1)\n5 6\n7 8\n"
	const want = "[{0 0} {1 0}] [0.5 2] [[1 2 3 4] [5 6 7 8]]"
	if got := show(read(text, piv.Settings{})); got != want {
		t.Errorf("got %s", got)
	}
	timeless := with(text, "=0.5", "=2")
	if _, err := read(timeless, piv.Settings{}); !errors.Is(err, piv.ErrNoInterval) {
		t.Errorf("with equal times: got %v", err)
	}
	if got := show(read(timeless, piv.Settings{Interval: 3})); got != with(want, "0.5 2", "0 3") {
		t.Errorf("with an interval: got %s", got)
	}
}

// rotation writes u = −y, v = x on a grid of 5 × 4, without one node unless that is -1.
func rotation(falling bool, absent int, jitter float64) string {
	text := "x,y,u,v\n"
	for k := range 20 {
		x, y := float64(k%5), float64(k/5)
		if falling {
			y = 3 - y
		}
		if k != absent {
			text += fmt.Sprintf("%g,%g,%g,%g\n", x+jitter*math.Sin(float64(k)), y+jitter*math.Cos(float64(k)), -y, x)
		}
	}
	return text
}

func TestSolidRotationHasVorticityTwoWhicheverWayYRuns(t *testing.T) {
	for _, falling := range []bool{false, true} {
		s, err := read(rotation(falling, -1, 0), piv.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		p, f := s.Points, s.Values[0]
		if w := (f[3]-f[1])/(p[1].X-p[0].X) - (f[2*s.NX]-f[0])/(p[s.NX].Y-p[0].Y); w != 2 {
			t.Errorf("falling %v: the vorticity is %g", falling, w)
		}
	}
}

func TestGridWithOneNodeAbsentHasOneMissingVector(t *testing.T) {
	for _, jitter := range []float64{0, 1e-4} {
		for absent := range 20 {
			s, err := read(rotation(false, absent, jitter), piv.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			invalid, _, _ := summarise(s)
			if s.NX != 5 || s.NY != 4 || invalid != 1 || slices.IndexFunc(s.Values[0], math.IsNaN) != 2*absent {
				t.Errorf("node %d, jitter %g: got %d × %d, %v", absent, jitter, s.NX, s.NY, s.Values)
			}
		}
	}
}

func TestHeadersThatClaimTooMuch(t *testing.T) {
	for _, text := range []string{
		with(davis, "2 2", "99999 99999") + zeroed, with(tsi, "=2", "=99999") + rows(plain5, 1, 1),
	} {
		if got := show(read(text, piv.Settings{})); !strings.Contains(got, "claims 99999 × 99999") {
			t.Errorf("got %s", got)
		}
	}
}

func summarise(s *piv.Series) (invalid int, u, v float64) {
	for pair := range slices.Chunk(s.Values[0], 2) {
		if math.IsNaN(pair[0]) {
			invalid++
		} else {
			u, v = u+pair[0], v+pair[1]
		}
	}
	valid := float64(len(s.Points) - invalid)
	return invalid, u / valid, v / valid
}

func TestGenuineExports(t *testing.T) {
	for name, want := range map[string]string{
		"openpiv-matlab.vec":                    "openpiv 30 22 0 -0.0928795455 5.13746303  ",
		"openpiv-5col-karman.txt":               "openpiv 42 15 16 -2.0356798 -0.19889886  ",
		"openpiv-6col-nan.txt":                  "openpiv 40 32 715 3.54473499 15.6014001  ",
		"openpiv-6col-vortex.txt":               "openpiv 63 59 2 0.0917084708 0.242669018  ",
		"Run000001.T000.D000.P000.H001.L.vec":   "tsi 63 63 353 0.00301702931 -0.00239612638 mm m/s",
		"day2a005000.T000.D000.P003.H001.L.vec": "tsi 41 43 263 -0.344721561 -0.13890967 pixel pixel",
		"B00001.txt":                            "davis 64 64 2530 -1.18523882 -1.2943044 mm m/s",
		"pivview-avg.dat":                       "pivview 31 15 0 -0.161029213 -0.261723933 mm m/s",
	} {
		s, err := piv.ReadFile(t.Context(), shared.Path(t, "data/piv/"+name), piv.Settings{Raw: true})
		if err != nil {
			t.Error(err)
			continue
		}
		invalid, u, v := summarise(s)
		got := fmt.Sprintf("%s %d %d %d %.9g %.9g %s %s",
			s.Format, s.NX, s.NY, invalid, u, v, s.LengthUnit, s.VelocityUnit)
		if got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func FuzzExports(f *testing.F) {
	for _, c := range exports {
		f.Add(c.text, false)
	}
	for _, text := range probeTables {
		f.Add(text, true)
	}
	f.Fuzz(func(t *testing.T, text string, raw bool) {
		if s, err := read(text, piv.Settings{Interval: 1, Scale: 1, PulseGap: 1, Raw: raw}); err == nil {
			checkShape(t, s)
		}
	})
}
