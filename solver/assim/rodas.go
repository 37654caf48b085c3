package assim

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/dmd"
	"rodas/solver/internal/expo"
)

// poorMisfit is the misfit, beyond the noise that the DMD leaves too, that earns a warning.
const poorMisfit = 0.12

// RODAS reconstructs the flow by the paper's algorithm, whose first two steps built
// the basis Φ. With G = W Φ over n modes, and y₀ the first frame:
//
//  3. DMD of the measurements gives r modes Ψᵐ and exponents ω.
//  4. Ṽ = G† Ψᵐ, by QR.
//  5. The whole flow's modes are Ψ = Φ Ṽ.
//  6. c = G† y₀.
//  7. b = Ψ† Φ c, which is Ṽ† c in the basis's inner product.
//  8. x(t) = Σₖ ψₖ bₖ exp(ωₖ (t − t₀)).
//
// The times must be evenly spaced; see [dmd.NewRecord] for that and for missing
// values. RODAS fails if the sensors cannot determine the modes that s asks for,
// and says how many they can.
func RODAS(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	record, err := dmd.NewRecord(p.Times, p.usable())
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	sys, err := newSystem(p.observedModes(record.Columns))
	if err != nil {
		return nil, fmt.Errorf("observing the basis: %w", err)
	}
	if sys.solvable == 0 {
		return nil, harmonic.ErrBlind
	}
	search, err := newSearch(ctx, record, sys, p.Basis.SingularValues, s.Rank)
	if err != nil {
		return nil, err
	}
	e, reason, warnings, err := search.choose(s.Modes)
	if err != nil {
		return nil, err
	}

	n, rank := e.modes.Dims()
	r := &Reconstruction{
		Method: "rodas", Coefficients: mat.NewCDense(rank, n, nil), Exponents: e.Exponents,
		Start: record.Start, End: p.Times[len(p.Times)-1], DominantHz: e.DominantHz,
		Reasons:  []string{reason, search.rankReason(e)},
		Warnings: append(append([]string{}, e.Warnings...), warnings...),
	}
	for k, b := range e.amplitudes {
		for i := range n {
			r.Coefficients.Set(k, i, b*e.modes.At(i, k))
		}
	}
	seen := linalg.MulComplex(sys.gt.Slice(0, n, 0, len(record.Columns)).T(), e.modes)
	r.Misfit = p.misfit(record.Columns,
		expo.Series(seen, e.amplitudes, e.Exponents, expo.Steps(len(p.Times), record.Step)))
	if math.IsNaN(r.Misfit - r.Misfit) {
		return nil, fmt.Errorf("with %d modes and rank %d the reconstruction grows beyond all bounds; use a lower rank",
			n, rank)
	}
	if rank > n {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"Rank %d exceeds the %d POD modes, so the amplitudes are not determined; "+
				"use more modes, or rank %[2]d or less.", rank, n))
	}
	if r.Misfit > math.Hypot(poorMisfit, search.full.Misfit) {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"The reconstruction misses the measurements by %.0f %%; "+
				"check their units, signs and positions, and that the basis covers this flow.", 100*r.Misfit))
	}
	return r, nil
}

// spectrum is the outcome of step 3.
type spectrum struct {
	*dmd.Result
	// projected is Qᵀ [Ψᵐ y₀]: the right-hand sides of steps 4 and 6.
	projected *mat.CDense
}

// measuredModes returns [Ψᵐ y₀], over the columns that the record uses.
func measuredModes(record *dmd.Record, d *dmd.Result) *mat.CDense {
	a := mat.NewCDense(len(record.Columns), d.Rank+1, nil)
	for i, column := range record.Columns {
		for k := range d.Rank {
			a.Set(i, k, d.Modes.At(k, column))
		}
		a.Set(i, d.Rank, complex(record.Values.At(0, i), 0))
	}
	return a
}

// estimate is the outcome of the algorithm for one number of modes and one rank.
type estimate struct {
	*spectrum
	modes      *mat.CDense  // Ṽ, n × r
	amplitudes []complex128 // b
	distance   float64      // from the reference, relative
}

// lift does steps 4 to 7 with n modes.
func (s *spectrum) lift(sys *system, n int) (*estimate, error) {
	solved := sys.solve(n, s.projected)
	modes := solved.Slice(0, n, 0, s.Rank).(*mat.CDense)
	first := make([]complex128, n)
	for i := range first {
		first[i] = solved.At(i, s.Rank)
	}
	amplitudes, err := linalg.ComplexLeastSquares(modes, first)
	return &estimate{spectrum: s, modes: modes, amplitudes: amplitudes}, err
}
