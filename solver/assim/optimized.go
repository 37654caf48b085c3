package assim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/dmd"
	"rodas/solver/internal/expo"
)

// Optimized reconstructs a flow that need not repeat. An optimized DMD fits free
// exponentials, with their amplitudes, to all frames. Each of its modes is then lifted to
// its posterior mean, with the basis's singular values as a Gaussian prior, so there may
// be fewer sensors than modes. With G = W Φ, and Λ the squared singular values scaled to the data:
//
//	y(t) ≈ Re Σₖ ψₖ exp(ωₖ t),   by variable projection,
//	aₖ = Λ Gᵀ (G Λ Gᵀ + R)⁻¹ ψₖ,
//
// where R is white noise plus a smooth model error, both of greatest likelihood.
func Optimized(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	return p.optimized(ctx, s, 0)
}

// optimized is Optimized with a bound, if it is not zero, on the automatic rank.
func (p Problem) optimized(ctx context.Context, s Settings, maxRank int) (*Reconstruction, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	d, err := dmd.Decompose(p.Times, p.usable(), dmd.Settings{Method: dmd.Optimized, Rank: s.Rank, MaxRank: maxRank})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	var columns []int
	for column, value := range numeric.ComplexRow(d.Modes, 0) {
		if !cmplx.IsNaN(value) {
			columns = append(columns, column)
		}
	}
	measured := mat.NewCDense(len(columns), d.Rank, nil)
	for i, column := range columns {
		for k := range d.Rank {
			measured.Set(i, k, d.Modes.At(k, column)*d.Amplitudes[k])
		}
	}
	elapsed, ones := slices.Clone(p.Times), slices.Repeat([]complex128{1}, d.Rank)
	for j := range elapsed {
		elapsed[j] -= d.Start
	}
	smooth := expo.Series(measured, ones, d.Exponents, elapsed)

	modes := cmp.Or(s.Modes, len(p.Basis.SingularValues))
	gt := mat.DenseCopyOf(p.observedModes(columns).Slice(0, modes, 0, len(columns)))
	sys, err := newSystem(gt)
	if err != nil {
		return nil, err
	}
	if sys.solvable == 0 {
		return nil, harmonic.ErrBlind
	}
	lift, err := newLift(sys, p.Basis.SingularValues, smooth)
	if err != nil {
		return nil, err
	}
	lifted := linalg.MulComplex(lift.gain().T(), measured)
	seen := expo.Series(linalg.MulComplex(gt.T(), lifted), ones, d.Exponents, elapsed)
	r := &Reconstruction{
		Method: "optimized", Coefficients: mat.NewCDense(d.Rank, modes, nil), Exponents: d.Exponents,
		Start: d.Start, End: p.Times[len(p.Times)-1], DominantHz: d.DominantHz,
		Misfit: p.misfit(columns, seen), Warnings: d.Warnings,
		// The fit took up r of each sensor's degrees of freedom.
		Noise: d.Misfit / math.Sqrt(max(1-float64(d.Rank)/float64(len(p.Times)), 0.01)),
		Reasons: []string{
			d.Reason, fmt.Sprintf("Its modes were lifted with all %d POD modes as a Gaussian prior.", modes),
		},
	}
	r.Coefficients.Copy(lifted.T())
	seen.Sub(seen, smooth)
	liftError := max(mat.Norm(seen, 2)/mat.Norm(smooth, 2), lift.modelError)
	r.ModelError = math.Hypot(liftError, d.Misfit/2)
	if liftError > mostModelError {
		r.Warnings = append(r.Warnings, modelErrorWarning(liftError))
	}
	// The lift's error is much the same at all times, so it rides on the slowest exponential.
	slowest := 0
	for k, omega := range d.Exponents {
		if cmplx.Abs(omega) < cmplx.Abs(d.Exponents[slowest]) {
			slowest = k
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range harmonic.Draws {
		sample := mat.NewCDense(d.Rank, modes, nil)
		for i, value := range lift.sampleError(random) {
			sample.Set(slowest, i, complex(value/math.Sqrt(harmonic.Draws), 0))
		}
		r.Spread = append(r.Spread, sample)
	}
	r.sizeErrorBars(r.ModelError, 0)
	return r, nil
}
