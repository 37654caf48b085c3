package ns

import (
	"math"
	"math/rand/v2"
	"testing"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/mesh"
)

var thinning = Rheology{Rest: 0.05, Limit: 0.01, Lambda: 2, Yasuda: 2, Index: 0.5}

func unitSquare(t *testing.T, cells int) (*mesh.Mesh, *Space) {
	t.Helper()
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 1, Y: 1}}, cells, cells)
	s, err := NewSpace(m, 1)
	if err != nil {
		t.Fatal(err)
	}
	return m, s
}

// interpolate returns the state that has a field's u, v and p at the nodes.
func interpolate(m *mesh.Mesh, s *Space, field func(x, y float64) [3]float64) []float64 {
	state := make([]float64, s.Size())
	for n, at := range m.Nodes {
		values := field(at.X, at.Y)
		copy(state[s.Unknown(int32(n), 0):], values[:])
	}
	return state
}

func onEdge(p mesh.Point) bool { return min(p.X, p.Y) == 0 || max(p.X, p.Y) == 1 }

func TestCarreauYasudaLaw(t *testing.T) {
	for shearRate, want := range map[float64]float64{0: 0.05, math.Sqrt(15) / 2: 0.03, 1e30: 0.01} {
		if got := thinning.At(shearRate); !(math.Abs(got-want) < 1e-15) {
			t.Errorf("ν(%g) = %g, want %g", shearRate, got, want)
		}
	}
}

func TestShearRateOfLinearFlows(t *testing.T) {
	m, s := unitSquare(t, 2)
	for name, c := range map[string]struct{ ux, uy, vx, vy, want float64 }{
		"shear":     {0, 3, 0, 0, 3},
		"rotation":  {0, -2, 2, 0, 0},
		"extension": {2, 0, 0, -2, 4},
	} {
		state := interpolate(m, s, func(x, y float64) [3]float64 {
			return [3]float64{c.ux*x + c.uy*y, c.vx*x + c.vy*y}
		})
		for _, e := range s.Elements {
			local := Gather(&e, state)
			if got := local.ShearRate(&e); !(math.Abs(got-c.want) < 1e-13) {
				t.Errorf("%s: got %g, want %g", name, got, c.want)
			}
		}
	}
}

// The patch test: linear u and p, with ∂u/∂t = −u·∇u − ∇p, solve the discrete equations exactly.
func TestLinearSolutionLeavesNoResidual(t *testing.T) {
	const lead = 15
	m, s := unitSquare(t, 4)
	exact := func(x, y float64) [3]float64 { return [3]float64{1 + x + 2*y, 3*x - y, 4*x - 5*y} }
	history := interpolate(m, s, func(x, y float64) [3]float64 {
		u, v := exact(x, y)[0], exact(x, y)[1]
		return [3]float64{-(u + 2*v) - 4 - lead*u, -(3*u - v) + 5 - lead*v}
	})
	residual := make([]float64, s.Size())
	Residual(residual, s.Elements, interpolate(m, s, exact), history, Terms{Fluid: thinning, Dt: 0.1, Lead: lead})
	for n, at := range m.Nodes {
		r := residual[s.Unknown(int32(n), 0):][:3]
		if !onEdge(at) && !(math.Abs(r[0])+math.Abs(r[1])+math.Abs(r[2]) < 1e-13) {
			t.Errorf("the residual at %v is %g", at, r)
		}
	}
}

func TestPicardMatrixReproducesTheResidual(t *testing.T) {
	m, s := unitSquare(t, 3)
	random := rand.New(rand.NewPCG(1, 2))
	state := interpolate(m, s, func(_, _ float64) [3]float64 {
		return [3]float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
	})
	terms := Terms{Fluid: thinning, Dt: 0.1, Lead: 15}
	residual := make([]float64, s.Size())
	Residual(residual, s.Elements, state, make([]float64, s.Size()), terms)
	matrix := s.Picard(terms.Lead, nil, func(e *fem.Element) Frozen {
		local := Gather(e, state)
		return Freeze(e, &local, terms.Fluid, terms.Dt)
	})
	for i, want := range residual {
		got := 0.0
		columns, values := matrix.Row(i)
		for k, j := range columns {
			got += values[k] * state[j]
		}
		if !(math.Abs(got-want) < 1e-12) {
			t.Errorf("row %d gives %g, and the residual is %g", i, got, want)
		}
	}
}

// stokesError returns the rms error at the nodes of the Stokes flow u = (20xy³, 5x⁴ − 5y⁴), p = 60x²y − 20y³.
func stokesError(t *testing.T, cells int) float64 {
	t.Helper()
	m, s := unitSquare(t, cells)
	exact := interpolate(m, s, func(x, y float64) [3]float64 {
		return [3]float64{20 * x * y * y * y, 5*x*x*x*x - 5*y*y*y*y, 60*x*x*y - 20*y*y*y}
	})
	fixed := []int32{s.Unknown(0, 2)} // the level of the pressure
	for n, at := range m.Nodes {
		if onEdge(at) {
			fixed = append(fixed, s.Unknown(int32(n), 0), s.Unknown(int32(n), 1))
		}
	}
	atRest := func(e *fem.Element) Frozen { return Freeze(e, &Nodal{}, Rheology{Rest: 1}, math.Inf(1)) }
	matrix := s.Picard(0, fixed, atRest)
	factors, err := lu.Factor(t.Context(), matrix)
	if err != nil {
		t.Fatal(err)
	}
	state := make([]float64, s.Size())
	for _, i := range fixed {
		state[i] = exact[i]
	}
	factors.Solve(state)
	squares := 0.0
	for i := 0; i < len(state); i += 3 {
		du, dv := state[i]-exact[i], state[i+1]-exact[i+1]
		squares += du*du + dv*dv
	}
	return math.Sqrt(squares / float64(len(m.Nodes)))
}

func TestStokesVelocityConvergesAtSecondOrder(t *testing.T) {
	coarse, fine := stokesError(t, 8), stokesError(t, 32)
	order := math.Log2(coarse/fine) / 2
	t.Logf("errors %.2e and %.2e, order %.2f", coarse, fine, order)
	if !(order > 1.8) {
		t.Fail()
	}
}

// The patch test in a ring: the stagnation flow u = (1 − 2x, y),
// with a linear pressure and the ∂u/∂t that goes with it.
func TestAxisymmetricLinearSolutionLeavesNoResidual(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 1, Y: 1}}, 4, 4)
	m.Axisymmetric = true
	s, err := NewSpace(m, 1)
	if err != nil {
		t.Fatal(err)
	}
	state := interpolate(m, s, func(x, y float64) [3]float64 { return [3]float64{1 - 2*x, y, 4*x - 5*y} })
	rate := interpolate(m, s, func(x, y float64) [3]float64 { return [3]float64{2*(1-2*x) - 4, 5 - y} })
	residual := make([]float64, s.Size())
	Residual(residual, s.Elements, state, rate, Terms{Fluid: thinning, Dt: 0.1})
	for n, at := range m.Nodes {
		r := residual[s.Unknown(int32(n), 0):][:3]
		if !onEdge(at) && !(math.Abs(r[0])+math.Abs(r[1])+math.Abs(r[2]) < 1e-13) {
			t.Errorf("the residual at %v is %g", at, r)
		}
	}
	local := Gather(&s.Elements[0], state)
	if got, want := local.ShearRate(&s.Elements[0]), math.Sqrt(12); !(math.Abs(got-want) < 1e-13) {
		t.Errorf("the shear rate is %g, want %g", got, want)
	}
}
