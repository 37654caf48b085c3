package piv_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rodas/io/piv"
	"rodas/testcases/shared"
)

func arrayFiles(t testing.TB) []string {
	files, _ := filepath.Glob("testdata/arrays/*")
	files = slices.DeleteFunc(files, func(path string) bool { return strings.HasSuffix(path, ".py") })
	if len(files) < 19 {
		t.Fatalf("there are only %q", files)
	}
	return files
}

func TestArraysOfEveryFormat(t *testing.T) {
	t.Parallel()
	columns := map[string]string{"table.npy": "t=array:0,x=array:1,y=array:2,u=array:3,v=array:4"}
	columns["table.mat"] = with(columns["table.npy"], "array", "data")
	for _, path := range arrayFiles(t) {
		name := filepath.Base(path)
		settings := piv.Settings{Columns: columns[name]}
		if strings.HasPrefix(name, "session") || name == "structures.mat" {
			settings.Interval = 0.5
		}
		s, err := piv.ReadFile(t.Context(), path, settings)
		if err != nil || s.NX != 3 || s.NY != 3 || !slices.Equal(s.Times, []float64{0, 0.5}) || s.YDown {
			t.Errorf("%s: %v, %+v", name, err, s)
			continue
		}
		masked := name == "masked.h5" || name == "kept.h5"
		unlabelled := strings.HasPrefix(name, "plain") || name == "stacked.npz"
		if (len(s.Warnings) == 1) != (masked || unlabelled) || len(s.Warnings) > 1 {
			t.Errorf("%s: %q", name, s.Warnings)
		}
		for frame, values := range s.Values {
			for i, p := range s.Points {
				u := 100*s.Times[frame] + p.X + 10*p.Y + 0.5
				if masked && i == 0 {
					u = math.NaN()
				}
				if fmt.Sprint(values[2*i:][:2], p) != fmt.Sprintf("[%v %v] {%d %d}", u, -u, 1+i%3, 5+i/3) {
					t.Fatalf("%s: %s", name, show(s, nil))
				}
			}
		}
	}
}

func TestColumnsAreListed(t *testing.T) {
	dir := folder(t, map[string]string{
		"a1.csv": "title\na,b,b,d\n" + squareRows, "a2.csv": "title\na,b,b,d\n" + squareRows,
	})
	for path, want := range map[string]string{
		dir:                         "[{a 1   3   1} {b 1   1   2} {3 1.5   3.5   5.5} {d 2   4   6}]",
		"testdata/arrays/table.mat": "[{data 18 × 5} {data:0 a part of data} ",
	} {
		columns, err := piv.ListColumns(t.Context(), []string{path}, piv.Settings{})
		if !strings.HasPrefix(fmt.Sprint(columns),
			want) {
			t.Errorf("%s: %v, %v", path, columns, err)
		}
	}
}

// smallVC7 is a field of 2 × 2 vectors: none, a first choice, a second and one that was filled in.
func smallVC7() []byte {
	file := make([]byte, 256)
	_, _ = binary.Encode(file, binary.LittleEndian, struct {
		Version, Packing, Kind, Sparse int16
		NX, NY, NZ, Frames             int32
		Scalars, Spacing               int16
	}{Kind: 1, NX: 2, NY: 2, NZ: 1, Frames: 1, Spacing: 8})
	file, _ = binary.Append(file, binary.LittleEndian, []float32{0, 1, 2, 5})
	for plane := range 8 {
		file, _ = binary.Append(file, binary.LittleEndian, slices.Repeat([]float32{float32(plane + 1)}, 4))
	}
	for kind, text := range []string{1: "0.5 10\x00mm\x00", 2: "-0.5 10\x00mm\x00", 4: "2 0\x00m/s\x00",
		6: "AcqTimeSeries0=500000 \xb5s"} {
		if text != "" {
			file, _ = binary.Append(file, binary.LittleEndian, []int32{int32(kind), int32(len(text))})
			file = append(file, text...)
		}
	}
	return append(file, 0, 0, 0, 0)
}

