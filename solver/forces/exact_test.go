package forces_test

import (
	"math"
	"slices"
	"testing"

	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
)

func steadyVelocity(t *testing.T, p flow.Problem, parameters flow.Parameters) (velocity, rate []float64) {
	t.Helper()
	run, err := flow.SolveSteady(t.Context(), p, parameters)
	if err != nil {
		t.Fatal(err)
	}
	velocity, rate = make([]float64, 2*len(p.Mesh.Nodes)), make([]float64, 2*len(p.Mesh.Nodes))
	run.VelocityAt(velocity, 0)
	return velocity, rate
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	t.Logf("%s: off by %.2g", what, got/want-1)
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

// Hagen and Poiseuille: Q = πR²Ū, a wall shear stress of 4μŪ/R, and a pressure gradient of 8μŪ/R².
func TestPipeHasPoiseuillesShearAndDrop(t *testing.T) {
	t.Parallel()
	const radius, length, speed, viscosity = 0.002, 0.06, 0.05, 0.0035
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: length, Y: radius}}, 160, 14)
	m.Axisymmetric = true
	axis := slices.DeleteFunc(slices.Clone(m.Boundaries[2].Edges), func(e [2]int32) bool { return m.Nodes[e[0]].Y > 0 })
	m.Boundaries = append(m.Boundaries, mesh.Boundary{Name: "axis", Edges: axis})
	p := flow.Problem{Mesh: m, Length: 2 * radius}
	p.Inlet, p.Outlet, p.Walls, p.Axis = []string{"inlet"}, []string{"outlet"}, []string{"walls"}, []string{"axis"}
	fluid := flow.Fluid{Density: 1056, Viscosity: viscosity}
	velocity, rate := steadyVelocity(t, p, flow.Parameters{Fluid: fluid, Speed: speed})
	b, err := forces.NewBarometer(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	pressure := b.Pressure(fluid, velocity, rate)
	openings := b.Openings(velocity, pressure)
	within(t, "the inflow", openings[0].FlowRate, math.Pi*radius*radius*speed, 1e-6)
	within(t, "the outflow", -openings[1].FlowRate, math.Pi*radius*radius*speed, 1e-4)
	within(t, "the pressure drop", openings[0].Pressure-openings[1].Pressure,
		8*viscosity*speed*length/(radius*radius), 0.02)
	walls, shear := b.Walls(), b.WallShear(fluid, velocity, rate, pressure)
	if len(walls) != 1 || m.Nodes[walls[0].Nodes[0]].X != 0 {
		t.Fatalf("the walls are %v", walls)
	}
	onWall := make([]float64, len(shear[0]))
	within(t, "the drag on the wall", b.WallDrag(0, shear[0], onWall), 8*math.Pi*viscosity*speed*length, 0.02)
	for _, k := range []int{40, 80, 81} {
		within(t, "the wall shear stress", shear[0][k], 4*viscosity*speed/radius, 0.015)
	}
}

// annulus lies between two circles about (3, −2): the groups "inner" and "outer".
func annulus(inner, outer float64, around, across int32) *mesh.Mesh {
	m := &mesh.Mesh{Boundaries: []mesh.Boundary{{Name: "inner"}, {Name: "outer"}}}
	node := func(i, j int32) int32 { return j*around + i%around }
	for j := range across + 1 {
		for i := range around {
			r := inner + (outer-inner)*float64(j)/float64(across)
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(around))
			m.Nodes = append(m.Nodes, mesh.Point{X: 3 + r*cos, Y: -2 + r*sin})
			if j < across {
				m.Triangles = append(m.Triangles,
					[3]int32{node(i, j), node(i, j+1), node(i+1, j+1)},
					[3]int32{node(i, j), node(i+1, j+1), node(i+1, j)})
			}
			if j == 0 || j == across {
				b := &m.Boundaries[j/across]
				b.Edges = append(b.Edges, [2]int32{node(i, j), node(i+1, j)})
			}
		}
	}
	return m
}

// Couette's flow between cylinders: the moment on the inner one, which turns at Ω, is −4πμΩ a²b²/(b² − a²).
func TestMomentsOnCouettesCylinders(t *testing.T) {
	t.Parallel()
	const a, b, viscosity, speed, rotation = 0.25, 0.5, 0.3, 2, 0.7
	p := flow.Problem{Mesh: annulus(a, b, 128, 16), Length: 2 * a, Obstacle: []string{"inner", "outer"}}
	fluid := flow.Fluid{Density: 5, Viscosity: viscosity}
	turning := &flow.Conditions{{Groups: []string{"inner"}, Rotation: rotation}}
	velocity, rate := steadyVelocity(t, p, flow.Parameters{Fluid: fluid, Speed: speed, Conditions: turning})
	g, err := forces.NewGauge(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	bodies, loads := g.Bodies(), g.Loads(fluid, velocity, rate)
	if len(bodies) != 2 || bodies[0].Name != "inner" || math.Hypot(bodies[0].Centre.X-3, bodies[0].Centre.Y+2) > 1e-9 {
		t.Fatalf("the bodies are %v", bodies)
	}
	moment := 4 * math.Pi * viscosity * (rotation * speed / a) * a * a * b * b / (b*b - a*a)
	within(t, "the inner moment", loads[0].Moment, -moment, 0.005)
	within(t, "the outer moment", loads[1].Moment, moment, 0.005)
	if force := math.Hypot(loads[0].Drag, loads[0].Lift); force*a > 1e-4*moment {
		t.Errorf("the inner cylinder bears the force %g", force)
	}
	barometer, err := forces.NewBarometer(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	shear := barometer.WallShear(fluid, velocity, rate, barometer.Pressure(fluid, velocity, rate))
	within(t, "the clockwise stress on the inner cylinder", shear[0][0], moment/(2*math.Pi*a*a), 0.005)
}

// Refining puts the new nodes on the circles, so the error in the area falls by four.
func TestRefinedAnnulusIsRounder(t *testing.T) {
	coarse := annulus(1, 3, 16, 2)
	miss := func(m *mesh.Mesh) float64 { return m.Area() - 8*math.Pi }
	within(t, "the ratio of the errors", miss(coarse)/miss(mesh.Refine(coarse).Mesh), 4, 0.05)
}
