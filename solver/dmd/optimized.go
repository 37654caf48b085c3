package dmd

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/dmd/internal/varpro"
	"rodas/solver/internal/say"
)

// optimize returns the optimized DMD: the exponents, modes and amplitudes that together
// fit all measured values best.
func optimize(times []float64, values *mat.Dense, s Settings) (*Result, error) {
	r, x, even, err := looseRecord(times, values)
	if err != nil {
		return nil, err
	}
	if s.Delays > len(r.times)-3 {
		return nil, fmt.Errorf("%d frames allow at most %d delays, not %d", len(r.times), len(r.times)-3, s.Delays)
	}
	if err := r.factorise(x); err != nil {
		return nil, err
	}
	steps, gaps := make([]float64, len(r.times)), make([]int, len(r.gaps))
	for i, t := range r.times {
		steps[i] = (t - r.Start) / r.Step
	}
	for i, g := range r.gaps {
		gaps[i] = g.frame*len(r.Columns) + g.column
	}
	if len(gaps) == 0 {
		x = r.coordinates
	} else { // Gaps have no place in other coordinates.
		r.directions = nil
	}
	problem := varpro.New(steps, x, gaps, len(r.Columns))
	if most := problem.MaxRank(); s.Rank > most {
		const format = "rank %d is too high for %d frames of %d values; use rank %d or less"
		return nil, fmt.Errorf(format, s.Rank, len(steps), len(r.Columns), most)
	}
	goal := varpro.Goal{Rank: s.Rank, Enough: exactEnough}
	if s.Rank == 0 {
		goal.Choose, goal.Rank = true, min(problem.Checkable(), maxAutomaticRank, cmp.Or(s.MaxRank, maxAutomaticRank))
	}
	if even {
		goal.Guess = func(x *mat.Dense, rank int) []varpro.Term { return guess(x, rank, s.Delays) }
	}
	model := problem.Fit(goal)
	if model == nil {
		return nil, fmt.Errorf("the data do not tell %d modes apart; use a lower rank", goal.Rank)
	}
	result := r.result(fitOf(problem, model))
	result.Reason = optimizedReason(model, goal, s)
	if model.Misfit > 0.3 {
		const format = "The modes miss %s of the data, which may be noisy or far from periodic."
		result.Warnings = append(result.Warnings, fmt.Sprintf(format, say.Percent(model.Misfit)))
	}
	return result, nil
}

func optimizedReason(m *varpro.Model, goal varpro.Goal, s Settings) string {
	if s.Rank > 0 {
		return fmt.Sprintf("Rank %d was asked for.", s.Rank)
	}
	var ending string
	switch {
	case m.Misfit <= exactEnough:
		ending = "more would only fit rounding"
	case m.Rank()+2 <= goal.Rank:
		ending = "further modes do not stand clear of the noise"
	case goal.Rank == s.MaxRank:
		ending = fmt.Sprintf("at most %d modes were allowed", s.MaxRank)
	case goal.Rank == maxAutomaticRank:
		ending = fmt.Sprintf("the search ends at %d", maxAutomaticRank)
	default:
		ending = "the frames are too few to check more modes"
	}
	return fmt.Sprintf("Rank %d reproduces the record within %s, and %s.", m.Rank(), say.Percent(m.Misfit), ending)
}

