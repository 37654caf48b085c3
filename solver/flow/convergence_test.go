package flow

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"rodas/solver/fem"
	"rodas/solver/internal/boundary"
	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
	"rodas/solver/mesh"
)

// exact is a solution of the equations: u, v and p at a place and time.
type exact func(p mesh.Point, t float64) [3]float64

// taylorGreen is the decaying vortex array, carried along by a uniform stream.
func taylorGreen(nu, stream float64) exact {
	return func(p mesh.Point, t float64) [3]float64 {
		x, y, decay := p.X-stream*t, p.Y, math.Exp(-2*nu*t)
		return [3]float64{stream + math.Sin(x)*math.Cos(y)*decay, -math.Cos(x) * math.Sin(y) * decay,
			(math.Cos(2*x) + math.Cos(2*y)) / 4 * decay * decay}
	}
}

// trial follows an exact solution, which gives the boundary values and the past.
type trial struct {
	mesh     *mesh.Mesh
	solution exact
	fluid    ns.Rheology
	kernel   string
	memory   int
	Numerics
}

// run returns the final state, the exact one, and the iterations that it took.
func (c trial) run(t *testing.T, end float64) (got, want []float64, iterations int) {
	t.Helper()
	space, err := ns.NewSpace(c.mesh, 1)
	if err != nil {
		t.Fatal(err)
	}
	d := &domain{Layout: kernel.Layout{Space: space, Slots: slotCount}}
	d.Fixed = []int32{space.Unknown(0, 2)}
	for _, n := range boundary.Nodes(c.mesh.Outline()) {
		d.Fixed = append(d.Fixed, space.Unknown(n, 0), space.Unknown(n, 1))
	}
	at := func(time float64) []float64 {
		state := make([]float64, space.Size())
		for n, p := range c.mesh.Nodes {
			value := c.solution(p, time)
			copy(state[3*space.Place[n]:], value[:])
		}
		return state
	}
	kind, err := kernel.Find(c.kernel)
	if err != nil {
		t.Fatal(err)
	}
	e := newEnsemble(d, c.Numerics, kind, 1)
	e.memory = c.memory
	values := make([]float64, len(d.Fixed))
	e.start(0, c.fluid, func(int) []float64 { return values }, at(0))
	for k, level := range e.levels {
		e.kernel.Set(0, level, at(-float64(k)*c.TimeStep))
	}
	e.lanes[0].known = 2 * levelCount // past the start's transient
	for step := range int(math.Round(end / c.TimeStep)) {
		want = at(float64(step+1) * c.TimeStep)
		for k, i := range d.Fixed {
			values[k] = want[i]
		}
		if err := e.step(t.Context()); err != nil || e.lanes[0].failed {
			t.Fatalf("step %d failed: %v", step, err)
		}
	}
	got = make([]float64, space.Size())
	e.state(got, 0)
	return got, want, e.iterations
}

func square(cells int) *mesh.Mesh {
	return mesh.Rectangle(mesh.Box{Max: mesh.Point{X: math.Pi, Y: math.Pi}}, cells, cells)
}

