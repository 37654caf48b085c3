package gmsh_test

import (
	"encoding/binary"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"rodas/io/gmsh"
	"rodas/testcases/shared"
)

const (
	// A quadrangle with a reflex corner at node 2, of area 1.
	dart = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 1 0\n3 2 0 0\n40 1 2 0\n$EndNodes\n" +
		"$Elements\n2\n1 1 2 5 1 1 2\n2 3 0 1 2 3 40\n$EndElements\n"
	triangle = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 4 0\n$EndEntities\n" +
		"$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n2 0 0\n0 1 0\n$EndNodes\n$Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n" +
		"$EndElements\n"
)

// binaryTriangle returns a triangle of area 1 as binary MSH 4.1.
func binaryTriangle(order binary.AppendByteOrder, claimedNodes uint64) string {
	ints := func(values ...uint32) (b []byte) {
		for _, v := range values {
			b = order.AppendUint32(b, v)
		}
		return b
	}
	sizes := func(values ...uint64) (b []byte) {
		for _, v := range values {
			b = order.AppendUint64(b, v)
		}
		return b
	}
	one, two := math.Float64bits(1), math.Float64bits(2)
	elements := string(sizes(1, 1, 1, 1)) + string(ints(2, 1, 2)) + string(sizes(1, 1, 1, 2, 3))
	return "$MeshFormat\n4.1 1 8\n" + string(ints(1)) + "\n$EndMeshFormat\n$Nodes\n" +
		string(sizes(1, claimedNodes, 1, 3)) + string(ints(2, 1, 0)) +
		string(sizes(3, 1, 2, 3, 0, 0, 0, two, 0, 0, 0, one, 0)) +
		"\n$EndNodes\n$Elements\n" + elements + "\n$EndElements\n"
}

func TestSmallFiles(t *testing.T) {
	for name, text := range map[string]string{
		"dart": dart, "triangle": triangle,
		"windows":       "\ufeff" + strings.ReplaceAll(triangle, "\n", "\r\n"),
		"comments":      "$Comments\n$Nodes\n$EndComments\n" + dart + "$Periodic\n0\n$EndPeriodic",
		"little-endian": binaryTriangle(binary.LittleEndian, 3),
		"big-endian":    binaryTriangle(binary.BigEndian, 3),
	} {
		if f, err := gmsh.Parse(name, []byte(text)); err != nil {
			t.Error(err)
		} else if area := f.Mesh.Area(); area != 1 {
			t.Errorf("%s: the area is %g", name, area)
		}
	}
}

func TestFilesThatGmshWrites(t *testing.T) {
	if _, err := exec.LookPath("gmsh"); err != nil {
		t.Skip("skipped: the gmsh program is not installed")
	}
	groups := map[string]int{"in flow": 2, "walls": 8, "floor": 4, "7": 2, "fluid": 12, "7 (surface)": 4, "corner": 1}
	lengths := map[string]float64{"in flow": 1, "walls": 4, "floor": 2, "7": 1}
	for options, format := range map[string]string{
		"-format msh22":                                "2.2",
		"-format msh22 -bin -order 2":                  "2.2 binary",
		"-format msh22 -order 3 -save_parametric":      "2.2",
		"-format msh41 -order 2 -save_all":             "4.1",
		"-format msh41 -bin -order 5 -save_parametric": "4.1 binary",
		"-format msh41 -bin -part 2":                   "4.1 binary",
	} {
		path := filepath.Join(t.TempDir(), "channel.msh")
		args := append(strings.Fields(options), "-2", "testdata/channel.geo", "-o", path)
		if out, err := exec.Command("gmsh", args...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", options, err, out)
		}
		f, err := gmsh.ReadFile(path)
		if err != nil {
			t.Errorf("%s: %v", options, err)
			continue
		}
		m, got := f.Mesh, map[string]float64{}
		for _, b := range m.Boundaries {
			sum := 0.0
			for _, e := range b.Edges {
				sum += math.Hypot(m.Nodes[e[0]].X-m.Nodes[e[1]].X, m.Nodes[e[0]].Y-m.Nodes[e[1]].Y)
			}
			got[b.Name] = math.Round(sum*1e9) / 1e9
		}
		if f.Format != "Gmsh MSH "+format || len(m.Nodes) != 15 ||
			len(m.Triangles) != 16 || math.Abs(m.Area()-2) > 1e-9 ||
			!maps.Equal(f.Groups, groups) || !maps.Equal(got, lengths) {
			t.Errorf("%s: %s, %d nodes, %d triangles, area %g, groups %v, lengths %v",
				options, f.Format, len(m.Nodes), len(m.Triangles), m.Area(), f.Groups, got)
		}
	}
}

