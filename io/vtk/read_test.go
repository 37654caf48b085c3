package vtk

import (
	"encoding/base64"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"rodas/io/surface"
)

// samples has VTK and meshio write one flow in all their encodings.
func samples(t testing.TB) []string {
	dir := t.TempDir()
	if out, err := exec.Command("/usr/bin/python3", "testdata/write_all.py", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*.*"))
	if len(paths) < 100 {
		t.Fatalf("only %d files were written", len(paths))
	}
	return paths
}

func TestEveryEncoding(t *testing.T) {
	for _, path := range samples(t) {
		name := filepath.Base(path)
		s, err := ReadFile(path)
		if err != nil {
			t.Error(err)
			continue
		}
		if axes, err := s.Plane(); err != nil || axes != [2]int{0, 1} || math.Abs(s.Area()-6) > 1e-12 {
			t.Errorf("%s: the plane is %v, the area %g: %v", name, axes, s.Area(), err)
		}
		fields := 2
		if strings.HasPrefix(name, "vtk") {
			fields += 10
			hasTime := !strings.Contains(name, "pieces") && !strings.Contains(name, "parallel")
			if hasTime && (s.Time == nil || *s.Time != 2.5) {
				t.Errorf("%s: the time is %v", name, s.Time)
			}
		}
		for _, f := range s.Fields {
			if want := expected(s, f); want != nil {
				fields--
				if !slices.Equal(f.Values, want) {
					t.Errorf("%s: %s is %v, not %v", name, f.Name, f.Values, want)
				}
			}
		}
		if fields != 0 {
			t.Errorf("%s has the fields %q", name, s.FieldNames())
		}
	}
}

func expected(s *surface.Surface, f surface.Field) (want []float64) {
	switch {
	case f.Name == "velocity":
		for _, p := range s.Points {
			want = append(want, 1+2*p[0], 3*p[1]-p[0], 0)
		}
	case f.Name == "centre" && f.OnCells:
		xs := map[int32][]float64{}
		for i, tri := range s.Triangles {
			xs[s.Owners[i]] = append(xs[s.Owners[i]], s.Points[tri[0]][0], s.Points[tri[1]][0], s.Points[tri[2]][0])
		}
		want = slices.Clone(f.Values) // for the cells without area
		for cell, x := range xs {
			want[cell] = (slices.Min(x) + slices.Max(x)) / 2
		}
	case strings.HasPrefix(f.Name, "as u"):
		want = slices.Repeat([]float64{100}, len(s.Points))
	case strings.HasPrefix(f.Name, "as "):
		want = slices.Repeat([]float64{-100}, len(s.Points))
	}
	return want
}

const (
	legacyHead     = "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n"
	legacyTriangle = legacyHead + "POINTS 3 float\n0 0 0 1 0 0 0 1 0\n"
)

func claiming(points, compressor string, header ...uint32) string {
	raw, _ := binary.Append(nil, binary.LittleEndian, header)
	return `<VTKFile type="UnstructuredGrid" compressor="` + compressor +
		`"><UnstructuredGrid><Piece NumberOfPoints="` + points +
		`"><Points><DataArray type="Float32" NumberOfComponents="3" format="binary">` +
		base64.StdEncoding.EncodeToString(raw) +
		`</DataArray></Points></Piece></UnstructuredGrid></VTKFile>`
}

func TestBadFilesAreRefusedCheaply(t *testing.T) {
	const zlib = "vtkZLibDataCompressor"
	for _, c := range [][2]string{
		{claiming("9000000000", "", 12), "200 million"},
		{claiming("-1", "", 12), "no count"},
		{claiming("50000000", "", 600_000_000), "end too soon"},
		{claiming("50000000", zlib, 1, 600_000_000, 0, 4, 0), "claims to pack"},
		{claiming("50000000", zlib, 600_000_000, 1, 0, 4), "end too soon"},
		{claiming("1", zlib, 1, 4_000_000_000, 0, 4, 0), "where 12 are needed"},
		{claiming("1", zlib, 1, 12, 0, 4, 0), "block 1 is damaged"},
		{legacyHead + "POINTS 50000000 double\n0 0 0", "line 5, in POINTS: 150000000 numbers are announced"},
		{legacyHead + "POINTS 1 double\n0 0,5 0", `line 6, in POINTS: "0,5" is not a number`},
		{legacyHead + "DATASET STRUCTURED_POINTS DIMENSIONS 4000 4000 1", "no field of that size"},
		{legacyTriangle + "CELLS 1 4\n3 0 1 3\nCELL_TYPES 1\n5", "names point 3"},
		{legacyTriangle + "CELLS 1 5\n4 0 1 2 2\nCELL_TYPES 1\n12", "save a slice"},
		{
			legacyTriangle + "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\nPOINT_DATA 2\nSCALARS p float\n1 2",
			`"p" has 2 values`,
		},
		{legacyTriangle, "no triangles"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := parse([]byte(c[0]), nil)
		runtime.ReadMemStats(&after)
		used := after.TotalAlloc - before.TotalAlloc
		if err == nil || !strings.Contains(err.Error(), c[1]) || used > 1<<20 {
			t.Errorf("want %q; got %v, after allocating %d bytes", c[1], err, used)
		}
	}
}

func TestPiecesMustBeRegularFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.pvtu")
	for source, want := range map[string]string{
		".": "not a regular file", "a.pvtu": "cannot itself be a parallel file",
	} {
		piece := `<Piece Source="` + source + `"/>`
		text := `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>` + piece + `</PUnstructuredGrid></VTKFile>`
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", source, err)
		}
	}
}

var collections = []string{
	`<VTKFile type="Collection"><Collection><DataSet timestep="10" file="b"/>` +
		`<DataSet timestep="2e0" file="a"/></Collection></VTKFile>`,
	`{"file-series-version": "1.0", "files": [{"name": "b", "time": 10}, {"name": "a", "time": 2}]}`,
}

func TestCollectionsSortByTime(t *testing.T) {
	for _, text := range collections {
		e, err := parseCollection([]byte(text))
		if err != nil || !IsCollection([]byte(text)) || len(e) != 2 ||
			e[0].Path != "a" || *e[0].Time != 2 || *e[1].Time != 10 {
			t.Errorf("%s gives %v, %v", text, e, err)
		}
	}
}

func fuzzParse(f *testing.F, patterns ...string) {
	for _, path := range samples(f) {
		if slices.ContainsFunc(patterns, func(p string) bool { return strings.Contains(filepath.Base(path), p) }) {
			data, err := os.ReadFile(path)
			if err != nil {
				f.Fatal(err)
			}
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := parse(data, nil)
		if err == nil && (s.Area() < 0 || len(s.Owners) != len(s.Triangles) || int(slices.Max(s.Owners)) >= s.Cells) {
			t.Errorf("%+v", s)
		}
	})
}

func FuzzXML(f *testing.F)    { fuzzParse(f, "32-Little", "default", "UInt64") }
func FuzzLegacy(f *testing.F) { fuzzParse(f, ".vtk") }

func FuzzCollection(f *testing.F) {
	for _, text := range collections {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if entries, err := parseCollection(data); err == nil && len(entries) == 0 {
			t.Error("an empty collection was accepted")
		}
	})
}