// order fits the slope of the errors against the sizes, on logarithmic scales.
func order(sizes, errs []float64) float64 {
	var x, y []float64
	for i := range sizes {
		x, y = append(x, math.Log(sizes[i])), append(y, math.Log(errs[i]))
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return slope
}

func TestSecondOrderInSpace(t *testing.T) {
	var sizes, errs []float64
	for _, cells := range []int{12, 24, 48} {
		got, want, _ := trial{square(cells), taylorGreen(0.05, 0.5), ns.Rheology{Rest: 0.05}, kernel.Plain, memory,
			Numerics{TimeStep: 0.02, Tolerance: 1e-8}}.run(t, 0.4)
		sizes, errs = append(sizes, 1/float64(cells)), append(errs, change(want, got))
	}
	if p := order(sizes, errs); p < 1.85 || errs[2] > 1e-3 {
		t.Errorf("order %.2f from errors %.3g", p, errs)
	}
}

func quadratic(m *mesh.Mesh) *mesh.Mesh {
	m.Quadratic = true
	return m
}

// taylorVortex is Taylor's decaying eddy, ψ = exp(−r²/a²s)/s with s = 1 + 4νt/a², carried along by a uniform stream.
// On the outline of the square only the stream is left, and the pressure there is zero.
func taylorVortex(nu, stream float64) exact {
	const a = 0.4
	return func(p mesh.Point, t float64) [3]float64 {
		x, y, s := p.X-math.Pi/2-stream*t, p.Y-math.Pi/2, 1+4*nu*t/(a*a)
		spin := math.Exp(-(x*x+y*y)/(a*a*s)) * 2 / (a * s * s) // for ψ times a
		return [3]float64{stream - spin*y, spin * x, -spin * spin * a * a * s / 4}
	}
}

func TestAQuadraticMeshHasThirdOrderInSpace(t *testing.T) {
	var sizes, errs []float64
	for _, cells := range []int{20, 40, 80} {
		got, want, _ := trial{quadratic(square(cells)), taylorVortex(0.02, 0.3), ns.Rheology{Rest: 0.02}, "", memory,
			Numerics{TimeStep: 0.2 / float64(cells), Tolerance: 1e-6}}.run(t, 0.2)
		sizes, errs = append(sizes, 1/float64(cells)), append(errs, change(want, got))
	}
	if p := order(sizes, errs); p < 3 {
		t.Errorf("order %.2f from errors %.3g", p, errs)
	}
}

func TestSecondOrderInTime(t *testing.T) {
	steps, errs := []float64{0.2, 0.1, 0.05}, []float64(nil)
	for _, dt := range steps {
		got, want, _ := trial{square(72), taylorGreen(0.05, 3), ns.Rheology{Rest: 0.05}, "", memory,
			Numerics{TimeStep: dt, Tolerance: 5e-6}}.run(t, 0.8)
		errs = append(errs, change(want, got))
	}
	if p := order(steps, errs); p < 1.85 || p > 2.6 {
		t.Errorf("order %.2f from errors %.3g", p, errs)
	}
}

// The vortices drift away from where P was made, as a wake does, which slows plain Picard.
func TestAndersonCutsIterations(t *testing.T) {
	numerics := Numerics{TimeStep: 0.6, Tolerance: 1e-9}
	c := trial{square(16), taylorGreen(0.02, 1), ns.Rheology{Rest: 0.02}, kernel.Plain, 0, numerics}
	plain, _, without := c.run(t, 3)
	c.memory = memory
	accelerated, _, with := c.run(t, 3)
	t.Logf("%d iterations with Anderson, %d without", with, without)
	if float64(with) > 0.85*float64(without) {
		t.Fail()
	}
	if d := change(plain, accelerated); d > 1e-8 {
		t.Errorf("the fixed points differ by %g", d)
	}
}

// channel is the flow between walls at y = ±1 under the pressure gradient −g.
// The shear stress is g|y|, which gives the shear rate, and that the profile.
func channel(viscosity func(shearRate float64) float64, g float64) exact {
	shearRate := func(y float64) float64 {
		lo, hi := 0.0, 1e3
		for range 60 {
			if mid := (lo + hi) / 2; viscosity(mid)*mid < g*y {
				lo = mid
			} else {
				hi = mid
			}
		}
		return lo
	}
	known := map[float64]float64{}
	return func(p mesh.Point, _ float64) [3]float64 {
		if _, ok := known[p.Y]; !ok {
			known[p.Y] = quad.Fixed(shearRate, math.Abs(p.Y), 1, 40, nil, 0)
		}
		return [3]float64{known[p.Y], 0, -g * p.X}
	}
}

func TestCarreauYasudaChannel(t *testing.T) {
	for _, n := range []float64{0.5, 1.5} {
		solution := channel(func(rate float64) float64 {
			return 0.01 + 0.49*math.Pow(1+math.Pow(20*rate, 1.25), (n-1)/1.25)
		}, 0.4)
		centre := solution(mesh.Point{}, 0)[0]
		if newtonian := 0.4; math.Abs(centre/newtonian-1) < 0.5 {
			t.Fatalf("n = %g: the centre speed %g is too near the Newtonian one to prove anything", n, centre)
		}
		for i, name := range append([]string{""}, Kernels()...) {
			m := mesh.Rectangle(mesh.Box{Min: mesh.Point{Y: -1}, Max: mesh.Point{X: 4, Y: 1}}, 16, 32)
			m.Quadratic = i == 0
			fluid := ns.Rheology{Rest: 0.5, Limit: 0.01, Lambda: 20, Yasuda: 1.25, Index: n}
			got, want, _ := trial{m, solution, fluid, name, memory, Numerics{TimeStep: 0.5, Tolerance: 3e-6}}.run(t, 10)
			if d := change(want, got); d > 5e-3 {
				t.Errorf("n = %g, %s: the profile is off by %.2g", n, name, d)
			}
			// The boundary values fix the flow rate, so the pressure drop is what shows the viscosity.
			pressures := func(state []float64) (p []float64) {
				for i := 2; i < len(state); i += 3 {
					p = append(p, state[i])
				}
				return p
			}
			slope := stat.Covariance(pressures(got), pressures(want), nil) / stat.Variance(pressures(want), nil)
			if math.Abs(slope-1) > 0.015 {
				t.Errorf("n = %g, %s: the pressure gradient is %.4f of the exact one", n, name, slope)
			}
		}
	}
}

func TestRigidRotationHasNoShear(t *testing.T) {
	if rate := fem.ShearRate(0, -3, 3, 0); rate != 0 {
		t.Errorf("rigid rotation has the shear rate %g", rate)
	}
	if rate := fem.ShearRate(0, 3, 0, 0); rate != 3 {
		t.Errorf("simple shear of 3 has the shear rate %g", rate)
	}
}
