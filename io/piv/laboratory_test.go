package piv_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rodas/io/piv"
)

// twoProbes is what each table of loggedTables holds.
const twoProbes = "[{0.3 -0.2} {0.3 0.2}] [0 0.5] [[3.5 4 1.5 2] [7.5 8 5.5 6]]"

const (
	placed   = "u(0.3,0.2);v(0.3,0.2);u(0.3,-0.2);v(0.3,-0.2)"
	readings = "%s;1.5;2;3.5;4\n%s;5.5;6;7.5;8\n"
)

func logged(label, first, second string) string {
	return label + ";" + placed + "\n" + fmt.Sprintf(readings, first, second)
}

var loggedTables = []string{
	logged("Zeit [ms]", "0", "500"),
	logged("Physical Time: Physical Time (s)", "0", "0.5"),
	logged("whenever", "0", "0.5"),
	logged("T", "0", "0.5"),
	logged("Timestamp", "2026-02-01T23:59:59.75Z", "2026-02-02T01:00:00.25+01:00"),
	logged("time", "23:59:59,75", "00:00:00,25"),
	logged("time", "02/01/2026 11:59:59.75 AM", "02/01/2026 12:00:00.25 PM"),
	with(logged("time", "2026-02-01 10:00:00", "2026-02-01 10:00:00.5"), ";", " "),
	logged("Date;Time", "01.02.2026;10:00:00", "01.02.2026;10:00:00.5"),
	logged("Sample", "0", "1"),
	logged("counted", "0", "1"),
	"t,x,y,z,u,v\n0,.3,.2,0,1.5,2\n0,.3,-.2,9,3.5,4\n.5,.3,.2,0,5.5,6\n.5,.3,-.2,9,7.5,8\n",
	"flow-time,x-coordinate,y-coordinate,x-velocity,y-velocity\n0,.3,.2,1.5,2\n0,.3,-.2,3.5,4\n.5,.3,.2,5.5,6\n" +
		".5,.3,-.2,7.5,8\n",
	"# Probe 0 (0.3 0.2 0)\n# Probe 1 (0.3 -0.2 1)\n# Time\n0 (1.5 2 0) (3.5 4 0)\n0.5 (5.5 6 0) (7.5 8 0)\n",
	"LabVIEW Measurement\t\nX_Columns\tNo\nY_Unit_Label\tcm/s\tcm/s\tcm/s\tcm/s\nDelta_X\t0,5\t0,5\t0,5\t0,5\n" +
		with("X_Value;"+placed+";Comment\n;150;200;350;400\n;550;600;750;800\n", ";", "\t"),
	"% Version,COMSOL 6.2\n% Length unit,cm\n% X,Y,u (m/s) @ t=0,v (m/s) @ t=0,u (m/s) @ t=0.5,v (m/s) @ t=0.5\n" +
		"30,20,1.5,2,5.5,6\n30,-20,3.5,4,7.5,8\n30,-20,3.5,4,7.5,8\n",
}

func TestTimesOfAnyNameAndForm(t *testing.T) {
	for _, text := range loggedTables {
		s, err := read(text, piv.Settings{})
		if counted := strings.HasPrefix(text, "Sample") || strings.HasPrefix(text, "counted"); counted {
			if !errors.Is(err, piv.ErrNoInterval) {
				t.Errorf("%s: a counter is read without an interval: %v", text, err)
			}
			s, err = read(text, piv.Settings{Interval: 0.5})
		}
		if got := show(s, err); got != twoProbes {
			t.Errorf("%s\ngot %s", text, got)
		}
	}
}

const (
	square     = "[{1 1} {3 1} {1 2} {3 2}] [0] [[1.5 2 3.5 4 5.5 6 7.5 8]]"
	squareRows = "1,1,1.5,2\n3,1,3.5,4\n1,2,5.5,6\n3,2,7.5,8\n"
)

func TestNamesThatAPersonWouldRead(t *testing.T) {
	more := with(squareRows, "\n", ",9.5\n")
	for _, c := range []struct{ text, columns string }{
		{"x,y,Ux,Uy,U\n" + more, ""},
		{"x,y,Vx,Vy,V\n" + more, ""},
		{"piv_x,piv_y,piv_u,piv_v\n" + squareRows, ""},
		{"x,y,u_mean [m/s],v_mean [m/s],u_rms [m/s]\n" + more, ""},
		{"Points_0,Points_1,Velocity_0,Velocity_1,Velocity_Magnitude\n" + more, ""},
		{"Position[X] (m),Position[Y] (m),Velocity[i] (m/s),Velocity[j] (m/s),Velocity: Magnitude (m/s)\n" + more, ""},
		{"x,z,u,w\n" + squareRows, ""},
		{"x,y,u,v,T\n" + more, ""},
		{"x,y,u,v,T [K]\n" + more, ""},
		{"x,y,u,v,Timestamp\n1,1,1.5,2,1\n3,1,3.5,4,2\n1,2,5.5,6,3\n3,2,7.5,8,4\n", ""},
		{"a,b,\"c, first\",d [m/s],u\n" + more, "x=a,y=B,u=c, first,v=d"},
		{"x,y,u,v,t\n" + more, "t=none"},
		{"Some title\n" + more, "x=1,y=2,u=3,v=4"},
		{
			"VARIABLES = \"a [m]\" \"b [m]\" \"c [m/s]\" \"d [m/s]\"\nZONE I=2, J=2, F=POINT\n" + squareRows,
			"x=a,y=b,u=c,v=d",
		},
	} {
		if got := show(read(c.text, piv.Settings{Columns: c.columns})); got != square {
			t.Errorf("%s\ngot %s", c.text, got)
		}
	}
}

