package mesh_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"rodas/solver/mesh"
)

// perturbedMesh is a quadratic mesh of the unit square, stretched along x, whose inner nodes have been moved at random.
func perturbedMesh(cells int, stretch float64, random *rand.Rand) *mesh.Mesh {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 1, Y: 1}}, cells, cells)
	m.Quadratic = true
	for n, p := range m.Nodes {
		if min(p.X, p.Y) > 1e-9 && max(p.X, p.Y) < 1-1e-9 {
			p.X += 0.3 * (random.Float64() - 0.5) / float64(cells)
			p.Y += 0.3 * (random.Float64() - 0.5) / float64(cells)
		}
		m.Nodes[n] = mesh.Point{X: stretch * p.X, Y: p.Y}
	}
	return m
}

func sampled(m *mesh.Mesh, f func(mesh.Point) (u, v float64)) (field []float64) {
	for _, p := range m.Nodes {
		u, v := f(p)
		field = append(field, u, v)
	}
	return field
}

func TestQuadraticFieldsAreInterpolatedAndRefinedExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		stretch := math.Pow(10, rapid.Float64Range(-3, 3).Draw(t, "decades"))
		c := rapid.SliceOfN(rapid.Float64Range(-1, 1), 6, 6).Draw(t, "coefficients")
		f := func(p mesh.Point) (u, v float64) {
			x, y := p.X/stretch, p.Y
			return c[0] + c[1]*x + c[2]*y + c[3]*x*x + c[4]*x*y + c[5]*y*y, x * y
		}
		inner := mesh.Box{Min: mesh.Point{X: 0.2 * stretch, Y: 0.2}, Max: mesh.Point{X: 0.8 * stretch, Y: 0.8}}
		check := func(p mesh.Point, u, v float64) {
			if wantU, wantV := f(p); inner.Contains(p) && !(math.Hypot(u-wantU, v-wantV) < 1e-10) {
				t.Fatalf("at %v the velocity is (%g, %g), want (%g, %g)", p, u, v, wantU, wantV)
			}
		}
		m := perturbedMesh(8, stretch, random)
		field, locator := sampled(m, f), mesh.NewLocator(m)
		for range 20 {
			p := mesh.Point{X: stretch * random.Float64(), Y: random.Float64()}
			at, _ := locator.Locate(p)
			u, v := locator.Stencil(at).Velocity(field)
			check(p, u, v)
		}
		refined := mesh.Refine(m)
		fine := refined.Velocity(field)
		for n, p := range refined.Nodes {
			check(p, fine[2*n], fine[2*n+1])
		}
	})
}

func TestAFluidAtRestOnAWallStaysSoBetweenItsNodes(t *testing.T) {
	m := perturbedMesh(6, 1, rand.New(rand.NewPCG(1, 2)))
	field := sampled(m, func(p mesh.Point) (u, v float64) { return p.Y * math.Exp(3*p.X), math.Sin(5 * p.X * p.Y) })
	locator := mesh.NewLocator(m)
	for x := 0.03; x < 1; x += 0.07 {
		at, _ := locator.Locate(mesh.Point{X: x})
		if u, v := locator.Stencil(at).Velocity(field); math.Hypot(u, v) > 1e-14 {
			t.Errorf("at x = %g the wall moves with (%g, %g)", x, u, v)
		}
	}
}

// One row of triangles determines no quadratic.
func TestAThinStripStaysLinear(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 1, Y: 0.1}}, 10, 1)
	m.Quadratic = true
	field, locator := sampled(m, func(p mesh.Point) (u, v float64) { return p.X * p.X, p.Y }), mesh.NewLocator(m)
	at, _ := locator.Locate(mesh.Point{X: 0.43, Y: 0.06})
	u, v := locator.Stencil(at).Velocity(field)
	if wantU, wantV := at.Velocity(field); !(math.Hypot(u-wantU, v-wantV) < 1e-14) {
		t.Errorf("the velocity is (%g, %g), want (%g, %g)", u, v, wantU, wantV)
	}
}
