package kernel

import "rodas/solver/internal/ns"

// Galerkin evaluates the weak form without its stabilisation, in float32 and several times as fast as plain Go.
// It is not safe for concurrent use.
type Galerkin struct{ single *tuned }

// NewGalerkin takes the single lane of the fastest kernel.
func NewGalerkin(space *ns.Space) *Galerkin {
	return &Galerkin{newTuned(&Layout{Space: space, Slots: 2}, supported()[0].For(1))}
}

// Residual returns that of a state and its time derivative. It is valid until the next call.
func (g *Galerkin) Residual(x, rate []float64, fluid ns.Rheology) []float32 {
	const (
		state, history, residual Slot = 0, 1, 2
		instant                       = 1e-15 // a time step at which τ vanishes
	)
	t := g.single
	t.Set(0, state, x)
	t.Set(0, history, rate)
	t.SetTerms(0, ns.Terms{Fluid: fluid, Dt: instant})
	if t.bubbles != nil {
		t.SetCorrection([]Slot{state, history}, []PerLane{{1}, {0}}, []PerLane{{0}, {1}})
	}
	r := t.slot(residual)
	t.startResidual(r, 0, t.Space.Size())
	t.addResidual(r, t.elements, state, history)
	return r
}