// looseRecord returns the record of the frames that have values, not yet factorised,
// with their scaled values, and whether they are evenly spaced.
func looseRecord(times []float64, values *mat.Dense) (r *Record, x *mat.Dense, even bool, err error) {
	if err := checkFrames(times, values); err != nil {
		return nil, nil, false, err
	}
	r = &Record{width: values.RawMatrix().Cols}
	data := make([]float64, 0, len(times)*r.width)
	for i, t := range times {
		row := values.RawRowView(i)
		if slices.ContainsFunc(row, func(v float64) bool { return !math.IsNaN(v) }) {
			r.times = append(r.times, t)
			data = append(data, row...)
		}
	}
	frames := len(r.times)
	if frames < 3 {
		return nil, nil, false, fmt.Errorf("DMD needs at least 3 frames with values, and there are %d", frames)
	}
	even = r.setStep(r.times) == nil
	r.Start, r.warnings = r.times[0], nil // The times are used as they are.
	if !even {
		steps := make([]float64, frames-1)
		for i := range steps {
			steps[i] = r.times[i+1] - r.times[i]
		}
		slices.Sort(steps)
		r.Step = steps[(len(steps)-1)/2]/2 + steps[len(steps)/2]/2
	}
	r.span = (r.times[frames-1] - r.Start) / r.Step
	if !(r.span < 1e12) {
		return nil, nil, false, errors.New("the record is over 1e12 times as long as its median step; check the times")
	}
	if frames < len(times) {
		empty := len(times) - frames
		r.warnings = append(r.warnings,
			fmt.Sprintf("%d of the %d frames have no values, and were left out.", empty, len(times)))
	}
	x, err = r.gather(mat.NewDense(frames, r.width, data), func(most int) int { return max(most, 5) })
	return r, x, even, err
}

// guess returns the exponents of a DMD of x's evenly spaced rows, or none if it fails.
// Unless told the delays, it takes enough for each mode to have several rows, and at
// least the one that a standing wave needs.
func guess(x *mat.Dense, rank, delays int) []varpro.Term {
	u, singular, _, err := linalg.SVD(x)
	if err != nil {
		return nil
	}
	frames, _ := x.Dims()
	kept := max(1, min(rank, above(singular, exactEnough*singular[0])))
	leading := mat.DenseCopyOf(u.Slice(0, frames, 0, kept).T())
	leading.Apply(func(i, _ int, v float64) float64 { return v * singular[i] }, leading)
	if delays == 0 {
		delays = max(0, min(max(1, max(2*rank, 24)/kept), (frames-rank)/2, frames-3))
	}
	p, err := newPairs(leading, Exact, delays)
	if err != nil {
		return nil
	}
	_, _, reduced, err := p.operator(min(rank, p.rank))
	if err != nil {
		return nil
	}
	eigenvalues, _, err := linalg.Eigen(reduced)
	if err != nil {
		return nil
	}
	var terms []varpro.Term
	for _, lambda := range eigenvalues {
		size, angle := cmplx.Polar(lambda)
		if imag(lambda) >= 0 {
			rate := math.Log(max(size, vanishing))
			terms = append(terms, varpro.Term{Rate: rate, Angle: math.Abs(angle), Pair: imag(lambda) > 0})
		}
	}
	return terms
}

// fitOf writes a model's real terms as complex modes.
func fitOf(p *varpro.Problem, m *varpro.Model) *fit {
	f := &fit{misfit: m.Misfit}
	for k, t := range m.Terms {
		c, power := p.Coefficients(m, k)
		if k == 0 {
			f.modes = mat.NewCDense(len(c), m.Rank(), nil)
		}
		length := cmplxs.Norm(c, 2)
		if length == 0 {
			c[0] = 1
		} else {
			cmplxs.ScaleReal(1/length, c)
		}
		amplitude, log := length/float64(t.Rank()), complex(t.Rate, t.Angle)
		lambda := cmplx.Exp(log)
		if !t.Pair {
			lambda = complex(real(lambda), 0)
		}
		for range t.Rank() {
			for i, v := range c {
				f.modes.Set(i, len(f.logs), v)
				c[i] = cmplx.Conj(v)
			}
			f.eigenvalues = append(f.eigenvalues, lambda)
			f.logs = append(f.logs, log)
			f.amplitudes = append(f.amplitudes, complex(amplitude, 0))
			f.energies = append(f.energies, amplitude*amplitude*power)
			lambda, log = cmplx.Conj(lambda), cmplx.Conj(log)
		}
	}
	return f
}