func TestColumnErrorsNameTheCauseAndTheRemedy(t *testing.T) {
	for _, c := range []struct{ text, columns, want string }{
		{"a,b,c,d\n" + squareRows, "", `the header names "a", "b", "c", "d"`},
		{"x,y,u_raw,v_raw,u_new,v_new\n" + with(squareRows, "\n", ",1,1\n"), "", "has no column u"},
		{"x,y,u,v\n" + squareRows, "u=speed", `no "speed" among "x"`},
		{"0.1,0.7,1.5,2\n0.4,0.2,3.5,4\n", "", "no line names the columns"},
		{
			"% Version: COMSOL 6\n% x  y  u @ q=1  v @ q=1  u @ q=2  v @ q=2\n1 1 1 2 3 4\n",
			"", "differ in more than time",
		},
	} {
		_, err := read(c.text, piv.Settings{Columns: c.columns})
		if !errors.Is(err, piv.ErrColumns) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestKnownFormatsAreNamed(t *testing.T) {
	for start, want := range map[string]string{
		"#!TDV112\x01\x00\x00\x00": "write it as ASCII", "TDSm\x0e\x00\x00\x00": "TDMS", "II*\x00\x08\x00": "an image",
		"(0 \"Grid:\")\n(2 2)\n": "Fluent", "\x01\x02\x03\x04\x00\x05": "no binary format",
		"\x00\x00\x00\x00\x02\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00u\x00\x01\x02": "MATLAB 4",
	} {
		if got := show(read(start, piv.Settings{})); !strings.Contains(got, want) || strings.Contains(got, "damaged") {
			t.Errorf("%q: got %s", start, got)
		}
	}
}

// marked is a table of 3 × 3 vectors, of which some are replaced.
func marked(header string, replaced map[int]string) string {
	for i := range 9 {
		vector, is := replaced[i]
		if !is {
			vector = fmt.Sprintf("%d.5,1", 100*i)
		}
		header += fmt.Sprintf("%d,%d,%s\n", i%3, i/3, vector)
	}
	return header
}

func TestMarksOfBadVectors(t *testing.T) {
	const plain = "x,y,u,v\n"
	wall := map[int]string{0: "0,0", 1: "0,0", 2: "0,0"}
	for _, c := range []struct {
		text, invalid string
		dropped       int
	}{
		{marked(plain, map[int]string{4: "0,0"}), "", 1},
		{marked(plain, map[int]string{4: "0,0"}), "none", 0},
		{marked(plain, map[int]string{4: "0,1"}), "0", 0},
		{marked(plain, wall), "", 0},
		{marked(plain, wall), "0", 3},
		{marked("Points:0,Points:1,U:0,U:1\n", map[int]string{4: "0,0"}), "", 0},
		{marked("x,y,u [mm/s],v [mm/s]\n", map[int]string{4: "-999,-999", 5: "-1e300,1", 6: "1,9999"}), "", 3},
		{marked("x,y,u [mm/s],v [mm/s]\n", map[int]string{4: "-999,20"}), "", 0}, // a speed like the others
		{marked(plain, map[int]string{4: "-7,-7", 5: "-999,-999"}), "-7", 2},
		{marked(plain, map[int]string{4: "-7,-7", 5: "-999,-999"}), "none,-7", 1},
	} {
		s, err := read(c.text, piv.Settings{Invalid: c.invalid})
		if err != nil {
			t.Fatal(err)
		}
		if invalid, _, _ := summarise(s); invalid != c.dropped || (len(s.Warnings) > 0) != (invalid > 0) {
			t.Errorf("%swith %q, %d are dropped: %q", c.text, c.invalid, invalid, s.Warnings)
		}
	}
	flags := "x,y,u,v,flag\n" + rows("%v,%v,%v,%v,%v", 1, -1)
	for text, columns := range map[string]string{flags: "", with(flags, "-1", "0"): "valid=flag"} {
		if got := show(read(text, piv.Settings{LengthUnit: "mm", Columns: columns})); got != field {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestAPlaneOfAVolume(t *testing.T) {
	volume := "x [mm],y [mm],z [mm],u,v,w\n"
	for i := range 27 {
		x, y, z := i%3, i/3%3, i/9
		volume += fmt.Sprintf("%d,%d,%d,%d.5,%d.5,%d.5\n", x, y, z, x+10*z, y+10*z, 10*y+z)
	}
	for _, plane := range []string{"", "z=1"} {
		if _, err := read(volume, piv.Settings{Plane: plane}); !errors.Is(err, piv.ErrNoPlane) {
			t.Errorf("with the plane %q: %v", plane, err)
		}
	}
	for plane, last := range map[string][]float64{
		"z=0.001": {12.5, 12.5}, "z=0.0018": {22.5, 22.5}, "y=0.001": {22.5, 12.5},
	} {
		s, err := read(volume, piv.Settings{Plane: plane})
		if err != nil || s.NX != 3 || s.NY != 3 || !slices.Equal(s.Values[0][16:], last) ||
			(s.Warnings == nil) != (plane == "z=0.001") {
			t.Errorf("%s: got %s", plane, show(s, err))
		}
	}
}

func gzipped(text string) string {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	_, _ = z.Write([]byte(text))
	_ = z.Close()
	return packed.String()
}

func TestGzip(t *testing.T) {
	whole := gzipped("x,y,u,v\n" + squareRows)
	if got := show(read(whole, piv.Settings{})); got != square {
		t.Errorf("got %s", got)
	}
	for n := 3; n < len(whole); n++ {
		if _, err := read(whole[:n], piv.Settings{}); err == nil {
			t.Errorf("%d of its %d bytes pass for the whole", n, len(whole))
		}
	}
}

func TestNamesGiveTimes(t *testing.T) {
	frame := "x,y,u,v\n" + squareRows
	for _, c := range []struct {
		names    string
		interval float64
		want     string
	}{
		{"t1.csv t0.5.csv t1.25.csv t10.csv", 0, "[0.5 1 1.25 10]"},
		{"t1.csv t0.5.csv t2.csv", 2, "[0 2 6]"},
		{"5e-05/a.csv 0.0001/a.csv 0/a.csv", 0, "[0 5e-05 0.0001]"},
		{"frame9/a.csv frame10/a.csv frame11/a.csv", 2, "[0 2 4]"},
		{"cam1.0001.csv cam1.0002.csv", 0, "interval between frames is needed"},
		{"plane_1.9.csv plane_1.10.csv plane_1.11.csv", 2, "[0 2 4]"},
	} {
		files := map[string]string{}
		for name := range strings.FieldsSeq(c.names) {
			files[name] = frame
		}
		got := show(piv.ReadFile(t.Context(), folder(t, files), piv.Settings{Interval: c.interval}))
		if !strings.Contains(got,
			c.want) {
			t.Errorf("%s: got %s, want %s", c.names, got, c.want)
		}
	}
}

func TestVectrino(t *testing.T) {
	description := "Sampling rate        200 Hz\nCoordinate system    XYZ\n\n" +
		"[C:\\a.dat]\n 1   Ensemble counter      (1-16777216)\n" +
		" 2   Status\n 3   Velocity (Beam1|X)    (m/s)\n 4   Velocity (Beam2|Y)    (m/s)\n"
	for column := 5; column <= 18; column++ {
		description += fmt.Sprintf("%2d   Amplitude (Beam1)    (counts)\n", column)
	}
	data := with("1 00000011 0.25 -0.5\n2 00000011 0.75 0.5\n", "\n", strings.Repeat(" 90", 14)+"\n")
	settings := piv.Settings{Positions: folder(t, map[string]string{"p.csv": "x,y\n1,2\n"}) + "/p.csv"}
	for system, want := range map[string]string{
		"XYZ": "[{1 2}] [0 0.005] [[0.25 -0.5] [0.75 0.5]]", "BEAM": "along the beams",
	} {
		dir := folder(t, map[string]string{"a.dat": data, "a.hdr": with(description, "XYZ", system)})
		for _, path := range []string{dir, dir + "/a.dat"} {
			if got := show(piv.ReadFile(t.Context(), path, settings)); !strings.Contains(got, want) {
				t.Errorf("%s, from %s: got %s", system, path, got)
			}
		}
	}
}

// In a linear flow, a cell's mean is off by at most the change across half of it.
func TestParticlesAreAveragedInCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	table, files := "frame,particle,x,y,u,v\n", map[string]string{}
	for frame := range 12 {
		name := fmt.Sprintf("p%02d.csv", frame)
		files[name] = "x,y,u,v\n"
		for particle := range 60 + frame {
			x, y := 2*random.Float64(), random.Float64()
			row := fmt.Sprintf("%.6f,%.6f,%.6f,%.6f\n", x, y, x+float64(frame), -y)
			table, files[name] = table+fmt.Sprintf("%d,%d,%s", frame, particle, row), files[name]+row
		}
	}
	for _, dir := range []string{folder(t, files), folder(t, map[string]string{"all.csv": table})} {
		s, err := piv.ReadFile(t.Context(), dir, piv.Settings{Interval: 1})
		if err != nil || len(s.Times) != 12 || s.NX*s.NY != len(s.Points) || len(s.Warnings) != 1 {
			t.Fatalf("%v, %+v", err, s)
		}
		half, filled := 0.5001*(s.Points[1].X-s.Points[0].X), 0
		for frame, values := range s.Values {
			for i, p := range s.Points {
				if math.Abs(values[2*i]-p.X-float64(frame)) > half || math.Abs(values[2*i+1]+p.Y) > 1.1*half {
					t.Fatalf("frame %d has %v at %v", frame, values[2*i:][:2], p)
				} else if !math.IsNaN(values[2*i] + values[2*i+1]) {
					filled++
				}
			}
		}
		if filled < 12*55 {
			t.Errorf("only %d cells are filled", filled)
		}
	}
}

func FuzzLaboratoryTables(f *testing.F) {
	for _, text := range loggedTables {
		f.Add(text, "", "")
	}
	f.Add("Points:0,Points:1,Points:2,U:0,U:1,U:2\n1,0,1,1,2,3\n1,0,2,1,2,3\n2,0,1,1,2,3\n", "", "y=0")
	f.Add(gzipped("a,b,c,d\n"+squareRows), "x=1,y=b,u=3,v=4", "")
	f.Fuzz(func(t *testing.T, text, columns, plane string) {
		if s, err := read(text, piv.Settings{Interval: 1, Columns: columns, Plane: plane}); err == nil {
			checkShape(t, s)
		}
	})
}

func TestPIVlabConventions(t *testing.T) {
	const (
		factors = "# PIVlab\n# FRAME: 1, conversion factor xy (px -> m): 0.5, conversion factor uv (px/frame -> m/s): "
		zone    = "\nVARIABLES = \"x\", \"y\", \"u\", \"v\"\nZONE I=2, J=2, F=POINT\n" + squareRows
	)
	for text, down := range map[string]bool{
		factors + "25\n# x [m] y [m] u [m/frame] v [m/frame]" + zone:                                        true,
		"x [m],y [m],u [m/s],v [m/s],Vector type [-]\n1,2,5.5,6,1\n1,1,1.5,2,1\n3,2,7.5,8,1\n3,1,3.5,4,1\n": false,
		"# vtk DataFile Version 3.0\nVTK from PIVlab [m/s]\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 2 1\n" +
			"POINTS 4 float\n" +
			"1 1 0 1 2 0 3 1 0 3 2 0\nPOINT_DATA 4\nVECTORS velocity_vectors float\n" +
			"1.5 2 0 5.5 6 0 3.5 4 0 7.5 8 0\n": true,
	} {
		s, err := piv.ReadFile(t.Context(), folder(t, map[string]string{"a": text}), piv.Settings{})
		if got := show(s, err); got != square || s.YDown != down || s.Format != "pivlab" {
			t.Errorf("%s\ngot %s", text, got)
		}
	}
	if _, err := read(factors+"0.5\n# x [m] y [m] u [m/s] v [m/s]"+zone,
		piv.Settings{}); !errors.Is(err, piv.ErrNoPulseGap) {
		t.Errorf("with only lengths calibrated: %v", err)
	}
	stereo := "1,1,1.5,2,.1,1\n1,2,5,6,.2,1\n3,1,3,4,.3,2\n3,2,7,8,.4,3\n"
	jpiv := with(rows(plain5, 7, -1), " 7\n", " 0.7\n")
	for _, text := range []string{stereo, jpiv} {
		if got := show(read(text, millimetres)); got != field {
			t.Errorf("%s\ngot %s", text, got)
		}
	}
}

func TestNumbersAreRoundedCorrectly(t *testing.T) {
	random, table := rand.New(rand.NewPCG(3, 4)), "t,x,y,u,v\n"
	var want []float64
	for i := range 3000 {
		cell := strconv.FormatFloat(100*random.NormFloat64(), 'f', random.IntN(18), 64)
		x, _ := strconv.ParseFloat(cell, 64)
		table, want = table+fmt.Sprintf("%d,0.5,0,%s,1\n", i, cell), append(want, x)
	}
	s, err := read(table, piv.Settings{})
	if err != nil || !slices.EqualFunc(s.Values, want, func(frame []float64, x float64) bool { return frame[0] == x }) {
		t.Errorf("some differ from strconv's: %v", err)
	}
}
