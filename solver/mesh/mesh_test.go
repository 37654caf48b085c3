package mesh

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestNewTurnsTrianglesAndDropsNodes(t *testing.T) {
	nodes := []Point{{9, 9}, {0, 0}, {1, 0}, {0, 2}}
	m, err := New(nodes, [][3]int32{{1, 3, 2}}, []Boundary{{"floor", [][2]int32{{1, 2}, {0, 1}}}})
	if err != nil {
		t.Fatal(err)
	}
	edges := m.Boundaries[0].Edges
	if len(m.Nodes) != 3 || m.Area() != 1 || len(m.Outline()) != 3 || len(edges) != 1 || edges[0] != [2]int32{0, 1} {
		t.Errorf("got %+v", m)
	}
	for _, bad := range [][][3]int32{nil, {{1, 2, 4}}, {{1, 2, -1}}, {{1, 2, 2}}} {
		if _, err := New(nodes, bad, nil); err == nil {
			t.Errorf("the triangles %v were accepted", bad)
		}
	}
}

func TestLocateInterpolatesLinearFieldsExactly(t *testing.T) {
	box := Box{Point{-1, 2}, Point{3, 3}}
	m := Rectangle(box, 7, 5)
	field := make([]float64, len(m.Nodes))
	for n, p := range m.Nodes {
		field[n] = 2*p.X - 5*p.Y
	}
	locator := NewLocator(m)
	rapid.Check(t, func(t *rapid.T) {
		p := Point{
			float64(rapid.IntRange(-200, 400).Draw(t, "x")) / 100, float64(rapid.IntRange(150, 350).Draw(t, "y")) / 100,
		}
		at, found := locator.Locate(p)
		if found != box.Contains(p) {
			t.Fatalf("%v: found is %v", p, found)
		}
		if found && math.Abs(at.Scalar(field)-(2*p.X-5*p.Y)) > 1e-12 {
			t.Fatalf("%v: interpolated %g", p, at.Scalar(field))
		}
	})
	if _, found := locator.Locate(Point{math.NaN(), 2.5}); found {
		t.Error("NaN was located")
	}
}
