package flow_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/flow"
)

// Poiseuille's flow holds at any speed and viscosity, with a pressure drop of 12 η Ū L/H².
func TestAnEnsembleTakesCorrectionsAndFluids(t *testing.T) {
	t.Parallel()
	const length, viscosity, members = 2.0, 0.1, 18 // more than any kernel has lanes
	p := duct(box(length, 1, 24, 24))
	reference := flow.Parameters{Speed: 2, Fluid: flow.Fluid{Density: 3, Viscosity: viscosity, Index: 1}}
	e, err := flow.NewEnsemble(p, flow.Numerics{TimeStep: 0.1}, reference, members)
	if err != nil {
		t.Fatal(err)
	}
	parabola := make([]float64, 2*len(p.Mesh.Nodes))
	for n, at := range p.Mesh.Nodes {
		parabola[2*n] = 6 * at.Y * (1 - at.Y)
	}
	fields := mat.NewDense(members, len(parabola), nil)
	for m := range members {
		e.Start(m, parabola)
		fluid := reference.Fluid
		fluid.Viscosity *= 1 + float64(m)/10
		e.SetFluid(m, fluid)
		floats.ScaleTo(fields.RawRowView(m), float64(m)/20, parabola)
	}
	for step := range 30 {
		if step == 5 {
			e.Correct(fields)
		}
		if err := e.Advance(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	e.Velocities(fields, e.Step()/3)
	for m := range members {
		speed, pressure := 1+float64(m)/20, e.Pressure(m)
		var gradient, worst float64
		for n, at := range p.Mesh.Nodes {
			if math.Abs(at.Y-0.5) < 1e-9 && math.Abs(math.Abs(at.X-0.75)-0.25) < 1e-9 {
				gradient -= pressure[n] * math.Copysign(2, at.X-0.75)
			}
			if at.X <= 1 { // the outlet disturbs the rest
				worst = max(worst, math.Abs(fields.At(m, 2*n)/speed-parabola[2*n]))
			}
		}
		want := 12 * viscosity * (1 + float64(m)/10) * speed
		if e.Failed(m) || worst > 0.01 || math.Abs(gradient/want-1) > 0.03 {
			t.Errorf("member %d: u is off by %.3g, and the pressure gradient is %.4g, not %.4g",
				m, worst, gradient, want)
		}
	}
}
