package flow

import (
	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
)

// backward returns the weights of Δt ∂u/∂t on the new level and the past ones, of which some are known: Euler's,
// BDF2's, and then those of BDF2 + γ∇³/3, where ∇ is the backward difference.
func (e *ensemble) backward(known int, fluid ns.Rheology) [4]float64 {
	switch known {
	case 1:
		return [4]float64{1, -1}
	case 2:
		return [4]float64{1.5, -2, 0.5}
	}
	gamma := e.thirdOrderShare(fluid)
	return [4]float64{1.5 + gamma/3, -2 - gamma, 0.5 + gamma, -gamma / 3}
}

// thirdOrderShare returns γ. One half is the optimized BDF2, which is A-stable and serves the linear elements.
// A quadratic mesh would be wasted on it, so that goes as far towards BDF3, γ = 1, as the viscosity allows.
// A wave of θ radians a step then grows by at most 0.048 (2γ − 1) θ² a step, and viscosity damps it by νθ²/(u²Δt).
func (e *ensemble) thirdOrderShare(fluid ns.Rheology) float64 {
	const growth, speedSquared = 0.048, 3
	if e.Space.Bubbles == nil {
		return 0.5
	}
	return min(1, 0.5+fluid.At(wallShear)/(2*growth*speedSquared*e.TimeStep))
}

// extrapolate holds the predictor by the number of levels known. The last goes three quarters of the
// way from the cubic to the quartic, which leaves fewer iterations than either.
var extrapolate = [][levelCount]float64{
	1: {1}, 2: {2, -1}, 3: {3, -3, 1}, 4: {4, -6, 4, -1}, 5: {4.75, -9, 8.5, -4, 0.75},
}

// correct sets the bubbles' share of the residual for the coming step, from a forecast of second order. It is a percent
// or so of the whole, so that is accurate enough. The forecast of the velocity skips a level: the plain one would
// triple a wave that alternates from step to step,
// and the correction of the shortest waves is a third of their residual.
func (e *ensemble) correct() {
	var velocity, rate [3]kernel.PerLane
	for l, run := range e.lanes {
		if run.known <= 2*len(velocity) { // the start's transient is too rough to extrapolate
			velocity[0][l] = 1
			continue
		}
		velocity[0][l], velocity[2][l] = 1.5, -0.5
		rate[0][l], rate[1][l], rate[2][l] = 2.5/e.TimeStep, -4/e.TimeStep, 1.5/e.TimeStep
	}
	e.kernel.SetCorrection(e.levels[:len(velocity)], velocity[:], rate[:])
}
