package series_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rodas/io/series"
	"rodas/io/surface"
)

func instantsOf(t testing.TB, path string) (all []*surface.Surface, err error) {
	files, err := series.List([]string{path})
	for _, f := range files {
		err = errors.Join(err, f.Read(t.Context(), func(s *surface.Surface) error {
			all = append(all, series.Instants(s)...)
			return nil
		}))
	}
	return all, err
}

// foamToVTK interpolates the cells' values to the points by its own code.
func TestACaseOfOpenFOAMsEqualsWhatFoamToVTKMakesOfIt(t *testing.T) {
	want, err := instantsOf(t, "testdata/foam/vtk")
	if err != nil || len(want) != 2 {
		t.Fatal(len(want), err)
	}
	for _, form := range []string{"ascii", "binary"} {
		got, err := instantsOf(t, "testdata/foam/"+form)
		if err != nil || len(got) != 2 || series.ContentOf("testdata/foam/"+form) != series.Results {
			t.Fatal(form, len(got), err)
		}
		for j, s := range got {
			if *s.Time != *want[j].Time || math.Abs(s.Area()-3) > 1e-9 ||
				len(s.Points) != 35 || s.Fields[1].Name != "p [m2/s2]" {
				t.Fatalf("%s: %+v", form, s)
			}
			ours, theirs := valuesByPlace(s), valuesByPlace(want[j])
			for place, values := range theirs {
				for k, x := range values {
					if !(math.Abs(ours[place][k]-x) < 1e-5*max(1, math.Abs(x))) {
						t.Errorf("%s at %s: got %v, want %v", form, place, ours[place], values)
					}
				}
			}
		}
	}
}

func valuesByPlace(s *surface.Surface) map[string][3]float64 {
	velocity, _ := series.Velocity(s, [2]int{0, 1}, "")
	pressure, _ := series.Pressure(s, "")
	u, v, p := velocity[0].Scaled(1), velocity[1].Scaled(1), pressure.Scaled(1)
	values := map[string][3]float64{}
	for i, at := range s.Points {
		values[fmt.Sprintf("%.4f", at)] = [3]float64{u[i], v[i], p[i]}
	}
	return values
}

// dolfinx is laid out as that program writes it: the mesh once, and a series for each function.
const dolfinx = `<?xml version="1.0"?><!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>
<Xdmf Version="3.0" xmlns:xi="https://www.w3.org/2001/XInclude"><Domain>
<Grid Name="mesh" GridType="Uniform">
<Topology TopologyType="Quadrilateral"><DataItem Dimensions="1 4" Format="XML">0 1 2 3</DataItem></Topology>
<Geometry GeometryType="XY"><DataItem Dimensions="4 2" Format="XML">0 0 2 0 2 1 0 1</DataItem></Geometry></Grid>
<Grid Name="u" GridType="Collection" CollectionType="Temporal">
<Grid><xi:include xpointer="xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*[self::Topology or self::Geometry])"/>
<Time Value="0.5"/>
<Attribute Name="u" Center="Node"><DataItem Format="XML">1 2 0 1 2 0 1 2 0 1 2 0</DataItem></Attribute></Grid>
<Grid><Time Value="1"/>
<Attribute Name="u"><DataItem Format="XML">3 4 0 3 4 0 3 4 0 3 4 0</DataItem></Attribute></Grid></Grid>
<Grid Name="p" GridType="Collection" CollectionType="Temporal">
<Grid><Time Value="0.5"/><Attribute Name="p"><DataItem Format="XML">5 5 5 5</DataItem></Attribute></Grid>
<Grid><Time Value="1"/><Attribute Name="p"><DataItem Format="XML">6 6 6 6</DataItem></Attribute></Grid></Grid>
</Domain></Xdmf>`

