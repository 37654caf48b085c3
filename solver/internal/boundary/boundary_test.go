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

type prescribed struct {
	Constraint
	Value float64
}

// prescribe returns the fixed velocities under one profile on all inlets.
func prescribe(o *Outline, profile func(s float64) float64) ([]prescribed, error) {
	motion, err := o.Inflow(o.Inlet, Jet{Profile: profile, Speed: 1})
	if err != nil {
		return nil, err
	}
	fixed, _ := o.Constraints()
	var all []prescribed
	for k, value := range o.Values(fixed, []Motion{motion}, nil, nil)[0] {
		all = append(all, prescribed{fixed[k], value})
	}
	return all, nil
}

func parabola(s float64) float64 { return 1 - s*s }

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
		constraints, err := prescribe(classify(t, m, roles), parabola)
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
		slipping := roles
		slipping.SlipWalls = true
		constraints, err := prescribe(classify(t, m, slipping), func(float64) float64 { return 1 })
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
		{plain, Groups{Inlet: roles.Inlet, Walls: []string{"walls", "outlet"}}, "is an outlet"},
		{channel(2, 1, 0), roles, "at least two edges"},
		{ring(0), roles, "must be in a group of the axis"},
		{ring(-0.5), roles, "reaches below the axis, to y = -0.5"},
		{ring(1), Groups{Inlet: roles.Inlet, Outlet: roles.Outlet, Axis: roles.Walls}, "the axis must lie on y = 0"},
	} {
		o, err := Classify(c.mesh, c.groups)
		if err == nil {
			_, err = prescribe(o, parabola)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func ring(inner float64) *mesh.Mesh {
	m := mesh.Rectangle(mesh.Box{Min: mesh.Point{Y: inner}, Max: mesh.Point{X: 2, Y: 2}}, 2, 2)
	m.Axisymmetric = true
	return m
}

// Whatever the profile and the angle, the flux through the opening is the mean speed times its area.
func TestAnyJetCarriesItsFlux(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := channel(2, rapid.IntRange(2, 12).Draw(t, "cells"), 0)
		area := 1.0
		if rapid.Bool().Draw(t, "axisymmetric") {
			for n := range m.Nodes {
				m.Nodes[n].Y++
			}
			m.Axisymmetric, area = true, 1.5
		}
		tilt := rapid.Float64Range(-0.9, 0.9).Draw(t, "tilt")
		jet := Jet{Profile: func(s float64) float64 { return 1 + tilt*s }}
		jet.Speed, jet.Slope = rapid.Float64Range(-2, 2).Draw(t, "speed"), rapid.Float64Range(-2, 2).Draw(t, "slope")
		o := classify(t, m, roles)
		motion, err := o.Inflow(o.Inlet, jet)
		if err != nil {
			t.Fatal(err)
		}
		flux := 0.0
		for _, e := range o.Inlet {
			from, to := o.Weights(e)
			flux -= from*dot(motion[e[0]], o.Normal(e)) + to*dot(motion[e[1]], o.Normal(e))
			if v := motion[e[0]]; math.Abs(v.Y-jet.Slope*v.X) > 1e-12 {
				t.Fatalf("the velocity %v does not have the slope %g", v, jet.Slope)
			}
		}
		if !(math.Abs(flux-jet.Speed*area) < 1e-12) {
			t.Fatalf("the flux is %g, want %g", flux, jet.Speed*area)
		}
	})
}