func TestOtherProjectsFiles(t *testing.T) {
	for _, c := range []struct {
		name                         string
		nodes, triangles, boundaries int
		area                         float64
	}{
		{"data/meshes/square.msh", 109, 184, 3, 1},
		{"data/meshes/square_bin_physnames.msh", 142, 242, 4, 1},
		{"data/meshes/insulated-4.1.msh", 67, 111, 1, 27.854364},
		{"data/meshes/cylinder_stokes.msh", 171, 293, 0, 48.4504709},
		{"baseline/cylinder-6k.msh", 6422, 12367, 4, 0.894149172},
	} {
		f, err := gmsh.ReadFile(shared.Path(t, c.name))
		if err != nil {
			t.Fatal(err)
		}
		if m := f.Mesh; len(m.Nodes) != c.nodes || len(m.Triangles) != c.triangles ||
			len(m.Boundaries) != c.boundaries || math.Abs(m.Area()/c.area-1) > 1e-7 {
			const format = "%s: %d nodes, %d triangles, area %.9g, groups %v"
			t.Errorf(format, c.name, len(m.Nodes), len(m.Triangles), m.Area(), f.Groups)
		}
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	with := func(old, new string) string { return strings.Replace(dart, old, new, 1) }
	for _, c := range []struct{ text, want string }{
		{"", "the file is empty"},
		{"Point(1) = {0, 0, 0};", "this is no Gmsh mesh"},
		{with("2.2", "4"), `line 2: MSH version "4" is not supported`},
		{with("\n4\n", "\n4000000000\n"), "line 5: $Nodes claims 4000000000 nodes"},
		{binaryTriangle(binary.LittleEndian, 1<<60), "byte 55: $Nodes claims 1152921504606846976 nodes"},
		{with("\n4\n", "\n3\n"), `line 9: found "40" in place of $EndNodes`},
		{with("2 1 1 0", "2 1,5 1 0"), `line 7: $Nodes has "1,5" where a number belongs`},
		{with("2 1 1 0", "2 nan 1 0"), "line 7: node 2 is at (NaN, 1, 0)"},
		{with("2 1 1 0", "1 1 1 0"), "line 7: node 1 is defined twice"},
		{with("2 1 1 0", "2 1 1 1"), "must lie in the x-y plane"},
		{with("3 40\n", "3 4\n"), "line 14: an element names node 4,"},
		{with("2 3 0 1", "2 4 0 1"), "line 14: the mesh has 3D elements"},
		{with("2 3 0 1 2 3 40", "2 15 0 1"), "Physical Surface"},
		{strings.Replace(triangle, "1 3 1 3", "1 4 1 3", 1), "claims 4 nodes, but holds 3"},
	} {
		_, err := gmsh.Parse("m.msh", []byte(c.text))
		if err == nil || !strings.HasPrefix(err.Error(), "m.msh: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if _, err := gmsh.ReadFile("absent.msh"); !os.IsNotExist(err) {
		t.Errorf("got %v", err)
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	for _, text := range []string{dart, triangle, binaryTriangle(binary.LittleEndian, 3)} {
		for n := range len(text) - 1 {
			if _, err := gmsh.Parse("m.msh", []byte(text[:n])); err == nil {
				t.Errorf("read %q", text[:n])
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{dart, triangle, binaryTriangle(binary.LittleEndian, 3),
		"$MeshFormat\n2.2 1 8\n\x01\x00\x00\x00\n$EndMeshFormat\n$PhysicalNames\n1\n1 5 \"a\"\n$EndPhysicalNames\n" +
			"$Elements\n1\n\x0f\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\n" +
			"$EndElements\n",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := gmsh.Parse("fuzz.msh", data); err == nil && !(file.Mesh.Area() > 0) {
			t.Errorf("the area is %g", file.Mesh.Area())
		}
	})
}
