package gmsh_test

import (
	"math"
	"testing"

	"rodas/io/gmsh"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// A mesh must fill its outline, less its shapes, and each group must be as long as its part of that.
func TestOutlinesAndSectionsAreMeshed(t *testing.T) {
	at := func(x, y float64) mesh.Point { return mesh.Point{X: x, Y: y} }
	nozzle := geometry.Channel{Box: mesh.Box{Min: at(-4, 0), Max: at(4, 2)}, Axisymmetric: true}
	nozzle.Outline = geometry.Between([]mesh.Point{at(-4, 0), at(4, 0)},
		[]mesh.Point{at(-4, 1), at(0, 1), at(0, 2), at(4, 2)}, true)
	nozzle.Smooth = []string{"inlet", "outlet", "axis"}
	nozzle.Shapes = []geometry.Shape{{Kind: geometry.Circle, Centre: at(2, 0), Diameter: 1, Name: "ball"}}
	foil := geometry.Channel{Box: mesh.Box{Max: at(3, 2)}}
	foil.Shapes = []geometry.Shape{{Kind: geometry.NACA, Code: "0012", Centre: at(1, 1), Chord: 1, Attack: 10}}
	for name, c := range map[string]struct {
		geometry.Channel
		area    float64
		lengths map[string]float64
	}{
		"nozzle": {nozzle, 12 - math.Pi/8,
			map[string]float64{"inlet": 1, "outlet": 2, "walls": 9, "axis": 7, "ball": math.Pi / 2}},
		"foil": {foil, 6 - 0.0817, map[string]float64{"inlet": 2, "outlet": 2, "walls": 6, "obstacle": 2.039}},
	} {
		m, err := gmsh.Generate(t.Context(), c.Channel, gmsh.Settings{Coarseness: 3})
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(m.Area()-c.area) > 0.003 ||
			len(m.Boundaries) != len(c.lengths) || m.Axisymmetric != c.Axisymmetric {
			t.Errorf("the %s has the area %g, and %d groups", name, m.Area(), len(m.Boundaries))
		}
		for _, b := range m.Boundaries {
			length := 0.0
			for _, e := range b.Edges {
				length += math.Hypot(m.Nodes[e[0]].X-m.Nodes[e[1]].X, m.Nodes[e[0]].Y-m.Nodes[e[1]].Y)
			}
			if math.Abs(length-c.lengths[b.Name]) > 0.005 {
				t.Errorf("the %s's %s is %g long", name, b.Name, length)
			}
		}
	}
}
