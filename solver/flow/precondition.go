package flow

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
)

// preconditioner decides when P is renewed. The best P for flows in any phase is
// that of their mean, over lanes and over time.
type preconditioner struct {
	factorised bool
	renewals   int
	wasted     int // iterations since the last renewal, beyond those that a fresh P needs
}

// wallShear is a shear rate typical of the obstacle's boundary layer, in units of Ū/D.
const wallShear = 10

// WallReynolds returns ρŪD/η for the reference length D, with the viscosity η at a shear rate typical of
// the obstacle's boundary layer. Runs that are close in it share a preconditioner well.
func (p Parameters) WallReynolds(length float64) float64 {
	return p.Fluid.Density * p.Speed * length / p.Fluid.Apparent(wallShear*p.Speed/length)
}

// byWallViscosity orders scaled fluids as [Parameters.WallReynolds] does: the most viscous at the wall first.
func byWallViscosity(a, b ns.Rheology) int { return cmp.Compare(b.At(wallShear), a.At(wallShear)) }

// review keeps the running mean, and renews P once that would have paid for itself.
// The threshold doubles each time, so a flow that no P suits wastes little on new ones.
func (e *ensemble) review(ctx context.Context, iterations int) error {
	const (
		every, span       = 8, 4.0 // steps between samples of the mean; its time constant, in D/Ū
		fresh             = 3      // iterations a step
		factorisationCost = 250    // iterations that take as long as a factorisation
	)
	if e.steps%every == 0 {
		share := min(1, max(every*e.TimeStep/span, 2*every/float64(e.steps+every)))
		weights := []kernel.PerLane{kernel.Every(1 - share), kernel.Every(share)}
		e.kernel.Combine(e.mean, []kernel.Slot{e.mean, e.levels[0]}, weights)
	}
	e.wasted += max(iterations-fresh, 0)
	if e.steps < every || e.wasted < factorisationCost<<min(e.renewals, 6) {
		return nil
	}
	e.renewals++
	return e.factorise(ctx, e.mean)
}

// factorise makes P from the mean of a slot over the busy lanes, and the middle one of their fluids.
func (e *ensemble) factorise(ctx context.Context, slot kernel.Slot) error {
	const diverging = 20 // an rms velocity, over Ū, which marks a lane that is about to fail
	size := e.Space.Size()
	mean, state := make([]float64, size), make([]float64, size)
	var fluids []ns.Rheology
	for l, run := range e.lanes {
		if !run.busy || run.failed {
			continue
		}
		e.kernel.Blend(state, l, []kernel.Slot{slot}, []float64{1})
		if ns.VelocityNorm(state) < diverging {
			floats.Add(mean, state)
			fluids = append(fluids, run.fluid)
		}
	}
	if len(fluids) == 0 {
		return nil
	}
	floats.Scale(1/float64(len(fluids)), mean)
	slices.SortFunc(fluids, byWallViscosity)
	middle := fluids[len(fluids)/2]
	matrix := e.Space.Picard(e.backward(levelCount, middle)[0]/e.TimeStep, nil, func(el *fem.Element) ns.Frozen {
		local := ns.Gather(el, mean)
		return ns.Freeze(el, &local, middle, e.TimeStep)
	})
	e.ReplaceRows(matrix)
	factors, err := lu.Factor(ctx, matrix)
	if err != nil {
		return err
	}
	e.kernel.SetFactors(factors)
	e.factorised, e.wasted = true, 0
	return nil
}
