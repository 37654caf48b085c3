package derived

import (
	"math"
	"testing"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

func field(m *mesh.Mesh, at func(x, y float64) (u, v float64)) (velocity []float64) {
	for _, p := range m.Nodes {
		u, v := at(p.X, p.Y)
		velocity = append(velocity, u, v)
	}
	return velocity
}

// In simple shear u = 3y, γ̇ = 3, so η = (1 + 3²)^(−1/4).
func TestViscosityInSimpleShear(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, 4, 3)
	var velocity []float64
	for _, at := range m.Nodes {
		velocity = append(velocity, 3*at.Y, 0)
	}
	fluid := flow.Fluid{Density: 1, Viscosity: 1, Lambda: 1, Yasuda: 2, Index: 0.5}
	for _, got := range New(m).Viscosity(velocity, fluid) {
		if want := math.Pow(10, -0.25); !(math.Abs(got-want) <= 1e-12) {
			t.Fatalf("got %g, want %g", got, want)
		}
	}
}

// Q is Ω² in solid rotation, −a² in pure strain, and zero in simple shear.
func TestQOfLinearFlows(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, 4, 3)
	for want, at := range map[float64]func(x, y float64) (float64, float64){
		9:  func(x, y float64) (float64, float64) { return -3 * y, 3 * x },
		-4: func(x, y float64) (float64, float64) { return 2 * x, -2 * y },
		0:  func(_, y float64) (float64, float64) { return 5 * y, 0 },
	} {
		for _, got := range New(m).Q(field(m, at)) {
			if !(math.Abs(got-want) <= 1e-10) {
				t.Fatalf("got %g, want %g", got, want)
			}
		}
	}
}

// Taylor and Green's vortex has ψ = sin x sin y, and Poiseuille's flow in a pipe ψ = r²/2 − r⁴/4.
func TestStreamFunctionIsOfSecondOrder(t *testing.T) {
	for _, pipe := range []bool{false, true} {
		var errors []float64
		for _, n := range []int{16, 32} {
			m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, 2*n, n)
			at := func(x, y float64) (float64, float64) { return math.Sin(x) * math.Cos(y), -math.Cos(x) * math.Sin(y) }
			exact := func(p mesh.Point) float64 { return math.Sin(p.X) * math.Sin(p.Y) }
			m.Axisymmetric = pipe
			if pipe {
				at = func(_, r float64) (float64, float64) { return 1 - r*r, 0 }
				exact = func(p mesh.Point) float64 { return p.Y*p.Y/2 - math.Pow(p.Y, 4)/4 }
			}
			worst := 0.0
			for node, got := range New(m).Stream(field(m, at)) {
				worst = max(worst, math.Abs(got-exact(m.Nodes[node])))
			}
			errors = append(errors, worst)
		}
		if order := math.Log2(errors[0] / errors[1]); !(order >= 1.7 && errors[1] <= 2e-3) {
			t.Errorf("pipe %v: the errors are %g", pipe, errors)
		}
	}
}
