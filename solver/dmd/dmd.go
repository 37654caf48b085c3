// Package dmd computes the dynamic mode decomposition of a series of real vectors:
//
//	x(t) ≈ Re Σₖ ψₖ bₖ exp(ωₖ (t − t₀)).
//
// [Decompose] does it in one call. To try several ranks on the same data, make a
// [Record] once.
package dmd

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/internal/say"
)

// Method is a variant of DMD.
type Method string

// The variants of DMD. The empty Method is [Exact].
const (
	// Exact fits the map from each frame to the next (Tu and others, 2014). Noise damps its modes.
	Exact Method = "exact"
	// TLS, total least squares, allows for noise in both frames of a pair (Hemati and others, 2017).
	TLS Method = "tls"
	// Optimized fits exponentials to all frames at once (Askham and Kutz, 2018). It alone
	// takes uneven times and dropped frames.
	Optimized Method = "optimized"
	// Unitary admits only modes that neither grow nor decay (Baddoo and others, 2023).
	Unitary Method = "unitary"
)

// Settings says how to decompose. The zero value is exact DMD with an automatic rank.
type Settings struct {
	// Rank is the number of modes; zero chooses it from the data.
	Rank int
	// MaxRank, if positive, bounds the automatic rank.
	MaxRank int
	// Method is the variant.
	Method Method
	// Delays is the number of later frames stacked under each frame, which lets a few
	// sensors, or a standing wave, carry more modes than they span directions.
	// [Optimized] needs them only for its first guess, and chooses them if given zero.
	Delays int
}

func (s Settings) check() error {
	switch {
	case !slices.Contains([]Method{"", Exact, TLS, Optimized, Unitary}, s.Method):
		return fmt.Errorf("there is no DMD method %q; use %s, %s, %s or %s", s.Method, Exact, TLS, Optimized, Unitary)
	case s.Rank < 0 || s.MaxRank < 0:
		return fmt.Errorf("the rank must be positive, or zero for automatic, not %d", min(s.Rank, s.MaxRank))
	case s.Delays < 0:
		return fmt.Errorf("the number of delays must be zero or more, not %d", s.Delays)
	}
	return nil
}

// Result is a decomposition into r modes, the most energetic first.
type Result struct {
	// Start is t₀, the time of the first frame that has values, and Step the time
	// between frames: the median, if they are uneven.
	Start, Step float64
	// Eigenvalues are the discrete eigenvalues λ = exp(ω Step): a mode's factor over one step.
	Eigenvalues []complex128
	// Exponents are ω = log(λ)/Step: the growth rate, and 2π times the frequency.
	// A negative λ oscillates at half the frame rate, and has no conjugate. Any other
	// that oscillates is followed by its conjugate. Uneven times can reveal a frequency
	// above half the frame rate, which only ω then tells.
	Exponents []complex128
	// Modes holds ψₖ, of unit length, in row k. It has a column for each of the
	// data's; one that was left out for want of values is NaN.
	Modes *mat.CDense
	// Amplitudes are b, fitted to all frames.
	Amplitudes []complex128
	// Energies are the means of |bₖ λₖʲ|² over the frames j.
	Energies []float64
	// SingularValues are all those of X₀, the frames but the last, with any delays.
	SingularValues []float64
	// DominantHz is the positive frequency with the most energy, or zero if no mode
	// completes half a cycle within the record.
	DominantHz float64
	// Misfit is ‖data − model‖/‖data‖ over all frames.
	Misfit float64
	// Rank is r, and Reason a sentence that says why.
	Rank   int
	Reason string
	// Warnings are sentences on what was done to the data, or is doubtful.
	Warnings []string
}

// Decompose returns the decomposition of values, which has one row for each of the
// times. See [NewRecord] for what the data may be. [Optimized] also takes uneven
// times and frames with no values, and fits only the values that are there.
func Decompose(times []float64, values *mat.Dense, s Settings) (*Result, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if s.Method == Optimized {
		return optimize(times, values, s)
	}
	record, err := NewRecord(times, values)
	if err != nil {
		return nil, err
	}
	return record.Decompose(s)
}

// Decompose returns the decomposition of the record.
func (r *Record) Decompose(s Settings) (*Result, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if s.Method == Optimized {
		return optimize(r.times, r.measured(), s)
	}
	r, err := r.variant(cmp.Or(s.Method, Exact), s.Delays)
	if err != nil {
		return nil, err
	}
	if s.Rank > r.rank {
		more := ""
		if r.rank < r.frames()-r.delays-2 {
			more = ", or add delays (dmd --delays)"
		}
		frames, width := r.frames()-r.delays, len(r.Columns)*(r.delays+1)
		cause := fmt.Sprintf("%d frames of %d values span only %d directions before the last frame",
			frames, width, r.rank)
		return nil, fmt.Errorf("rank %d is too high: %s; use rank %d or less%s", s.Rank, cause, r.rank, more)
	}
	rank, reason := s.Rank, fmt.Sprintf("Rank %d was asked for.", s.Rank)
	if rank == 0 {
		if rank, reason, err = r.chooseRank(s.MaxRank); err != nil {
			return nil, err
		}
	}
	f, err := r.fit(rank)
	if err != nil {
		return nil, err
	}
	if math.IsInf(f.misfit, 0) {
		return nil, fmt.Errorf("at rank %d a mode grows beyond all bounds within the record; use a lower rank", rank)
	}
	result := r.result(f)
	result.Reason = reason
	if s.Rank > 0 && f.growing > 0 {
		const format = "%d of the %d modes more than double over the record; unless the flow itself grows, " +
			"use a lower rank."
		result.Warnings = append(result.Warnings, fmt.Sprintf(format, f.growing, rank))
	}
	if f.misfit > 0.3 {
		const causes = "noisy, far from periodic, or a standing wave, which needs delays"
		warning := fmt.Sprintf("The modes miss %s of the data, which may be %s.", say.Percent(f.misfit), causes)
		result.Warnings = append(result.Warnings, warning)
	}
	return result, nil
}

// result brings a fit back from the record's coordinates and units, and orders it.
func (r *Record) result(f *fit) *Result {
	rank := len(f.eigenvalues)
	order := make([]int, rank)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(f.energies[k], f.energies[j]) })
	res := &Result{
		Start: r.Start, Step: r.Step, Rank: rank, Misfit: f.misfit,
		Modes: mat.NewCDense(rank, r.width, nil), Warnings: slices.Clone(r.warnings),
	}
	for _, sigma := range r.singular {
		res.SingularValues = append(res.SingularValues, sigma*r.scale)
	}
	modes, strongest := f.modes, 0.0
	if r.directions != nil {
		modes = linalg.MulComplex(r.directions.T(), modes)
	}
	for row, k := range order {
		omega := f.logs[k] / complex(r.Step, 0)
		res.Eigenvalues = append(res.Eigenvalues, f.eigenvalues[k])
		res.Exponents = append(res.Exponents, omega)
		res.Amplitudes = append(res.Amplitudes, f.amplitudes[k]*complex(r.scale, 0))
		res.Energies = append(res.Energies, f.energies[k]*r.scale*r.scale)
		for j := range r.width {
			res.Modes.Set(row, j, cmplx.NaN())
		}
		for i, j := range r.Columns {
			res.Modes.Set(row, j, modes.At(i, k))
		}
		energy := f.energies[k]
		if imag(f.eigenvalues[k]) != 0 {
			energy *= 2 // with its conjugate
		}
		if r.oscillates(f.logs[k]) && energy > strongest {
			res.DominantHz, strongest = imag(omega)/(2*math.Pi), energy
		}
	}
	return res
}
