package testcases_test

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// sheddingOf simulates a case of one run.
func sheddingOf(t *testing.T, definition, mesh string) forces {
	path := filepath.Join(t.TempDir(), "p.h5")
	rodas(t, "new", path, "--case", definition, "--mesh", mesh)
	rodas(t, "simulate", path)
	s := ask[forces](t, "forces", path, "train-001")
	t.Logf("%s: St %.4f, mean C_D %.4f", definition, s.Strouhal, s.MeanCd)
	return s
}

func TestValidationOfAGeometryInWater(t *testing.T) {
	validating(t)
	water, builtIn := sheddingOf(t, "geometry/water.toml", "standard"), sheddingOf(t, "dfg/dfg-2d2.toml", "standard")
	atMost(t, "St against the DFG's", math.Abs(water.Strouhal/0.30184-1), 0.01)
	atMost(t, "St against the built-in mesh's", math.Abs(water.Strouhal/builtIn.Strouhal-1), 0.003)
	atMost(t, "C_D against the built-in mesh's", math.Abs(water.MeanCd/builtIn.MeanCd-1), 0.003)
}

// Qu, Norberg, Davidson, Peng and Wang (2013) give St 0.1660 and C_D 1.326 in a square of 60 diameters.
func TestValidationOfAnOpenStream(t *testing.T) {
	validating(t)
	s := sheddingOf(t, "geometry/open.toml", "coarse")
	atMost(t, "St against the published", math.Abs(s.Strouhal/0.1660-1), 0.015)
	atMost(t, "C_D against the published", math.Abs(s.MeanCd/1.326-1), 0.02)
}

// The worked example of docs/geometry.md.
func TestGeometryOfASquareToReconstruction(t *testing.T) {
	t.Parallel()
	const definition = "geometry/square.toml"
	text, err := os.ReadFile(definition)
	must(t, err)
	if doc, err := os.ReadFile("../docs/geometry.md"); err != nil || !bytes.Contains(doc, text) {
		t.Errorf("docs/geometry.md does not show %s (%v)", definition, err)
	}
	text = bytes.Replace(text, []byte("runs = 14"), []byte("runs = 7"), 1) // so that one core takes them all
	text = append(text, "\n[solver]\ntime_step = 0.04\nsettled = 5e-4\n"...)
	path, quicker := filepath.Join(t.TempDir(), "square.h5"), filepath.Join(t.TempDir(), "square.toml")
	must(t, os.WriteFile(quicker, text, 0o666))
	rodas(t, "new", path, "--case", quicker, "--mesh", "coarse")
	rodas(t, "simulate", path)
	rodas(t, "basis", path, "--no-mesh-check")
	rodas(t, "measure", path, "test-001", "--name", "piv", "--noise", "0.01")
	r := ask[assimilated](t, "assimilate", path, "piv", "--name", "flow")
	atMost(t, "error between samples", r.Errors.Between, 0.002)
	atMost(t, "error in Re", math.Abs(r.Parameters["reynolds"]/103-1), 0.005)
	drag := ask[forces](t, "forces", path, "flow").MeanDrag
	trueDrag := ask[forces](t, "forces", path, "test-001").MeanDrag
	atMost(t, "error in drag", math.Abs(drag/trueDrag-1), 0.002)

	change := func(from, to string) (string, error) {
		file := filepath.Join(t.TempDir(), "square.toml")
		must(t, os.WriteFile(file, bytes.Replace(text, []byte(from), []byte(to), 1), 0o666))
		out, err := exec.Command(program(), "case", path, file).CombinedOutput()
		return string(out), err
	}
	if out, err := change("[32, 20]", "[32, 21]"); err == nil || !strings.Contains(out, "make a new project") {
		t.Errorf("another geometry was not refused: %s", out)
	}
	makesStale := map[string]bool{`inflow = "uniform"`: true, `wall_type = "slip"`: true, `inflow = "parabolic"`: false}
	for keys, stale := range makesStale {
		out, err := change("[test]", "[boundaries]\n"+keys+"\n[test]")
		if err != nil || strings.Contains(out, "stale") != stale {
			t.Errorf("with %s: %v\n%s", keys, err, out)
		}
	}
}

// A clockwise mesh in millimetres, with its own names, curves in two groups and a point in none.
func TestGeometryFromAUsersMesh(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write := func(name, text string) string {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
		return filepath.Join(dir, name)
	}
	meshed := func(name, groups string) string {
		geo := write(name+".geo", `Point(1)={0,0,0,4}; Point(2)={0,20,0,4}; Point(3)={60,20,0,4}; Point(4)={60,0,0,4};
Point(5)={99,99,0,4};
Line(1)={1,2}; Line(2)={2,3}; Line(3)={3,4}; Line(4)={4,1}; Curve Loop(1)={1:4}; Plane Surface(1)={1};
Physical Curve("Inlet")={1}; Physical Curve("outlet")={3}; Mesh.SaveAll=1;`+groups+"\n")
		must(t, quietly("gmsh", "-2", geo))
		return filepath.Join(dir, name+".msh")
	}
	const plain = "[fluid]\ndensity = 998\nviscosity = 1e-3\n[reference]\nlength = 0.02\n[training]\n" +
		"reynolds_range = [10, 20]\n"
	named := plain + "[boundaries]\ninlet = \"Inlet\"\n"
	whole, open := meshed("whole", `Physical Curve("walls")={1:4};`), meshed("open", `Physical Curve("walls")={2};`)
	for _, c := range []struct {
		text, mesh, unit string
		made             bool
		says             string
	}{
		{plain, whole, "mm", false, `did you mean "Inlet"?`},
		{named, open, "mm", false, "from (0, 0) to (0.06, 0) is in no physical group"},
		{named, whole, "m", true, "another unit"},
		{named, whole, "mm", true, "no forces"},
	} {
		target := filepath.Join(t.TempDir(), "p.h5")
		cmd := exec.Command(program(), "new", target, "--case",
			write("c.toml", c.text), "--mesh", c.mesh, "--mesh-unit", c.unit)
		out, err := cmd.CombinedOutput()
		doubtsUnit := strings.Contains(string(out), "another unit")
		if (err == nil) != c.made || !strings.Contains(string(out), c.says) || doubtsUnit != (c.unit == "m") {
			t.Errorf("%v: %s\nwant %s", err, out, c.says)
		}
	}
}
