package piv_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/io/piv"
	"rodas/solver/mesh"
	"rodas/testcases/shared"
)

const (
	clean     = "t,x,y,u,v\n0,0.1,0.2,1.5,-2\n0,0.3,0.2,,4\n0.5,0.1,0.2,1250.5,6\n"
	cleanRead = "[{0.1 0.2} {0.3 0.2}] [0 0.5] [[1.5 -2 NaN 4] [1250.5 6 NaN NaN]]"
)

func read(text string, settings piv.Settings) (*piv.Series, error) {
	return piv.Read(context.Background(), "m.csv", strings.NewReader(text), settings)
}

func show(s *piv.Series, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(s.Points, s.Times, s.Values)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	with := func(pairs ...string) string { return with(clean, pairs...) }
	for name, text := range map[string]string{
		"clean":         clean,
		"excel":         "\ufeffsep=;\r\n" + with(",", ";", ".", ",", "\n", "\r\n") + ";;;;\r\n",
		"tabs":          with(",", "\t"),
		"blanks":        with("t,x,y,u,v", "t [s] x (m) y u [m s-1] v", ",,", " NaN ", ",", "  \t"),
		"numpy":         with("t,x,y,u,v", "# t, x, y, u, v", ",,", " nan ", ",", " "),
		"title":         "Run 3, 20 \xb0C, 5\" pipe\nu and v against t x y\n\n" + clean,
		"quoted commas": `"` + strings.TrimSuffix(with(",", `","`, ".", ",", "\n", "\"\n\""), `"`),
		"rule":          with("u,v\n", "u,v\n-,-,-,,\n"),
		"trailing":      with("\n", ",\n"),
		"spellings":     with("-2", "−2", "1250.5", `"1,250.5"`, "1.5", "+0.15D+01", ",,", ",#N/A,"),
		"joined":        with("\n0.5,", "\n\n# part 2\nt,x,y,u,v\n0.5,"),
		"rounded point": with("0.5,0.1,", "0.5,0.10000000000000002,"),
		"units":         "Time (ms),x_mm,y/cm,U [mm/s],v\n0,100,20,1500,-2\n0,300,20,,4\n500,100,20,1250500,6\n",
		"row of units":  "t,x,y,u,v\nms,[mm],m,m/s,m/s\n0,100,.2,1.5,-2\n0,300,.2,,4\n500,100,.2,1250.5,6\n",
		"other columns": "V,note,u,U,T,t,Y,X\n6,\"a,\n\"\"b\"\"\",1250.5,9,20,0.5,0.2,0.1\n" +
			"4,,NA,9,20,0,0.2,0.3\n-2,c,1.5,9,20,0,0.2,0.1",
		"missing, first": "u,v,t,x,y\n1.5,-2,0,0.1,0.2\n#N/A,4,0,0.3,0.2\n1250.5,6,0.5,0.1,0.2\n",
	} {
		if got := show(read(text, piv.Settings{})); got != cleanRead {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestSettingsSettleWhatTheFileLeavesOpen(t *testing.T) {
	const commas = "t;x;y;u;v\n0;1;1;1,250;2\n"
	for _, c := range []struct {
		text     string
		need     error
		settings piv.Settings
		want     string
	}{
		{commas, piv.ErrDecimal, piv.Settings{Decimal: ','}, "[{1 1}] [0] [[1.25 2]]"},
		{commas, piv.ErrDecimal, piv.Settings{Decimal: '.'}, "[{1 1}] [0] [[1250 2]]"},
		{"t;x;y;u;v\n0,5;1;1;1.250;2\n", piv.ErrDecimal, piv.Settings{Decimal: ','}, "[{1 1}] [0.5] [[1250 2]]"},
		{"frame,x,y,u,v\n1,0,0,1,2\n3,0,0,3,4\n", piv.ErrNoInterval, piv.Settings{Interval: 0.5},
			"[{0 0}] [0.5 1.5] [[1 2] [3 4]]"},
		{"x,y,u,v\n0,0,1,2\n1,0,3,4\n1,0,7,8\n0,0,5,6\n", piv.ErrNoInterval, piv.Settings{Interval: 2},
			"[{0 0} {1 0}] [0 2] [[1 2 3 4] [5 6 7 8]]"},
	} {
		if _, err := read(c.text, piv.Settings{}); !errors.Is(err, c.need) {
			t.Errorf("%q: got %v, want %v", c.text, err, c.need)
		}
		if got := show(read(c.text, c.settings)); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	scattered := "t,x,y,u,v\n"
	for i := range 500 {
		scattered += fmt.Sprintf("%d,%d,0,1,1\n", i, i)
	}
	for _, c := range []struct{ text, want string }{
		{"\n \n", "the file is empty"},
		{"t,x,y,u,v\n", "the table is empty"},
		{"0,1,2,3,4\n", "no line names the columns"},
		{"t,x,y,u,w\n0,1,2,3,4\n", `line 1: the header "t,x,y,u,w" has no column v`},
		{"t,x,y,u,v,u\n", `line 1: columns 4 ("u") and 6 ("u") could both be u`},
		{"t,x [px],y,u,v\n0,0,0,1,1\n", `line 1: column x has the unit "px"`},
		{"t,x_rms,y,u,v\n", "has no column x"},
		{clean + "1,2,3,4\n", "line 5: the header on line 1 has 5 cells, but this row has 4"},
		{clean + "1,2,3,4,5,6\n", "but this row has 6"},
		{clean + "1,2,3,fast,5\n", `line 5: "fast", in column u, is not a number`},
		{clean + "1,2,3,4,inf\n", `line 5: "inf", in column v, is not finite`},
		{clean + "1,,3,4,5\n", "line 5: column x has no value"},
		{clean + "#REF!,2,3,4,5\n", `line 5: "#REF!", in column t`},
		{clean + "1,2,3,\"4,5\n", "line 5: a quote is opened and never closed"},
		{clean + "0,0.3,0.2,1,1\n", "line 5: t = 0, x = 0.3, y = 0.2 already stands on line 3"},
		{"t,x,y,u,v\n0,0,0,,NaN\n", "every vector is missing"},
		{"x,y,u,v\n0,0,1,1\n0,0,1,1\n1,0,1,1\n", "line 4: the point (1, 0) is out of turn"},
		{"x,y,u,v\n0,0,1,1\n1,0,1,1\n0,0,1,1\n", "the last frame has 1 of 2 points"},
		{scattered, "frames must share their points"},
	} {
		got := show(read(c.text, piv.Settings{Interval: 1}))
		if !strings.HasPrefix(got, "m.csv: ") || !strings.Contains(got, c.want) {
			t.Errorf("got %.200s, want %q", got, c.want)
		}
	}
}

// The t and x of a row of probes form a grid, as the x and y of a bare OpenPIV file do.
func TestARowOfProbesIsNoBareGrid(t *testing.T) {
	rake := func(slope, v float64) (text string) {
		for k := range 20 {
			time, x := float64(k%5)/10, float64(k/5)/10
			text += fmt.Sprintf("%g,%g,%g,%g,%g\n", time, x, 0.2+slope*x, 1+time, v*time)
		}
		return text
	}
	for _, slope := range []float64{0, 0.5} {
		if got := show(read(rake(slope, 0.3), piv.Settings{Raw: true})); !strings.Contains(got, "row of probes") {
			t.Errorf("slope %g: got %.200s", slope, got)
		}
	}
	// A v of zero could be a column of flags.
	s, err := read(rake(0, 0), piv.Settings{Raw: true})
	if err != nil || !strings.Contains(fmt.Sprint(s.Warnings), "row of probes") {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestRowsInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := &piv.Series{
			Points: []mesh.Point{{X: 1, Y: -1}, {X: 0, Y: 2}, {X: 3, Y: 2}}, Times: []float64{-1, 0.25, 7},
		}
		var rows []string
		for k, time := range want.Times {
			values := rapid.SliceOfN(rapid.Float64Range(-1e9, 1e9), 6, 6).Draw(t, "values")
			for i, p := range want.Points {
				if i != k && rapid.Bool().Draw(t, "absent") {
					values[2*i], values[2*i+1] = math.NaN(), math.NaN()
				} else {
					rows = append(rows, fmt.Sprintf("%g;%g;%g;%g;%g\n", time, p.X, p.Y, values[2*i], values[2*i+1]))
				}
			}
			want.Values = append(want.Values, values)
		}
		text := "t;x;y;u;v\n" + strings.Join(rapid.Permutation(rows).Draw(t, "rows"), "")
		if rapid.Bool().Draw(t, "commas") {
			text = strings.ReplaceAll(text, ".", ",")
		}
		if got := show(read(text, piv.Settings{})); got != show(want, nil) {
			t.Fatalf("got %s, want %s", got, show(want, nil))
		}
	})
}

func TestQueriesKeepTheirOrder(t *testing.T) {
	got, err := piv.ReadQueries(t.Context(), "q.csv",
		strings.NewReader("y,x,t,u\n1,2,3,a\n\n0,0,0,b\n1,2,3,c\n"), piv.Settings{})
	p := mesh.Point{X: 2, Y: 1}
	if want := []piv.Query{{3, p, 2}, {Line: 4}, {3, p, 5}}; !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestOneComponentAndThousands(t *testing.T) {
	s, err := read("t;x;y;u;v\n0;1,200.5;0;3,000;\n", piv.Settings{})
	got := show(s, err)
	wantWarnings := []string{"No vector has a value for v."}
	if got != "[{1200.5 0}] [0] [[3000 NaN]]" || !slices.Equal(s.Warnings, wantWarnings) {
		t.Errorf("got %s from %+v", got, s)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := piv.Read(ctx, "m.csv", strings.NewReader(clean), piv.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnotherProgramsTable(t *testing.T) {
	s, err := piv.ReadFile(t.Context(), shared.Path(t, "data/wake/piv-dense.csv"), piv.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if len(s.Points) != 280 || s.Points[1] != (mesh.Point{X: 0.33, Y: 0.07}) ||
		s.Values[0][3] != 0.3941 || len(s.Warnings) > 0 {
		t.Errorf("got %d points, starting %v with %v; %v", len(s.Points), s.Points[:2], s.Values[0][:4], s.Warnings)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(clean, 0.0)
	f.Add(`"`, 0.0)
	f.Add("title\nframe;x [mm];y;u;v\n;mm;m;;\n1;\"1,5\";2;1.234,5;NaN\n", 0.1)
	f.Add("# x y u v\n0 0 1 1\n0 0 2 2\n", 1.0)
	f.Fuzz(func(t *testing.T, text string, interval float64) {
		if s, err := read(text, piv.Settings{Interval: interval}); err == nil {
			checkShape(t, s)
		}
	})
}

func checkShape(t *testing.T, s *piv.Series) {
	for k, values := range s.Values {
		if len(values) != 2*len(s.Points) || s.NX > 0 && s.NX*s.NY != len(s.Points) ||
			k > 0 && !(s.Times[k] > s.Times[k-1]) {
			t.Fatalf("frame %d of %s", k, show(s, nil))
		}
	}
}

// BenchmarkRead reads a million rows: 100 frames of 10,000 vectors.
func BenchmarkRead(b *testing.B) {
	data := []byte("t,x,y,u,v\n")
	for i := range 1_000_000 {
		data = fmt.Appendf(data, "%.7f,%.3f,%.3f,%.4f,%.4f\n", float64(i/10_000)/70,
			float64(i%100)/250, float64(i/100%100)/250, math.Sin(float64(i)), math.Cos(float64(i)))
	}
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := piv.Read(b.Context(), "m.csv", bytes.NewReader(data), piv.Settings{}); err != nil {
			b.Fatal(err)
		}
	}
}
