package boundary

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/solver/mesh"
)

var roles = Groups{Inlet: []string{"inlet"}, Outlet: []string{"outlet"}, Walls: []string{"walls"}}

// channel is 2 long and 1 high, and turned about the origin.
func channel(nx, ny int, angle float64) *mesh.Mesh {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, nx, ny)
	sin, cos := math.Sincos(angle)
	for n, p := range m.Nodes {
		m.Nodes[n] = mesh.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos}
	}
	return m
}

func classify(t rapid.TB, m *mesh.Mesh, g Groups) *Outline {
	t.Helper()
	o, err := Classify(m, g)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestLaterRoleWinsAnEdge(t *testing.T) {
	m := channel(5, 3, 0)
	m.Boundaries = append(m.Boundaries, mesh.Boundary{Name: "all", Edges: m.Outline()})
	o := classify(t, m, Groups{Inlet: roles.Inlet, Outlet: roles.Outlet, Walls: []string{"all"}})
	if len(o.Inlet) != 3 || len(o.Outlet) != 3 || len(o.Walls) != 10 || len(o.Obstacle) != 0 {
		t.Errorf("got %+v", o)
	}
}

func TestParabolicInflowCarriesUnitFluxAtAnyAngle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cells := rapid.IntRange(2, 12).Draw(t, "cells")
		angle := rapid.Float64Range(0, 2*math.Pi).Draw(t, "angle")
		m := channel(2, cells, angle)
		constraints, err := classify(t, m, roles).Constraints(m, false, false)
		if err != nil {
			t.Fatal(err)
		}
		if want := 2 * (cells + 1 + 4); len(constraints) != want {
			t.Fatalf("%d constraints, want %d", len(constraints), want)
		}
		// The trapezoidal rule gives 6s(1 − s) a flux of 1 − h², which the profile makes up.
		flux := 1 - 1/float64(cells*cells)
		sin, cos := math.Sincos(angle)
		for _, c := range constraints {
			p := m.Nodes[c.Node]
			s := p.Y*cos - p.X*sin // 0 or 1 on the walls
			want := 6 * s * (1 - s) / flux * [2]float64{cos, sin}[c.Component]
			if !(math.Abs(c.Value-want) < 1e-12) {
				t.Fatalf("%+v at %v, want %g", c, p, want)
			}
		}
	})
}

func TestSlipWallsFixOnlyTheNormalVelocity(t *testing.T) {
	for along, angle := range []float64{0, math.Pi / 2} {
		m := channel(4, 3, angle)
		constraints, err := classify(t, m, roles).Constraints(m, true, true)
		if err != nil {
			t.Fatal(err)
		}
		var counts [2]int
		for _, c := range constraints {
			counts[c.Component]++
			want := 0.0
			if c.Component == along {
				want = 1
			}
			if !(math.Abs(c.Value-want) < 1e-12) {
				t.Errorf("angle %g: %+v, want %g", angle, c, want)
			}
		}
		if counts[along] != 4 || counts[1-along] != 12 {
			t.Errorf("angle %g: u and v are fixed at %v nodes", angle, counts)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	plain, unnamed := channel(2, 2, 0), channel(2, 2, 0)
	unnamed.Boundaries = unnamed.Boundaries[:2]
	noWalls := Groups{Inlet: roles.Inlet, Outlet: roles.Outlet}
	for _, c := range []struct {
		mesh   *mesh.Mesh
		groups Groups
		want   string
	}{
		{plain, Groups{Inlet: []string{"in"}}, `no boundary "in" for the inlet; it has "inlet", "outlet", "walls"`},
		{plain, noWalls, "(the first of 2 such stretches), has no role"},
		{unnamed, noWalls, "is in no physical group"},
		{plain, Groups{Outlet: roles.Outlet, Walls: []string{"walls", "inlet"}}, "is an inlet"},
		{plain, Groups{Inlet: roles.Inlet, Walls: []string{"walls", "outlet"}}, "is an outlet"},
		{channel(2, 1, 0), roles, "at least two edges"},
		{channel(2, 2, 0.3), roles, "must follow the x or the y axis"},
	} {
		o, err := Classify(c.mesh, c.groups)
		if err == nil {
			_, err = o.Constraints(c.mesh, false, true)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
