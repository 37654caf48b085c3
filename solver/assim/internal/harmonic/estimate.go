package harmonic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/readings"
)

// Estimate fits the frequency and the harmonics to readings, given Gᵀ at their columns.
// The result's harmonics start at the given time.
func Estimate(ctx context.Context, prior *Prior, gt *mat.Dense, r *readings.Readings, start float64) (*Result, error) {
	blank, err := newFit(prior, gt, r)
	if err != nil {
		return nil, err
	}
	peaks, err := blank.peaks()
	if err != nil {
		return nil, err
	}
	var fits []*Fit
	for _, p := range peaks {
		f := *blank
		if err := f.converge(ctx, p.hz, p.phase); err != nil {
			return nil, err
		}
		fits = append(fits, &f)
	}
	slices.SortStableFunc(fits, func(a, b *Fit) int { return cmp.Compare(a.cost(), b.cost()) })
	best := fits[0]
	ambiguity := best.ambiguity(fits[1:])
	result, err := best.Conclude(start)
	if err != nil {
		return nil, err
	}
	result.Ambiguity, result.Steady = ambiguity, best.steady()
	return result, nil
}

// cost ranks fits of one record. It is the deviance, a penalty for each outlier, and Student's
// penalty on a frequency unlike that of like training runs.
func (f *Fit) cost() float64 {
	outlierPenalty := 2*math.Log(f.noise) + OutlierDeviations*OutlierDeviations
	deviations := (f.hz - f.expectedHz()) / (frequencyDeviation * f.hz)
	return f.posterior.deviance + float64(f.outliers)*outlierPenalty + 6*math.Log1p(deviations*deviations/2)
}

// ambiguity says why the frequency is ambiguous, if it is.
func (f *Fit) ambiguity(others []*Fit) string {
	const (
		closeCost        = 10    // a difference in deviance that does not decide
		mostConcentrated = 0.7   // the length of the mean of the frames' phasors
		mostDeviation    = 0.015 // of the frequency, relative
	)
	for _, other := range others {
		if math.Abs(other.hz-f.hz) > 0.02*f.hz && other.cost() < f.cost()+closeCost {
			return fmt.Sprintf("The frequency is ambiguous: %.4g Hz fits the data about as well as %.4g Hz. "+
				"Measure at a higher rate, or at uneven times.", other.hz, f.hz)
		}
	}
	var mean complex128
	for _, t := range f.elapsed {
		mean += cmplx.Rect(1/float64(len(f.elapsed)), 2*math.Pi*f.hz*t)
	}
	if cmplx.Abs(mean) > mostConcentrated && f.Span()*f.hz > 1 {
		return fmt.Sprintf("The frequency is ambiguous: at %.4g Hz all frames fall at nearly one phase of the cycle. "+
			"Measure at another rate.", f.hz)
	}
	if f.hzDeviation > mostDeviation*f.hz {
		return fmt.Sprintf("The frequency is ambiguous: the data hardly constrain it, and %.3g Hz is mostly that of "+
			"like training runs. Measure for longer, or in the wake.", f.hz)
	}
	return ""
}

// steady reports whether the first harmonic is far weaker than the training runs' are,
// beside the mean, in a record that is long enough to tell.
func (f *Fit) steady() bool {
	amplitude := func(z []float64) float64 {
		coefficients := f.forward(z)
		return mat.Norm(coefficients.Slice(1, 3, 0, f.sensors()), 2) / mat.Norm(coefficients.RowView(0), 2)
	}
	fluctuation := f.Less(f.Mean())
	variance := inner(fluctuation, fluctuation)/float64(f.Count) - f.noise*f.noise
	measured := math.Sqrt(max(variance, 0)) / f.RMS
	return f.Span()*f.hz > 1 && max(measured, amplitude(f.z)) < 0.1*amplitude(f.mean)
}
