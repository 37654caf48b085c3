package assim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/dmd"
	"rodas/solver/internal/expo"
	"rodas/solver/internal/fourier"
)

// Nearest is the paper's baseline: the training run whose frequency is nearest to the
// measurements' dominant one. To be fair to it, that run is stretched in time to the
// measured period, and shifted to the phase that fits the measurements best.
// Of the settings it uses only the rank, for the DMD that finds the frequency.
func Nearest(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	periodic := p.Family.periodic()
	if len(periodic) == 0 {
		return nil, harmonic.ErrNoCycle
	}
	record, err := dmd.NewRecord(p.Times, p.usable())
	if err != nil {
		return nil, err
	}
	d, err := record.Decompose(dmd.Settings{Rank: s.Rank})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if d.DominantHz == 0 {
		return nil, errors.New("the measurements show no frequency to match a training run by")
	}
	hz := d.DominantHz
	member := slices.MinFunc(periodic, func(a, b Member) int {
		return cmp.Compare(math.Abs(a.Hz-hz), math.Abs(b.Hz-hz))
	})
	count, modes := member.Harmonics.Dims()
	transposed := mat.NewCDense(modes, count, nil)
	transposed.Copy(member.Harmonics.T())
	seen := linalg.MulComplex(p.observedModes(record.Columns).T(), transposed)

	exponents := fourier.Exponents(hz, count-1)
	elapsed := expo.Steps(len(p.Times), record.Step)
	misfit := func(phase float64) float64 {
		var residual mat.Dense
		residual.Sub(record.Values, expo.Series(seen, fourier.Phasors(phase, count), exponents, elapsed))
		return mat.Norm(&residual, 2)
	}
	phase := numeric.Minimise(misfit, 0, 2*math.Pi, 16, 1e-6)
	factors := fourier.Phasors(phase, count)
	r := &Reconstruction{
		Method: "nearest", Coefficients: fourier.Advanced(member.Harmonics, phase), Exponents: exponents,
		Start: record.Start, End: p.Times[len(p.Times)-1], DominantHz: hz, Warnings: d.Warnings,
		Misfit: p.misfit(record.Columns, expo.Series(seen, factors, exponents, elapsed)),
	}
	r.Reasons = []string{fmt.Sprintf("The nearest training run sheds at %.5g Hz, and the measurements at %.5g Hz.",
		member.Hz, hz)}
	return r, nil
}