func TestVC7(t *testing.T) {
	const want = "[{0.012 0.004} {0.016 0.004} {0.012 0.008} {0.016 0.008}] [0.5] [[6 -8 14 -16 NaN NaN 2 -4]]"
	file := string(smallVC7())
	if got := show(read(file, piv.Settings{})); got != want {
		t.Errorf("got %s", got)
	}
	for n := range len(file) {
		if _, err := read(file[:n], piv.Settings{}); err == nil {
			t.Errorf("%d of its %d bytes pass for the whole", n, len(file))
		}
	}
}

func TestVC7EqualsAnotherProgramsReading(t *testing.T) {
	ours, err := piv.ReadFile(t.Context(), shared.Path(t, "data/binary/dtau04.vc7"), piv.Settings{Raw: true})
	if err != nil {
		t.Fatal(err)
	}
	settings := piv.Settings{Raw: true, Columns: "u=U0,v=V0"}
	theirs, err := piv.ReadFile(t.Context(), shared.Path(t, "data/binary/dtau04-piv2hdf.hdf"), settings)
	if err != nil {
		t.Fatal(err)
	}
	if invalid, _, _ := summarise(ours); invalid != 252 || fmt.Sprint(ours.Values[0]) != fmt.Sprint(theirs.Values[0]) {
		t.Errorf("%d vectors are invalid, and the two begin\n%v\n%v",
			invalid, ours.Values[0][:140], theirs.Values[0][:140])
	}
	if !slices.Equal(theirs.Times, []float64{0, 0.1, 0.2, 0.3}) {
		t.Errorf("the times are %v", theirs.Times)
	}
}

// PIVview's own export of the mean of eight frames is the reference for the grid and its orientation.
func TestPIVviewNetCDFHasTheOrientationOfItsTextExport(t *testing.T) {
	one, err := piv.ReadFile(t.Context(), shared.Path(t, "data/binary/pivview.nc"), piv.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	mean, err := piv.ReadFile(t.Context(), shared.Path(t, "data/piv/pivview-avg.dat"), piv.Settings{})
	if err != nil || one.NX != 31 || one.NY != 15 {
		t.Fatal(err, one.NX, one.NY)
	}
	var product, ours, theirs float64
	for i, p := range one.Points {
		if math.Hypot(p.X-mean.Points[i].X, p.Y-mean.Points[i].Y) > 1e-6 {
			t.Fatalf("point %d lies at %v, not at %v", i, p, mean.Points[i])
		}
	}
	for i, x := range one.Values[0] {
		product, ours, theirs = product+x*mean.Values[0][i], math.Hypot(ours, x), math.Hypot(theirs, mean.Values[0][i])
	}
	if correlation := product / ours / theirs; !(correlation > 0.9) {
		t.Errorf("their correlation is %.3f", correlation)
	}
}

func fuzzBinary(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed, "")
		f.Add(seed, "x=data:1,y=data:2,u=array:3,v=v:0")
	}
	f.Fuzz(func(t *testing.T, data []byte, columns string) {
		path := filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		_, _ = piv.ListColumns(t.Context(), []string{path}, piv.Settings{})
		if s, err := piv.ReadFile(t.Context(), path, piv.Settings{Interval: 1, Columns: columns}); err == nil {
			checkShape(t, s)
		}
	})
}

// starting returns the files of arrays that begin with one of some signatures.
func starting(f *testing.F, starts ...string) (seeds [][]byte) {
	for _, path := range arrayFiles(f) {
		data, _ := os.ReadFile(path)
		if slices.ContainsFunc(starts, func(start string) bool { return bytes.HasPrefix(data, []byte(start)) }) {
			seeds = append(seeds, data)
		}
	}
	return seeds
}

func FuzzMATLAB(f *testing.F) { fuzzBinary(f, starting(f, "MATLAB 5")...) }
func FuzzNetCDF(f *testing.F) { fuzzBinary(f, starting(f, "CDF")...) }
func FuzzNumPy(f *testing.F)  { fuzzBinary(f, starting(f, "PK", "\x93NUMPY")...) }
func FuzzHDF5(f *testing.F)   { fuzzBinary(f, starting(f, "\x89HDF", "MATLAB 7.3")...) }
func FuzzVC7(f *testing.F)    { fuzzBinary(f, smallVC7()) }
