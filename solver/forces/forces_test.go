package forces

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

const channelLength = 3

var (
	block    = mesh.Box{Min: mesh.Point{X: 1, Y: 0.25}, Max: mesh.Point{X: 1.5, Y: 0.75}}
	thinning = flow.Fluid{Density: 2, Viscosity: 0.3, ViscosityInf: 0.01, Lambda: 2, Yasuda: 2, Index: 0.5}
)

// channel has a height of one, with so many cells across it, and the block as its obstacle.
func channel(t *testing.T, cells int) flow.Problem {
	t.Helper()
	full := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: channelLength, Y: 1}}, channelLength*cells, cells)
	inBlock := func(n int32) bool { return block.Contains(full.Nodes[n]) }
	full.Triangles = slices.DeleteFunc(full.Triangles, func(c [3]int32) bool {
		return inBlock(c[0]) && inBlock(c[1]) && inBlock(c[2])
	})
	hole := slices.DeleteFunc(full.Outline(), func(e [2]int32) bool { return !inBlock(e[0]) })
	m, err := mesh.New(full.Nodes, full.Triangles, append(full.Boundaries, mesh.Boundary{Name: "block", Edges: hole}))
	if err != nil {
		t.Fatal(err)
	}
	return flow.Problem{
		Mesh: m, Length: 0.5,
		Inlet: []string{"inlet"}, Outlet: []string{"outlet"}, Walls: []string{"walls"}, Obstacle: []string{"block"},
	}
}

// stagnation is a manufactured solution whose outlet is free of traction:
//
//	u = (x, −y),  p = 2η + (L − x)(1 + y²),  ∂u/∂t = −u·∇u − ∇p/ρ.
//
// Its shear rate is 2 everywhere, so the viscous stress is uniform.
func stagnation(m *mesh.Mesh) (velocity, rate, pressure []float64) {
	for _, at := range m.Nodes {
		x, y := at.X, at.Y
		px, py := -(1 + y*y), 2*y*(channelLength-x)
		velocity = append(velocity, x, -y)
		rate = append(rate, -x-px/thinning.Density, -y-py/thinning.Density)
		pressure = append(pressure, 2*thinning.Apparent(2)+(channelLength-x)*(1+y*y))
	}
	return velocity, rate, pressure
}

// checkOrder takes errors on meshes that each halve the size of the last.
func checkOrder(t *testing.T, errors []float64, least float64) {
	t.Helper()
	last := len(errors) - 1
	order := math.Log2(errors[0]/errors[last]) / float64(last)
	t.Logf("errors %.2e, order %.2f", errors, order)
	if !(order >= least) {
		t.Errorf("the order is below %g", least)
	}
}

func TestUniformAccelerationGivesTheFroudeKrylovForce(t *testing.T) {
	p := channel(t, 8)
	gauge, err := NewGauge(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	const acceleration, area = 3, 0.25
	rate := slices.Repeat([]float64{acceleration, 0}, len(p.Mesh.Nodes))
	drag, lift := gauge.Force(thinning, make([]float64, len(rate)), rate)
	want := thinning.Density * acceleration * area
	if !(math.Hypot(drag-want, lift) < 1e-3*want) {
		t.Errorf("the force is (%g, %g), want (%g, 0)", drag, lift, want)
	}
}

func TestForceConvergesAtSecondOrder(t *testing.T) {
	const wantDrag, wantLift = 61.0 / 192, -7.0 / 16 // −∫∇p over the block
	var errors []float64
	for _, cells := range []int{8, 16, 32} {
		p := channel(t, cells)
		gauge, err := NewGauge(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		velocity, rate, _ := stagnation(p.Mesh)
		drag, lift := gauge.Force(thinning, velocity, rate)
		errors = append(errors, math.Hypot(drag-wantDrag, lift-wantLift))
	}
	checkOrder(t, errors, 1.8)
}

func TestPressureConvergesAtSecondOrder(t *testing.T) {
	var errors []float64
	for _, cells := range []int{4, 8, 16} {
		p := channel(t, cells)
		barometer, err := NewBarometer(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		velocity, rate, want := stagnation(p.Mesh)
		squares := 0.0
		for n, got := range barometer.Pressure(thinning, velocity, rate) {
			squares += (got - want[n]) * (got - want[n])
		}
		errors = append(errors, math.Sqrt(squares/float64(len(want))))
	}
	checkOrder(t, errors, 1.8)
}

func TestTheKernelsReactionIsThatOfPlainGo(t *testing.T) {
	p := channel(t, 8)
	p.Mesh.Quadratic = true
	s, err := newStokes(t.Context(), p, pressureTau)
	if err != nil {
		t.Fatal(err)
	}
	var velocity, rate []float64
	for _, at := range p.Mesh.Nodes {
		velocity = append(velocity, math.Sin(3*at.X+at.Y), math.Cos(4*at.X*at.Y))
		rate = append(rate, math.Cos(5*at.Y), at.X*at.X)
	}
	got := s.reactionWithoutPressure()(thinning, velocity, rate)
	want := newMomentum(p.Mesh).reaction(thinning, velocity, rate, nil)
	if d := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(d < 1e-5) {
		t.Errorf("they differ by %g", d)
	}
}

func TestGaugeNeedsAnObstacle(t *testing.T) {
	p := channel(t, 4)
	p.Walls, p.Obstacle = []string{"walls", "block"}, nil
	_, err := NewGauge(t.Context(), p)
	if err == nil || !strings.Contains(err.Error(), "no obstacle") {
		t.Errorf("got %v", err)
	}
}
