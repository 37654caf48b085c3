// Package steady solves the discrete Navier-Stokes equations without their time derivative, in
// float64, and tests whether that solution is stable. Units are those in which ρ, Ū and D are one.
package steady

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/linalg/lu"
	"rodas/solver/internal/ns"
)

// ErrNoSolution says that Newton's method did not converge, even by continuation.
var ErrNoSolution = errors.New("no steady solution was found")

// Solver finds the steady flows of a family one after another, each from the one before.
type Solver struct {
	Space *ns.Space
	ns.Constraints
	// Dt enters only the stabilisation.
	// With the time step of a run, the solution is the state at which that run comes to rest.
	Dt float64

	last    Solution
	factors *lu.Factors // of a recent Jacobian
}

// Solution is a steady flow.
type Solution struct {
	State      []float64
	Terms      ns.Terms
	Iterations int
}

// The rms velocity updates that end Newton's method, at the solution and on the way to it,
// and a quadratic space's correction.
const tight, loose, corrected = 1e-9, 1e-3, 1e-8

// Guess gives the next Solve a state to start from.
func (s *Solver) Guess(state []float64) { s.last.State = state }

// Solve finds the flow of a fluid, with the given values of the fixed unknowns.
func (s *Solver) Solve(ctx context.Context, fluid ns.Rheology, values []float64) (Solution, error) {
	s.last.Iterations = 0
	found := s.last.State != nil && s.newton(ctx, fluid, values, tight)
	if !found {
		found = s.continuation(ctx, fluid, values)
	}
	if !found {
		s.last, s.factors = Solution{}, nil
		return Solution{}, cmp.Or(ctx.Err(), ErrNoSolution)
	}
	if s.Space.Bubbles != nil {
		return s.correct(ctx, s.last, values)
	}
	return s.last, nil
}

// continuation starts from rest in a fluid thick enough to creep, and thins it by steps.
func (s *Solver) continuation(ctx context.Context, fluid ns.Rheology, values []float64) bool {
	const (
		creeping          = 0.1     // a viscosity
		longest, shortest = 3, 1.02 // the ratios of one viscosity to the next
	)
	thickened := func(factor float64) ns.Rheology {
		thick := fluid
		added := (factor - 1) * fluid.At(1)
		thick.Rest, thick.Limit = fluid.Rest+added, fluid.Limit+added
		return thick
	}
	s.last.State, s.factors = make([]float64, s.Space.Size()), nil
	factor := max(creeping/fluid.At(1), 1)
	for tries := 0; !s.newton(ctx, thickened(factor), values, loose); tries++ {
		if tries == 2 {
			return false
		}
		factor *= 10
	}
	for ratio := float64(longest); factor > 1; {
		next := max(factor/ratio, 1)
		if s.newton(ctx, thickened(next), values, loose) {
			factor, ratio = next, min(ratio*math.Sqrt(ratio), longest)
			continue
		}
		ratio = math.Sqrt(factor / next)
		if ratio < shortest || ctx.Err() != nil {
			return false
		}
	}
	return s.newton(ctx, fluid, values, tight)
}

// newton iterates from the last solution, and replaces it if the iteration converges. A Jacobian is kept for as long as
// the updates shrink well, since a solve with it costs a hundredth of a new one. A step with a new one is halved
// until it passes Deuflhard's natural monotonicity test.
func (s *Solver) newton(ctx context.Context, fluid ns.Rheology, values []float64, tolerance float64) bool {
	const (
		mostJacobians = 10
		contraction   = 0.75
		leastDamping  = 0.2
	)
	terms := ns.Terms{Fluid: fluid, Dt: s.Dt}
	update := func(x []float64) ([]float64, float64) {
		r := make([]float64, len(x))
		ns.Residual(r, s.Space.Elements, x, nil, terms)
		s.solveConstrained(r, x, values)
		s.last.Iterations++
		return r, ns.VelocityNorm(r)
	}
	x := slices.Clone(s.last.State)
	for jacobians := 0; jacobians <= mostJacobians && ctx.Err() == nil; jacobians++ {
		fresh := jacobians > 0 || s.factors == nil
		if fresh {
			var err error
			if s.factors, err = lu.Factor(ctx, ns.Jacobian(s.Space, x, terms, 0, s.Constraints)); err != nil {
				break
			}
		}
		step, size := update(x)
		for damping := 1.0; ; {
			trial := floats.AddScaledTo(make([]float64, len(x)), x, -damping, step)
			if size < tolerance {
				s.last.State, s.last.Terms = trial, terms
				return true
			}
			next, nextSize := update(trial)
			if damping == 1 && nextSize < contraction*size {
				x, step, size, fresh = trial, next, nextSize, false
				continue
			}
			if nextSize < (1-damping/8)*size {
				x = trial
				break
			}
			if !fresh {
				break
			}
			damping /= 2
			if damping < leastDamping {
				s.factors = nil
				return false
			}
		}
	}
	s.factors = nil
	return false
}

// solveConstrained turns the weak form's residual r, at the state x, into the update that is to be subtracted from x.
func (s *Solver) solveConstrained(r, x, values []float64) {
	s.Apply(r, x)
	for k, i := range s.Fixed {
		r[i] = x[i] - values[k]
	}
	s.factors.Solve(r)
}