func written(t testing.TB, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestXDMFJoinsItsFunctions(t *testing.T) {
	all, err := instantsOf(t, written(t, "flow.xdmf", dolfinx))
	var got []string
	for _, s := range all {
		got = append(got, fmt.Sprint(*s.Time, s.Area(), valuesByPlace(s)["[2.0000 1.0000 0.0000]"]))
	}
	if err != nil || fmt.Sprint(got) != "[0.5 2 [1 2 5] 1 2 [3 4 6]]" {
		t.Errorf("%v, %v", got, err)
	}
	checkpoint := strings.Replace(dolfinx, `Center="Node"`, `ItemType="FiniteElementFunction"`, 1)
	if _, err := instantsOf(t, written(t, "flow.xdmf", checkpoint)); err == nil ||
		!strings.Contains(err.Error(), "XDMFFile.write") {
		t.Errorf("a checkpoint: %v", err)
	}
}

// cube is the unit cube, with the field x + 2y + 4z, in the cells that are given.
func cube(cells, types string) string {
	lists := strings.Split(cells, ";")
	return fmt.Sprintf("# vtk DataFile Version 3.0\ncube\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 double\n"+
		"0 0 0 1 0 0 0 1 0 1 1 0 0 0 1 1 0 1 0 1 1 1 1 1\nCELLS %d %d\n%s\nCELL_TYPES %[1]d\n%[4]s\n"+
		"POINT_DATA 8\nSCALARS f double\nLOOKUP_TABLE default\n0 1 2 3 4 5 6 7\n",
		len(lists), len(strings.Fields(strings.Join(lists, " "))), strings.Join(lists, "\n"), types)
}

var cubes = []string{
	cube("8 0 1 3 2 4 5 7 6", "12"),
	cube("8 0 1 2 3 4 5 6 7", "11"),
	cube("6 0 1 3 4 5 7;6 0 3 2 4 7 6", "13 13"),
	cube("4 0 1 2 4;4 1 3 2 7;4 1 5 4 7;4 2 6 7 4;4 1 2 4 7", "10 10 10 10 10"),
	cube("5 0 1 3 2 7;5 0 1 5 4 7;5 0 2 6 4 7", "14 14 14"),
	cube("31 6 4 0 1 3 2 4 4 5 7 6 4 0 1 5 4 4 2 3 7 6 4 0 2 6 4 4 1 3 7 5", "42"),
	"# vtk DataFile Version 3.0\ncube\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\n" +
		"POINT_DATA 8\nSCALARS f double\nLOOKUP_TABLE default\n0 1 2 3 4 5 6 7\n",
	"VARIABLES = x y z f\nZONE N=8, E=1, F=FEBLOCK, ET=BRICK\n0 1 0 1 0 1 0 1\n0 0 1 1 0 0 1 1\n0 0 0 0 1 1 1 1\n" +
		"0 1 2 3 4 5 6 7\n1 2 4 3 5 6 8 7\n",
}

func TestEveryCutOfACubeIsASquareWithTheExactField(t *testing.T) {
	for _, text := range cubes {
		files, err := series.List([]string{written(t, "cube", text)})
		if err != nil {
			t.Fatal(err)
		}
		err = files[0].ReadSolid(t.Context(), func(solid *surface.Surface) error {
			if _, err := solid.Slice(&surface.Cut{At: 1.5}); !errors.Is(err, surface.ErrVolume) {
				t.Errorf("a plane beside the cube: %v", err)
			}
			for _, cut := range []*surface.Cut{nil, {Axis: 0, At: 0.3}, {Axis: 1, At: 0}, {Axis: 2, At: 1}} {
				s, err := solid.Slice(cut)
				if err != nil {
					return err
				}
				miss := math.Abs(s.Area() - 1)
				for i, p := range s.Points {
					miss = max(miss, math.Abs(s.Fields[0].Values[i]-p[0]-2*p[1]-4*p[2]))
				}
				if _, err := s.Plane(); err != nil || !(miss < 1e-12) {
					t.Errorf("%s\ncut by %v: off by %g, %v", text, cut, miss, err)
				}
			}
			return nil
		})
		if err != nil {
			t.Errorf("%s\n%v", text, err)
		}
	}
}

func checkSound(t *testing.T, path string) {
	all, err := instantsOf(t, path)
	for _, s := range all {
		if err == nil && (s.Check() != nil || len(s.Owners) != len(s.Triangles) || s.Area() < 0) {
			t.Fatalf("%+v", s)
		}
	}
}

func FuzzSolidsAndXDMF(f *testing.F) {
	for _, text := range append(cubes, dolfinx) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !strings.Contains(text, ":/") && !strings.Contains(text, "file") { // which would name other files
			checkSound(t, written(t, "result", text))
		}
	})
}

// FuzzOpenFOAM replaces one file of a case.
func FuzzOpenFOAM(f *testing.F) {
	names := []string{"0.05/U", "0.05/p"}
	for _, name := range []string{"points", "faces", "owner", "neighbour", "boundary"} {
		names = append(names, "constant/polyMesh/"+name)
	}
	originals := make([][]byte, len(names))
	for i, name := range names {
		for _, form := range []string{"binary", "ascii"} {
			originals[i], _ = os.ReadFile(filepath.Join("testdata/foam", form, name))
			f.Add(uint(i), originals[i])
		}
	}
	f.Fuzz(func(t *testing.T, replaced uint, data []byte) {
		dir := t.TempDir()
		for i, name := range names {
			path, content := filepath.Join(dir, name), originals[i]
			if uint(i) == replaced%uint(len(names)) {
				content = data
			}
			err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content, 0o666))
			if err != nil {
				t.Fatal(err)
			}
		}
		checkSound(t, dir)
	})
}
